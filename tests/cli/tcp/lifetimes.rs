//! Processes that are killed, stopped, interrupted and restarted.

use serde_json::Value;

use crate::background::{Running, signal};
use crate::support::{BEACON, ROW, Sandbox};

/// A run that logs its rounds, and goes on until something ends it.
const ENDLESS: &str = "-vv --set schedule.rounds=1000000000";

/// A run in mid-course, and one of its agents.
fn run_with_children(sandbox: &Sandbox, options: &str) -> (Running, String) {
    let engine = "--engine tcp --processes 3";
    let mut run = sandbox.start(&format!("run swarm.toml {engine} {ENDLESS} {options}"));
    let joined = run.logs("has joined");
    let pid = joined.split("pid ").nth(1).unwrap().split(' ').next();
    run.logs("round=2");
    (run, pid.unwrap().into())
}

#[test]
fn a_killed_agent_fails_the_run_and_is_named() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut run, agent) = run_with_children(&sandbox, "");
    signal("KILL", &agent);
    let error = run.logs("error:");
    assert!(error.contains(&format!("pid {agent} ")), "{error}");
    run.exits(3, "was lost in round");
}

#[test]
fn a_stopped_agent_is_noticed_and_ended() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut run, agent) = run_with_children(&sandbox, "--set tcp.timeout_ms=2000");
    signal("STOP", &agent);
    let error = run.logs("error:");
    assert!(error.contains(&format!("pid {agent} ")), "{error}");
    run.exits(3, "silent for 2s");
}

#[test]
fn no_agent_outlives_a_killed_parent() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut run, _) = run_with_children(&sandbox, "");
    run.child.kill().unwrap();
    assert_eq!(run.ends(), None);
}

#[test]
fn ctrl_c_keeps_the_results_so_far_on_every_engine() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    for engine in ["actors", "batch", "tcp"] {
        let options = format!("--json --out {engine} --engine {engine} {ENDLESS}");
        let mut run = sandbox.start(&format!("run swarm.toml {options}"));
        run.logs("round=3");
        signal("INT", run.child.id());
        let result = run.result(130);
        assert_eq!(result["interrupted"], true);
        assert_eq!(result["solution"]["leaders"][0], "east");
        let saved = sandbox.read(&format!("{engine}/result.json"));
        assert_eq!(serde_json::from_str::<Value>(&saved).unwrap(), result);
    }
}

#[test]
fn a_restarted_agent_rejoins_when_losses_count_as_crashes() {
    for mode in ["sync", "async", "free"] {
        let sandbox = Sandbox::with_robots(BEACON, ROW);
        let options = format!("--agents 3 --set tcp.on_loss=crash --set schedule.mode={mode}");
        let (mut hub, address) = sandbox.hub(&format!("{options} {ENDLESS}"));
        let [first, mut second, _third] =
            ["a", "b", "c"].map(|name| sandbox.agent(&address, &format!("--name {name}")));
        hub.logs("round=3");
        drop(first);
        assert!(hub.logs("count as crashed").contains("(a at"));
        let rounds_pass = |hub: &mut Running| (0..8).for_each(|_| drop(hub.logs("round=")));
        rounds_pass(&mut hub);
        let mut again = sandbox.agent(&address, "");
        hub.logs("has joined");
        rounds_pass(&mut hub);
        signal("INT", hub.child.id());

        let result = hub.result(130);
        let recoveries = result["recoveries"].as_array().unwrap();
        let kinds: Vec<_> = recoveries.iter().map(|each| &each["kinds"][0]).collect();
        assert_eq!(kinds, ["crash", "restart"], "{result}");
        assert_eq!(result["oracle"]["valid"], true);
        assert_eq!(result["solution"]["leaders"], serde_json::json!(["east"]));
        assert_eq!([second.ends(), again.ends()], [Some(0); 2]);
    }
}

#[test]
fn losing_every_agent_is_never_a_success() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let options = "--set tcp.on_loss=crash --set tcp.timeout_ms=2000";
    let (mut hub, address) = sandbox.hub(&format!("{options} {ENDLESS}"));
    let agent = sandbox.agent(&address, "");
    hub.logs("round=2");
    drop(agent);
    hub.exits(3, "every agent was lost");
}

#[test]
fn an_agent_waits_for_its_hub_and_leaves_when_it_is_gone() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    // A port that is bound but not listening refuses the agent, and no other test can take it.
    let reserved = tokio::net::TcpSocket::new_v4().unwrap();
    reserved.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = reserved.local_addr().unwrap().to_string();
    sandbox.agent(&address, "--wait 0").exits(3, "cannot join");
    let mut agent = sandbox.agent(&address, "");
    agent.logs("waiting for");
    drop(reserved);
    let mut hub = sandbox.start(&format!("hub swarm.toml --listen {address} {ENDLESS}"));
    hub.logs("round=2");
    drop(hub);
    agent.exits(3, "the hub is gone");
}
