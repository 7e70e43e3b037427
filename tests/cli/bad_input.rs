//! Bad input exits with 2 and names its cause.

use crate::support::{BEACON, FACILITY, MWIS, ROW, Sandbox};

#[test]
fn a_missing_scenario_points_to_the_examples() {
    let sandbox = Sandbox::new();
    sandbox
        .run("")
        .refuses(&["swarm.toml", "swarmlet examples"]);
    sandbox
        .swarmlet(&["run", "configs/mwis.toml"])
        .refuses(&["swarmlet examples mwis"]);
}

#[test]
fn an_unknown_key_gets_the_nearest_known_one() {
    let sandbox = Sandbox::with_robots("name = 'mwis'\nrnage = 1.0", ROW);
    sandbox.run("").refuses(&["swarm.toml", "rnage", "range"]);
}

#[test]
fn a_bad_override_is_named() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox
        .run("--set schedule.mdoe=async")
        .refuses(&["mdoe", "mode"]);
    sandbox
        .run("--set protocol.range=nan")
        .refuses(&["protocol.range"]);
    sandbox
        .run("--set robots.file=gone.csv")
        .refuses(&["gone.csv"]);
    sandbox.run("--set seed").refuses(&["seed"]);
}

#[test]
fn a_bad_option_is_named() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.run("--threads 0").refuses(&["--threads"]);
    sandbox.run("--threads 1000000").refuses(&["--threads"]);
    sandbox.run("--engine steam").refuses(&["actors", "batch"]);
}

#[test]
fn a_bad_row_is_named_by_file_and_line() {
    for row in ["b,NaN,0,1", "b,1,0,-1", "a,1,0,1"] {
        let sandbox = Sandbox::with_robots(FACILITY, &format!("id,x,y,cost\na,0,0,1\n{row}\n"));
        sandbox.run("").refuses(&["fleet.csv", "line 3"]);
    }
}

#[test]
fn a_swarm_needs_robots_and_a_protocol() {
    let sandbox = Sandbox::with_robots(FACILITY, "id,x,y\n");
    sandbox.run("").refuses(&["fleet.csv"]);
    sandbox.write("swarm.toml", "[robots]\ncount = 3\nsize = [1.0]\n");
    sandbox.run("").refuses(&["swarm.toml", "protocol"]);
}

#[test]
fn a_swarm_too_large_or_too_dense_names_the_setting_to_change() {
    let sandbox = Sandbox::with_random_robots(BEACON);
    sandbox
        .run("--set robots.count=1000000000000")
        .refuses(&["robots.count"]);
    let crowd = "--set robots.count=1000000 --set protocol.range=100";
    sandbox
        .run(crowd)
        .refuses(&["neighbours", "protocol.range"]);
}

#[test]
fn an_error_carries_no_control_characters() {
    let ran = Sandbox::new()
        .swarmlet(&["run", "\x1b[2Jgone.toml"])
        .exits(2);
    assert!(ran.stderr.contains(r"\u001b[2Jgone.toml"), "{ran:?}");
}
