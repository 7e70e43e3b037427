//! Accounts and servers with limits.

use async_nats::jetstream::stream::Config;

use super::Nats;
use crate::support::{MWIS, ROW, Sandbox};

/// A server on which every client is in an account with these limits.
fn with_account<'a>(sandbox: &'a Sandbox, server: &str, account: &str) -> Nats<'a> {
    let config = format!(
        "jetstream {{ {server} }}\nno_auth_user: ann
        accounts {{ A {{ users: [{{ user: ann, password: a }}], {account} }} }}"
    );
    sandbox.write("server.conf", &config);
    Nats::start(sandbox, "--config server.conf")
}

fn with_a_megabyte_of_input() -> Sandbox {
    let note = "n".repeat(10_000);
    let rows: String = (0..100)
        .map(|id| format!("r{id},{id},0,{note}\n"))
        .collect();
    Sandbox::with_robots(MWIS, &format!("id,x,y,note\n{rows}"))
}

#[test]
#[ignore = "needs nats-server"]
fn an_account_that_requires_sizes_gets_streams_that_fit() {
    for (server, limits) in [
        ("", ""),
        ("", "max_file: 2MB"),
        ("", "disk_max_stream_bytes: 2MB"),
        ("max_file_store: 64MB", ""),
    ] {
        let sandbox = with_a_megabyte_of_input();
        let account = format!("jetstream {{ max_bytes_required: true, {limits} }}");
        let nats = with_account(&sandbox, server, &account);
        let _worker = nats.worker("");
        nats.sweep("--seeds 2 --out a").exits(0, "");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn an_input_over_the_quota_is_named_and_leaves_the_server_usable() {
    for (server, account) in [
        ("", "jetstream { max_file: 512KB }"),
        (
            "",
            "jetstream { max_file: 512KB, max_bytes_required: true }",
        ),
        ("max_file_store: 512KB", "jetstream: enabled"),
    ] {
        let sandbox = with_a_megabyte_of_input();
        let nats = with_account(&sandbox, server, account);
        assert_input_is_refused(&nats);
    }
}

#[test]
#[ignore = "needs nats-server"]
fn an_input_is_named_if_a_stream_drops_part_of_it() {
    let sandbox = with_a_megabyte_of_input();
    let nats = Nats::start(&sandbox, "");
    let small = Config {
        name: "SWARMLET_DATA".into(),
        subjects: vec!["swarmlet.results.>".into(), "swarmlet.files.>".into()],
        max_bytes: 512 << 10,
        ..Default::default()
    };
    nats.client(async |server| server.create_stream(small).await.map(drop).unwrap());
    assert_input_is_refused(&nats);
}

#[track_caller]
fn assert_input_is_refused(nats: &Nats) {
    let mut sweep = nats.sweep("--out a");
    sweep.exits(
        2,
        "fleet.csv: the NATS server has no room for this input of 1,000,992 bytes",
    );
    assert!(sweep.log.contains("max_file"));
    assert_eq!(nats.messages("SWARMLET_DATA"), 0);
    nats.sandbox.write("fleet.csv", ROW);
    let _worker = nats.worker("");
    nats.sweep("--out b").exits(0, "");
}

#[test]
#[ignore = "needs nats-server"]
fn jobs_that_exceed_the_quota_are_queued_a_few_at_a_time() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--seeds 60 --out local").exits(0);
    let nats = with_account(&sandbox, "", "jetstream { max_file: 24KB }");
    let mut sweep = nats.sweep("--seeds 60 --out remote");
    sweep.logs("is full");
    let _worker = nats.worker("");
    sweep.exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn an_account_that_cannot_hold_the_queue_gets_its_own_advice() {
    for (account, status, advice) in [
        ("", 3, "JetStream for this account"),
        ("jetstream { max_streams: 1 }", 3, "two streams"),
        ("jetstream { max_file: 2KB }", 2, "no room for a run"),
    ] {
        let sandbox = Sandbox::for_sweeps();
        let nats = with_account(&sandbox, "", account);
        nats.sweep("--out a").exits(status, advice);
    }
}
