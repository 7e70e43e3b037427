//! Workers of another build than their sweep.

use std::process::Command;

use serde_json::{Value, json};

use super::Nats;
use crate::background::Running;
use crate::matching::PROGRAM;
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
