//! Processes that are killed, stopped, interrupted and restarted.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;

use serde_json::{Value, json};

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

#[track_caller]
fn assert_kept(sandbox: &Sandbox, result: &Value) {
    assert!(
        result["interrupted"] == true && result["rounds_run"].as_u64() >= Some(1),
        "{result}"
    );
    assert_eq!(
        &serde_json::from_str::<Value>(&sandbox.read("out/result.json")).unwrap(),
        result
    );
}

/// Follows the beacon for three rounds, and from then on answers only pings.
fn stall(address: &str) {
    let mut hub = TcpStream::connect(address).unwrap();
    let lines = BufReader::new(hub.try_clone().unwrap()).lines();
    writeln!(hub, r#"{{"hello":{{"version":1,"name":"staller"}}}}"#).unwrap();
    std::thread::spawn(move || {
        for line in lines.map_while(Result::ok) {
            let work = &serde_json::from_str::<Value>(&line).unwrap()["work"];
            let answer = match (work["round"].as_u64(), work["cues"].as_array()) {
                (Some(..=3), Some(cues)) => {
                    let report = |cue: &Value| json!({"robot": cue["robot"], "output": 0, "message": null, "listening": null});
                    json!({"done": Vec::from_iter(cues.iter().map(report))})
                }
                _ => json!("alive"),
            };
            writeln!(hub, "{answer}").ok();
        }
    });
}

#[test]
fn an_agent_that_never_finishes_is_named_and_given_up() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut hub, address) = sandbox.hub(&format!(
        "{ENDLESS} --out out --set tcp.work_timeout_ms=3000"
    ));
    stall(&address);
    let error = hub.logs("error:");
    assert!(
        error.contains("(staller at") && error.contains("round 4: it did not finish"),
        "{error}"
    );
    assert_kept(&sandbox, &hub.result(3));
}

#[test]
fn a_signal_ends_the_wait_for_an_agent_and_keeps_the_results_so_far() {
    for name in ["INT", "TERM"] {
        let sandbox = Sandbox::with_robots(BEACON, ROW);
        let (mut hub, address) =
            sandbox.hub(&format!("{ENDLESS} --out out --set tcp.timeout_ms=3000"));
        stall(&address);
        assert!(hub.logs("still waiting for").contains("(staller at"));
        signal(name, hub.child.id());
        let result = hub.result(130);
        assert_eq!(result["rounds_run"], 3);
        assert_kept(&sandbox, &result);
    }
}

#[test]
fn ctrl_c_on_a_hub_without_agents_exits_with_130() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut hub, _) = sandbox.hub("");
    signal("INT", hub.child.id());
    hub.exits(130, "before every agent had joined");
}

#[test]
fn a_killed_agent_fails_the_run_and_is_named_and_the_results_so_far_are_kept() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let (mut run, agent) = run_with_children(&sandbox, "--json --out out");
    signal("KILL", &agent);
    let error = run.logs("error:");
    assert!(error.contains(&format!("pid {agent} ")), "{error}");
    assert!(error.contains("was lost in round"), "{error}");
    assert_kept(&sandbox, &run.result(3));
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
fn ctrl_c_or_sigterm_keeps_the_results_so_far_on_every_engine() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    for (engine, name) in [
        ("actors", "INT"),
        ("batch", "TERM"),
        ("tcp", "INT"),
        ("tcp", "TERM"),
    ] {
        let options = format!("--json --out {engine} --engine {engine} {ENDLESS}");
        let mut run = sandbox.start(&format!("run swarm.toml {options}"));
        run.logs("round=3");
        signal(name, run.child.id());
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
