//! A few nodes on loopback: starting, moving, dying and stopping.

use std::process::Stdio;

use serde_json::{Value, json};

use super::{MESH, Nodes};
use crate::matching::PROGRAM;
use crate::support::{BEACON, ROW, Ran, Sandbox};

const NAMES: [&str; 3] = ["west", "mid", "east"];

fn selects(names: Value) -> impl Fn(&Value) -> bool {
    move |result| result["solution"]["selected"] == names
}

#[test]
fn nodes_decide_and_follow_their_updates_a_death_and_a_restart() {
    let mut nodes = Nodes::new(Sandbox::with_robots(MESH, ROW));
    nodes.start_all(&NAMES, &[]);
    nodes.decide(selects(json!(["east", "west"])));
    let first = &nodes.log("west")[0];
    assert_eq!(
        (&first["id"], &first["output"]),
        (&json!("west"), &json!(false))
    );

    nodes.tell("mid", r#"{"weight": 50}"#);
    let result = nodes.decide(selects(json!(["mid"])));
    assert_eq!(result["oracle"]["objective"], 50.0);
    nodes.tell("east", r#"{"position": [1, 7]}"#);
    nodes.decide(selects(json!(["east", "mid"])));

    nodes.kill("mid");
    let result = nodes.decide(selects(json!(["east", "west"])));
    assert_eq!(result["absent"], json!(["mid"]));
    let mut again = nodes.command("mid", 1, 0..3);
    nodes.start("mid", again.args(["--round-ms=10"]).stdin(Stdio::piped()));
    nodes.tell("mid", r#"{"weight": 60, "y": 6.5}"#);
    nodes.decide(selects(json!(["mid", "west"])));

    for (name, counts) in nodes.stop("TERM") {
        assert!(counts["delivered"].as_u64() > Some(0), "{name}: {counts}");
        assert!(
            counts["out_of_range"].as_u64() > Some(0),
            "{name}: {counts}"
        );
    }
}

#[test]
fn a_bad_update_is_a_warning_that_changes_nothing_and_the_inputs_end_stops_nothing() {
    let mut nodes = Nodes::new(Sandbox::with_robots(MESH, ROW));
    nodes.start_all(&["mid"], &[]);
    let lines = [
        ("weight = 3", "not JSON"),
        (r#"{"x": 9, "weight": -1}"#, "`weight` takes numbers from 0"),
        (r#"{"cost": 1}"#, "not `position` or `weight`"),
        (r#"{"position": [1, 2, 3]}"#, "positions are [x, y]"),
        (r#"{"y": "up"}"#, "`y` takes numbers"),
    ];
    for (number, (line, complaint)) in lines.into_iter().enumerate() {
        nodes.tell("mid", line);
        nodes.complains("mid", &format!("line {} of standard input", number + 1));
        nodes.complains("mid", complaint);
    }
    nodes.tell("mid", r#"{"weight": 4}"#);
    nodes.running.get_mut("mid").unwrap().stdin.take();
    nodes.decide(|result| result["oracle"]["objective"] == 4.0);
    assert_eq!(nodes.log("mid").last().unwrap()["position"], Value::Null);
    nodes.stop("INT");
}

#[test]
fn a_node_ends_by_itself_after_its_time() {
    let mut nodes = Nodes::new(Sandbox::with_robots(BEACON, ROW));
    nodes.start_all(&["mid"], &["--for", "0.2"]);
    assert_eq!(nodes.ends("mid", 0)["delivered"], 0);
    let log = nodes.log("mid");
    assert_eq!((log.len(), &log[0]["output"]), (1, &json!("mid")));
}

#[test]
fn a_port_that_is_taken_is_named() {
    let mut nodes = Nodes::new(Sandbox::with_robots(BEACON, ROW));
    nodes.start_all(&["mid"], &[]);
    nodes.complains("mid", "listens on");
    let taken = format!("cannot listen on {}", nodes.address(0));
    let mut second = nodes.command("west", 0, [1]);
    Ran::of(second.arg("--for=0")).exits(3).complains(&[&taken]);
}

#[test]
fn treasures_are_nodes_too_and_logs_name_them() {
    let treasure = "name = 'treasure'\n[network]\nrange = 1.0\n[treasures]\nfile = 'gold.csv'";
    let sandbox = Sandbox::with_robots(treasure, "id,x,y\nnear,0,0\nfar,9,0\n");
    sandbox.write("gold.csv", "id,x,y,weight\nchest,0.5,0,1\n");
    let mut nodes = Nodes::new(sandbox);
    nodes.start_all(&["near", "far", "chest"], &[]);
    nodes.decide(|result| result["oracle"]["objective"] == 1.0);
    assert!(nodes.log("near").iter().any(|l| l["output"] == "chest"));
}

#[test]
fn on_a_graph_the_edges_say_who_hears_whom() {
    let sandbox = Sandbox::new();
    sandbox.write("pairs.col", "p edge 4 2\ne 1 3\ne 2 4\n");
    let scenario = "robots.file = 'pairs.col'\nprotocol.name = 'beacon'";
    sandbox.write("swarm.toml", scenario);
    let mut nodes = Nodes::new(sandbox);
    nodes.start_all(&["1", "2", "3", "4"], &[]);
    nodes.decide(|result| {
        result["absent"] == json!([]) && result["solution"]["leaders"] == json!(["1", "2"])
    });
}

#[test]
fn a_problem_and_a_protocol_of_ones_own_run_unchanged() {
    let sandbox = Sandbox::with_robots("name = 'matching'", "id,x,y\na,0,0\nb,1,0\nfar,9,9\n");
    let mut nodes = Nodes::new(sandbox.for_program(&PROGRAM));
    nodes.start_all(&["a", "b", "far"], &[]);
    nodes.decide(|result| result["solution"]["pairs"] == json!([["a", "b"]]));
}
