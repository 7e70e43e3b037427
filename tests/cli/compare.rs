//! `swarmlet compare`.

use crate::support::{BEACON, FACILITY, MWIS, ROW, Ran, Sandbox, TREASURE};

fn compare(sandbox: &Sandbox, options: &str) -> Ran {
    sandbox.on_swarm("compare", options)
}

#[test]
fn each_column_agrees_with_a_run_of_its_variant() {
    for protocol in [FACILITY, MWIS, TREASURE] {
        let sandbox = Sandbox::with_random_robots(protocol);
        let small = "--json --set robots.count=40";
        let comparison = compare(&sandbox, small).exits(0).json();
        for (column, variant) in ["classic", "refined"].into_iter().enumerate() {
            let options = format!("{small} --set protocol.variant={variant}");
            let (entry, run) = (
                &comparison["variants"][column],
                sandbox.run(&options).solved(),
            );
            for field in ["variant", "oracle", "rounds_to_stabilize", "messages"] {
                assert_eq!(entry[field], run[field], "{protocol}: {field}");
            }
            let one_shot = protocol != FACILITY && variant == "classic";
            assert_eq!(entry["one_shot"], one_shot);
            assert_eq!(entry["crashes"].as_array().unwrap().is_empty(), one_shot);
        }
    }
}

#[test]
fn a_crash_spreads_to_the_robot_that_takes_over() {
    let sandbox = Sandbox::with_robots(MWIS, "id,x,y,weight\nheavy,0,0,5\nlight,0.75,0,1\n");
    let crashes = &compare(&sandbox, "--json").exits(0).json()["variants"][1]["crashes"];
    assert_eq!(crashes.as_array().unwrap().len(), 1);
    assert_eq!(crashes[0]["robots_changed"], 1);
    assert_eq!(crashes[0]["farthest_change"], 0.75);
    let words = ["farthest change", "0.75", "exactly 5", "does not react"];
    compare(&sandbox, "").exits(0).prints(&words);
}

#[test]
fn a_recovery_may_take_longer_than_the_first_solution() {
    let sandbox = Sandbox::new();
    sandbox.swarmlet(&["examples", "warehouse"]).exits(0);
    let comparison = sandbox.swarmlet(&["compare", "warehouse.toml", "--json"]);
    let mesh = &comparison.exits(0).json()["variants"][3];
    let rounds = |crash: &serde_json::Value| crash["rounds_to_recover"].as_u64().unwrap();
    let slowest = mesh["crashes"].as_array().unwrap().iter().map(rounds).max();
    assert!(slowest > mesh["rounds_run"].as_u64(), "{mesh}");
}

#[test]
fn a_variant_that_the_scenario_rules_out_is_shown_as_such() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    compare(&sandbox, "--set faults=[{round=9,kind='corrupt'}]")
        .exits(0)
        .prints(&[
            "ruled out",
            "rules out classic: `faults.0.kind`",
            "exactly 10",
        ]);
}

#[test]
fn a_variant_that_does_not_settle_exits_with_1() {
    compare(
        &Sandbox::with_robots(MWIS, ROW),
        "--set schedule.max_rounds=1",
    )
    .exits(1)
    .prints(&["not stable after 1", "no settled solution"]);
}

#[test]
fn beacon_has_no_variants() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    compare(&sandbox, "").refuses(&["beacon has no variants"]);
    sandbox.run("--set protocol.variant=classic").exits(0);
    sandbox
        .run("--set protocol.variant=refined")
        .refuses(&["protocol.variant", "does nothing"]);
}
