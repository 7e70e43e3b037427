//! What travels through the server.

use serde_json::{Value, json};

use super::Nats;
use crate::support::{MWIS, ROW, Sandbox, files_in, project};

#[test]
#[ignore = "needs nats-server"]
fn two_sweeps_share_a_worker_that_gets_a_large_file_from_the_server_alone() {
    let note = "n".repeat(12_000);
    let rows: String = (0..100)
        .map(|id| format!("r{id},{},{},{note}\n", id % 10, id / 10))
        .collect();
    let sandbox = Sandbox::with_robots(MWIS, &format!("id,x,y,note\n{rows}"));
    assert!(rows.len() > 1 << 20);
    let ranges = [
        ("1", "--set protocol.range=1 --seeds 2"),
        ("2", "--set protocol.range=2 --seeds 2"),
    ];
    let nats = Nats::start(&sandbox, "");
    let mut sweeps = ranges.map(|(name, options)| {
        sandbox
            .sweep(&format!("{options} --out local{name}"))
            .exits(0);
        let mut sweep = nats.sweep(&format!("{options} --out remote{name}"));
        sweep.logs("Queueing");
        sweep
    });
    nats.wait_for_messages("SWARMLET_JOBS", 4);
    std::fs::remove_file(sandbox.path("fleet.csv")).unwrap();
    let _worker = nats.worker("");
    for (sweep, (name, _)) in sweeps.iter_mut().zip(ranges) {
        sweep.exits(0, "");
        sandbox.assert_same_sweep(&format!("local{name}"), &format!("remote{name}"));
    }
    assert_eq!(
        nats.messages("SWARMLET_DATA") + nats.messages("SWARMLET_JOBS"),
        0
    );
}

#[test]
#[ignore = "needs nats-server"]
fn every_config_gives_a_worker_the_local_rows() {
    let sandbox = Sandbox::new();
    let nats = Nats::start(&sandbox, "");
    let _worker = nats.worker("");
    for config in files_in(&project("configs"), "toml") {
        let name = config.file_stem().unwrap().to_str().unwrap();
        let sweep = |out: &str, options: &[&str]| {
            let base = ["sweep", config.to_str().unwrap(), "--out", out];
            let quick = [
                "--set",
                "sweep={}",
                "--set",
                "oracle.bound=false",
                "--set",
                "seed=3",
            ];
            sandbox
                .swarmlet(&[&base[..], &quick, options].concat())
                .exits(0);
        };
        let remote = format!("{name}-remote");
        sweep(name, &[]);
        sweep(&remote, &["--nats", &nats.url()]);
        sandbox.assert_same_sweep(name, &remote);
    }
}

#[test]
#[ignore = "needs nats-server"]
fn a_result_that_arrives_twice_counts_once() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--seeds 3 --out local").exits(0);
    let nats = Nats::start(&sandbox, "");
    let mut sweep = nats.sweep("--seeds 3 --out remote");
    sweep.logs("Queueing");
    nats.wait_for_messages("SWARMLET_JOBS", 3);
    let line: Value =
        serde_json::from_str(sandbox.read("local/journal.jsonl").lines().next().unwrap()).unwrap();
    let id = sandbox.read("remote/queue-id");
    let subject = format!("swarmlet.results.{}.{}", id.trim(), line["run"]);
    for _ in 0..2 {
        nats.publish(&subject, &json!({"format": 1, "record": line["record"]}));
    }
    nats.wait_for_messages("SWARMLET_DATA", 0);
    assert_eq!(sandbox.recorded("remote"), 1);
    let _worker = nats.worker("");
    sweep.exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_worker_refuses_a_job_that_names_a_real_file_and_goes_on() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let nats = Nats::start(&sandbox, "");
    let mut worker = nats.worker("");
    let file = sandbox.path("fleet.csv").display().to_string();
    let job = |inputs: Value| {
        let scenario = sandbox.read("swarm.toml").replace("fleet.csv", &file);
        json!({"format": 1, "swarmlet": env!("CARGO_PKG_VERSION"), "scenario": scenario, "seed": 1, "inputs": inputs})
    };
    for (job, refusal) in [
        (job(json!({})), "did not come with the job"),
        (job(json!({&file: ROW.len()})), "other than its hash"),
        (job(json!({"0".repeat(64): 10})), "missing on the server"),
        (json!("nonsense"), "cannot read the job"),
    ] {
        nats.publish("swarmlet.jobs.mine.0", &job);
        worker.logs(refusal);
    }
    nats.sweep("--out a").exits(0, "");
}

impl Nats<'_> {
    pub(super) fn publish(&self, subject: &str, message: &Value) {
        self.client(async |server| {
            let sent = server.publish(subject.to_owned(), message.to_string().into());
            sent.await.unwrap().await.unwrap();
        });
    }
}
