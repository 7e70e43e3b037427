//! Workers of another build than their sweep, or with another agent.

use std::process::Command;

use serde_json::{Value, json};

use super::Nats;
use crate::background::Running;
use crate::matching::PROGRAM;
use crate::programs::own_agent;
use crate::support::{Ran, Sandbox};

#[test]
#[ignore = "needs nats-server"]
fn a_stale_worker_leaves_an_own_variant_to_others_and_still_runs_the_built_in() {
    let sandbox = Sandbox::with_random_robots("name = 'matching'").for_program(&PROGRAM);
    sandbox.sweep("--seeds 3 --out local").exits(0);
    let nats = Nats::start(&sandbox, "");
    let mut copy = Command::new("sh");
    copy.args(["-c", r#"cp "$0" stale && echo >> stale"#])
        .arg(&*PROGRAM);
    Ran::of(copy.current_dir(sandbox.path(""))).exits(0);
    let mut stale =
        Running::start(Command::new(sandbox.path("stale")).args(["worker", "--nats", &nats.url()]));
    let mut sweep = nats.sweep("--seeds 3 --out remote");
    stale.logs("another build");
    sweep.logs("another build");

    // A worker of an earlier version runs any job, and names no program.
    let journal = sandbox.read("local/journal.jsonl");
    let mut line: Value = serde_json::from_str(journal.lines().next().unwrap()).unwrap();
    line["record"]["digest"] = "stale".into();
    let subject = format!(
        "swarmlet.results.{}.0",
        sandbox.read("remote/queue-id").trim()
    );
    nats.publish(&subject, &json!({"format": 1, "record": line["record"]}));

    nats.sweep("--set protocol.name=mwis --out built-in")
        .exits(0, "");
    assert_eq!(sandbox.recorded("remote"), 0);
    let _fresh = nats.worker("");
    sweep.exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_worker_runs_only_the_command_that_its_own_operator_gave_it() {
    let sandbox = Sandbox::with_random_robots("name = 'mwis'");
    let nats = Nats::start(&sandbox, "");
    let start = |arguments: &str, mark: &str| {
        let agent = format!("echo $SWARMLET_VARIANT >>{mark}; exec {}", own_agent());
        let (url, arguments) = (nats.url(), arguments.split_whitespace());
        let arguments = arguments.chain(["--nats", &url, "--agent", &agent]);
        Running::start(&mut sandbox.command(&Vec::from_iter(arguments)))
    };
    let options = "--vary protocol.variant=classic --agent-name mine --out remote";
    let mut sweep = start(&format!("sweep swarm.toml {options}"), "by-the-sweep");
    sweep.logs("Queueing");
    nats.wait_for_messages("SWARMLET_JOBS", 2);
    let job = nats.client(async |server| {
        let jobs = server.get_stream("SWARMLET_JOBS").await.unwrap();
        jobs.get_raw_message(2).await.unwrap().payload
    });
    let job = String::from_utf8_lossy(&job);
    assert!(job.contains(r#""agent":"mine""#) && !job.contains("echo"));

    let mut without = nats.worker("");
    without.logs("needs an --agent");
    sweep.logs("has no --agent");
    let _with = start("worker", "by-the-worker");
    sweep.exits(0, "");
    assert_eq!(sandbox.recorded("remote"), 2);
    assert_eq!(sandbox.read("by-the-worker"), "mine\n");
    assert!(!sandbox.path("by-the-sweep").exists());
}
