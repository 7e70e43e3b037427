//! `swarmlet plan gateways`, and through it what all planners share.

use serde_json::json;

use super::plan;
use crate::support::{Ran, Sandbox, project};

/// Two arms, whose inner ends only a gateway at the origin can join.
const ARMS: &str = "id,x,y\nw2,-2,0\nw1,-1,0\ne1,1,0\n=e2,1,1\n";

fn with_nodes(table: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.csv", table);
    sandbox
}

fn gateways(table: &str, options: &str) -> Ran {
    plan(&with_nodes(table), &format!("gateways nodes.csv {options}"))
}

#[test]
fn a_gateway_joins_two_parts_where_their_disks_touch() {
    for method in ["exact", "approx", "greedy"] {
        let options = format!("--range 1 --k 1 --json --method {method}");
        let result = gateways(ARMS, &options).exits(0).json();
        assert_eq!(result["sites"], json!([[0.0, 0.0]]));
        assert_eq!([&result["objective"], &result["bound"]], [2.0, 2.0]);
        assert!(result["format"] == 1 && result["exact"] == true && result["method"] == method);
    }
    gateways(ARMS, "--range 1 --k 1 --objective sum")
        .exits(0)
        .prints(&["(0, 0)", "6 in all", "optimal"]);
}

#[test]
fn those_left_out_are_named() {
    let table = format!("{ARMS}far,9,9\n");
    let ran = gateways(&table, "--range 1 --k 1 --json").exits(1);
    let result = ran
        .complains(&["cannot reach every node", "at least 2", "far"])
        .json();
    assert_eq!(result["unreached"], json!(["far"]));
    assert!(result["objective"].is_null() && result["feasible"] == false);
}

#[test]
fn degrees_become_metres_and_sites_come_back_in_degrees() {
    // 222 m apart, across the date line.
    let table = "name,lat,lon\na,60,179.999\nb,60,-179.997\n";
    let result = gateways(table, "--range 112 --k 1 --json").exits(0).json();
    let [latitude, longitude] = [0, 1].map(|at| result["degrees"][0][at].as_f64().unwrap());
    assert!((latitude - 60.0).abs() < 1e-6 && (longitude + 179.999).abs() < 1e-6);
    gateways(table, "--range 110 --k 1").exits(1);

    let apart = "lat,lon\n40,-3\n48,9\n";
    let result = gateways(apart, "--range 5 --k 2 --json").exits(0).json();
    let [latitude, longitude] = [0, 1].map(|at| result["degrees"][1][at].as_f64().unwrap());
    assert!((latitude - 48.0).abs() < 1e-9 && (longitude - 9.0).abs() < 1e-9);
}

#[test]
fn the_folder_has_each_route_and_spares_the_users_files() {
    let sandbox = with_nodes(ARMS);
    let command = "gateways nodes.csv --range 1 --k 1 --json --out out";
    plan(&sandbox, command).exits(0);
    let result = plan(&sandbox, command).exits(0).json();
    assert_eq!(
        sandbox
            .read("out/plan.json")
            .parse::<serde_json::Value>()
            .unwrap(),
        result
    );
    let table = sandbox.read("out/points.csv");
    assert!(
        table.starts_with(
            "id,role,gateway,hops,via,x,y\n,gateway,1,0,,0,0\n'=e2,served,1,2,e1,1,1\n"
        ),
        "{table}"
    );
    let page = sandbox.read("out/report.html");
    sandbox.swarmlet(&["report", "out"]).exits(0);
    assert!(page.contains(r#""label":"gateway""#) && page == sandbox.read("out/report.html"));

    sandbox.write("out/points.csv", ARMS);
    plan(&sandbox, command).refuses(&["points.csv", "overwrite"]);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let (heights, unknown) = ("x,y,z\n0,0,0\n1,0,5\n", "p,q\n0,0\n1,1\n");
    for (table, options, cause) in [
        (ARMS, "--range 1 --k 0", "at least 1"),
        (ARMS, "--range -1 --k 1", "above zero"),
        (ARMS, "--range NaN --k 1", "above zero"),
        (ARMS, "--range 1e-20 --k 1", "too small"),
        (ARMS, "--range 1 --k 2 --method approx", "one gateway"),
        (ARMS, "--range 1 --k 1 --method line", "one line"),
        (ARMS, "--range 1 --k 1 --column cost=2", "cost"),
        ("p edge 2 1\ne 1 2\n", "--range 1 --k 1", "graph"),
        ("lat,lon\n0,0\n0,90\n", "--range 1 --k 1 --flat", "flat map"),
        (heights, "--range 1 --k 1", "--flat"),
        (unknown, "--range 1 --k 1", "--column x="),
    ] {
        gateways(table, options).refuses(&[cause]);
    }
    gateways(heights, "--range 1 --k 1 --flat").exits(0);
    gateways(unknown, "--range 1 --k 1 --column x=p --column y=2").exits(0);
}

#[test]
fn an_exact_search_that_would_not_end_is_refused() {
    let rows = (0..3600).map(|node| format!("{},{}\n", node % 60, node / 60));
    let table = format!("x,y\n{}", rows.collect::<String>());
    gateways(&table, "--range 1.5 --k 7 --objective sum --method exact")
        .refuses(&["hours", "--method greedy"]);
}

#[test]
fn the_manuals_example_prints_what_the_manual_shows() {
    let table = std::fs::read_to_string(project("examples/plan/orchard.csv")).unwrap();
    let manual = std::fs::read_to_string(project("docs/guide/plan-gateways.md")).unwrap();
    let ran = gateways(&table, "--range 30 --k 3").exits(0);
    for line in ran.stdout.lines().filter(|line| !line.contains("time")) {
        assert!(manual.contains(line), "{line}");
    }
}
