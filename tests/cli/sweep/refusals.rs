//! Sweeps that must not start.

use crate::support::Sandbox;

#[test]
fn a_bad_sweep_is_refused_before_anything_runs() {
    let sandbox = Sandbox::for_sweeps();
    let many = Vec::from_iter((1..=101).map(|count| count.to_string())).join(",");
    for (options, words) in [
        (
            "--vary network.loss=0,2 --vary robots.count=5",
            "combination network.loss=2, robots.count=5",
        ),
        ("--vary network.los=0", "--vary network.los: unknown key"),
        ("--vary network.loss", "expected KEY=A,B,C"),
        ("--vary network.loss=0,,1", "expected KEY=A,B,C"),
        ("--vary network.delay=[0,1", "not valid TOML"),
        ("--vary network.loss=0.1,0.10", "0.1 twice"),
        (
            "--vary network.loss=0 --vary network.loss=1",
            "varied already",
        ),
        (
            "--vary network.loss=0 --set network.loss=1",
            "--set fixes it",
        ),
        ("--vary seed=1,2", "--seeds"),
        ("--vary robots={count=1}", "a figure has that name"),
        ("--set sweep.vary.network.loss=[]", "has no values"),
        ("--set sweep.vary.network.loss=0", "must be a list"),
        ("--set sweep.seeds=0", "`sweep.seeds` must be from 1"),
        ("--seeds 100001", "100001 runs"),
        (
            &format!("--vary robots.count={many} --vary protocol.range={many}"),
            "10201 combinations",
        ),
        ("--seeds 2 --set seed=9223372036854775807", "the largest"),
        ("--lease 5", "--nats"),
    ] {
        sandbox
            .sweep(&format!("{options} --out a"))
            .refuses(&[words]);
        assert_eq!(sandbox.list("."), ["swarm.toml"]);
    }
}

#[test]
fn a_bad_value_in_the_section_is_placed_at_its_line() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.add_to_scenario("[sweep]\nvary.network.loss = [0, 2]");
    sandbox
        .sweep("--out a")
        .refuses(&["swarm.toml, line 10", "network.loss=2"]);
}
