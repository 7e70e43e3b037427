//! The fields of `run --json`, which scripts depend on.

use serde_json::{Value, json};

use crate::support::{BEACON, FACILITY, MWIS, ROW, Ran, Sandbox, TREASURE};

const APART: &str = "id,x,y,weight\n007,0,0,5\nb 2,9,0,2.5\n";

#[test]
fn every_protocol_reports_the_same_fields() {
    for protocol in [FACILITY, MWIS, TREASURE, BEACON] {
        let result = Sandbox::with_random_robots(protocol).run("--json").solved();
        let count = |path: &str| result.pointer(path).and_then(Value::as_u64).expect(path);
        let figure = |name: &str| result["oracle"][name].as_f64().expect(name);
        let messages = |name: &str| count(&format!("/messages/{name}"));
        assert_eq!(
            [count("/format"), count("/robots"), count("/seed")],
            [1, 200, 7]
        );
        assert!(protocol.contains(result["protocol"].as_str().unwrap()));
        assert_eq!([&result["variant"], &result["mode"]], ["classic", "sync"]);
        assert!(count("/rounds_to_stabilize") < count("/rounds_run"));
        assert!(messages("broadcasts") > 0 && messages("bytes") > 0);
        let accounted = messages("delivered") + messages("dropped") + messages("in_flight");
        assert_eq!(messages("offered"), accounted);
        assert_eq!(figure("ratio"), figure("objective") / figure("bound"));
        assert!(result["oracle"]["exact"].is_boolean());
        assert!(result["longest_range"].as_f64().unwrap() > 0.0);
        assert_eq!(result["longest_trip"].is_number(), protocol == TREASURE);
        assert_eq!(result["digest"].as_str().unwrap().len(), 16);
    }
}

#[test]
fn refined_is_the_default_and_stands_beside_a_central_method() {
    // The greedy rule takes the middle robot, which is worth less than the outer two.
    let row = "id,x,y,weight\nwest,0,0,5\nmid,1,0,9\neast,2,0,5\n";
    let sandbox = Sandbox::with_robots("name = 'mwis'", row);
    let result = sandbox.run("--json").solved();
    assert_eq!(result["variant"], "refined");
    assert_eq!(result["oracle"]["objective"], 10.0);
    assert_eq!(result["oracle"]["baselines"], json!({"greedy": 9.0}));
    sandbox.run("").exits(0).prints(&["9 by greedy"]);
}

#[test]
fn solutions_spell_ids_as_the_input_did() {
    for (protocol, key) in [(FACILITY, "open"), (MWIS, "selected"), (BEACON, "leaders")] {
        let result = Sandbox::with_robots(protocol, APART).run("--json").solved();
        assert_eq!(result["solution"], json!({key: ["007", "b 2"]}));
    }
}

fn run_on_one_treasure(x: f64) -> Ran {
    let sandbox = Sandbox::with_robots(TREASURE, APART);
    sandbox.write("sites.csv", &format!("id,x,y,weight\ngold,{x},0,1\n"));
    sandbox.run("--json --set treasures.file=sites.csv")
}

#[test]
fn an_assignment_maps_robots_to_treasures() {
    let result = run_on_one_treasure(0.5).solved();
    assert_eq!(result["solution"], json!({"assignment": {"007": "gold"}}));
    assert_eq!([&result["robots"], &result["treasures"]], [2, 1]);
    assert_eq!(result["longest_trip"], 0.5);
}

#[test]
fn lifting_nothing_where_nothing_can_be_lifted_has_ratio_one() {
    let oracle = &run_on_one_treasure(100.0).solved()["oracle"];
    assert_eq!(
        [&oracle["objective"], &oracle["bound"], &oracle["ratio"]],
        [0.0, 0.0, 1.0]
    );
}

#[test]
fn without_a_bound_its_fields_are_null() {
    let result = Sandbox::with_robots(MWIS, APART)
        .run("--json --set oracle.bound=false")
        .solved();
    assert_eq!(result["oracle"]["objective"], 7.5);
    assert_eq!(result["oracle"]["baselines"], json!({}));
    for field in ["bound", "exact", "ratio"] {
        assert_eq!(result["oracle"].get(field), Some(&Value::Null));
    }
}

#[test]
fn logs_stay_out_of_the_result() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let (quiet, verbose) = (sandbox.run("--json"), sandbox.run("--json -vv"));
    assert_eq!(quiet.stderr, "");
    assert_eq!(verbose.complains(&["INFO", "DEBUG"]).stdout, quiet.stdout);
}
