//! Nodes whose robot runs in another program.

use serde_json::json;

use super::{MESH, Nodes};
use crate::support::{ROW, Ran, Sandbox, project};

const NAMES: [&str; 3] = ["west", "mid", "east"];

/// Selects itself unless a heavier one within 1 has. With an argument, it does something wrong.
const GREEDY: &str = r#"
import sys
import swarmlet

class Greedy(swarmlet.Protocol):
    def start(self, senses):
        if sys.argv[1:] == ["look"]:
            senses.neighbours()
        return {"heard": {}, "selected": False}

    def activate(self, state, now):
        assert sys.argv[1:] != ["fail"], "out of order"
        state["heard"].update((l.sender, l.message) for l in now.inbox if l.distance <= 1)
        state["selected"] = all(weight < now.me.weight for weight in state["heard"].values())
        return swarmlet.Turn.repeat(now.me.weight * state["selected"])

    def output(self, state):
        return state["selected"]

swarmlet.serve(Greedy())
"#;

fn python_nodes() -> (Nodes, String) {
    let nodes = Nodes::new(Sandbox::with_robots(MESH, ROW));
    nodes.sandbox.write("greedy.py", GREEDY);
    let agent = format!("PYTHONPATH={:?} python3 -B greedy.py", project("python"));
    (nodes, agent)
}

#[test]
fn a_robot_in_a_program_talks_to_one_in_its_node_and_gets_new_attributes() {
    let mut nodes = Nodes::new(Sandbox::with_robots(MESH, ROW));
    let agent = format!("{:?} agent", env!("CARGO_BIN_EXE_swarmlet"));
    nodes.start_all(&NAMES, &["--agent", &agent]);
    nodes.kill("west");
    let mut plain = nodes.command("west", 0, 0..3);
    nodes.start("west", plain.arg("--round-ms=10"));
    nodes.decide(|result| result["solution"]["selected"] == json!(["east", "west"]));
    nodes.tell("mid", r#"{"weight": 50}"#);
    nodes.decide(|result| result["solution"]["selected"] == json!(["mid"]));
    nodes.stop("TERM");
}

#[test]
#[ignore = "needs Python"]
fn a_python_protocol_runs_on_nodes_as_it_does_in_simulation() {
    let (mut nodes, agent) = python_nodes();
    let mut simulate = nodes.sandbox.command(&["run", "swarm.toml", "--json"]);
    let simulated = Ran::of(simulate.args(["--agent", &agent])).solved();
    nodes.start_all(&NAMES, &["--agent", &agent]);
    let result = nodes.decide(|result| result["solution"] == simulated["solution"]);
    assert_eq!(result["variant"], "greedy");
    nodes.tell("mid", r#"{"weight": 50}"#);
    nodes.decide(|result| result["solution"]["selected"] == json!(["mid"]));
    nodes.stop("INT");
}

#[test]
#[ignore = "needs Python"]
fn a_program_that_senses_or_fails_ends_its_node_with_the_cause() {
    let (nodes, agent) = python_nodes();
    let run = |fault: &str| {
        let mut command = nodes.command("mid", 0, [1]);
        Ran::of(command.args(["--for=60", "--agent", &format!("{agent} {fault}")]))
    };
    run("look").refuses(&["senses its surroundings"]);
    let words = [
        "robot \"mid\" failed",
        "out of order",
        "Traceback",
        "counts",
    ];
    run("fail").exits(3).complains(&words);
}
