//! Workers, servers and sweeps that die.

use futures::StreamExt;

use super::Nats;
use crate::background::signal;
use crate::support::{MWIS, ROW, Sandbox};
use crate::sweep::ENDLESS;

pub(super) const GRID: &str = "--vary network.loss=0,0.2 --vary robots.count=30,60 --seeds 15";

#[test]
#[ignore = "needs nats-server"]
fn two_workers_of_which_one_is_killed_and_a_restarted_server_give_the_local_rows() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep(&format!("{GRID} --out local")).exits(0);
    let nats = Nats::start(&sandbox, "");
    let mut sweep = nats.sweep(&format!("{GRID} --lease 3600 --out remote"));
    sweep.logs("Queueing");
    nats.hold_a_job();
    let mut doomed = nats.worker("");
    doomed.logs("answered");
    let _survivor = nats.worker("");
    doomed.logs("took");
    drop(doomed);
    sweep.logs("finished");
    let nats = nats.restart(|| assert!(sandbox.recorded("remote") < 60));
    // This one only shortens the leases.
    drop(nats.worker("--lease 3"));
    sweep.exits(0, "lost the NATS server");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_server_that_lost_its_store_gets_the_runs_again() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.sweep("--seeds 4 --out local").exits(0);
    let nats = Nats::start(&sandbox, "");
    let worker = nats.worker("");
    signal("STOP", worker.child.id());
    let mut sweep = nats.sweep("--seeds 4 --out remote");
    nats.wait_for_messages("SWARMLET_JOBS", 4);
    let _nats = nats.restart(|| std::fs::remove_dir_all(sandbox.path("store")).unwrap());
    signal("CONT", worker.child.id());
    sweep.exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_killed_sweep_finds_its_queue_and_its_results_again() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--seeds 5 --out local").exits(0);
    let nats = Nats::start(&sandbox, "");
    for _ in 0..2 {
        let mut sweep = nats.sweep("--seeds 5 --out remote");
        sweep.logs("Queueing");
        nats.wait_for_messages("SWARMLET_JOBS", 5);
    }
    let worker = nats.worker("");
    nats.wait_for_messages("SWARMLET_JOBS", 0);
    drop(worker);
    let results = nats.client(async |server| {
        let data = server.get_stream("SWARMLET_DATA").await.unwrap();
        let subjects = data.info_with_subjects("swarmlet.results.>").await.unwrap();
        subjects
            .map(|subject| subject.unwrap().1)
            .collect::<Vec<_>>()
            .await
    });
    assert_eq!(results, [1; 5]);
    nats.sweep("--seeds 5 --out remote").exits(0, "");
    sandbox.assert_same_sweep("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn a_run_that_outlasts_its_lease_stays_with_its_worker() {
    let sandbox = Sandbox::for_sweeps();
    let nats = Nats::start(&sandbox, "");
    let workers = [nats.worker("--lease 4"), nats.worker("")];
    let ten_seconds = format!("{ENDLESS} --set schedule.rounds=100");
    nats.sweep(&format!("{ten_seconds} --out a")).exits(0, "");
    let taken = workers.map(|mut worker| {
        signal("INT", worker.child.id());
        worker.exits(130, "");
        worker.log.matches("took").count()
    });
    assert_eq!(taken[0] + taken[1], 1);
}

#[test]
#[ignore = "needs nats-server"]
fn a_run_that_every_worker_dies_of_is_given_up() {
    let sandbox = Sandbox::for_sweeps();
    let nats = Nats::start(&sandbox, "");
    let mut sweep = nats.sweep(&format!("{ENDLESS} --lease 2 --out a"));
    sweep.logs("Queueing");
    for _ in 0..5 {
        nats.worker("").logs("took");
    }
    let _last = nats.worker("");
    sweep.exits(3, "seed=5: 5 workers took this run");
    assert_eq!(nats.messages("SWARMLET_JOBS"), 0);
}

#[test]
#[ignore = "needs nats-server"]
fn workers_that_stop_cleanly_do_not_count_against_a_run() {
    let sandbox = Sandbox::for_sweeps();
    let nats = Nats::start(&sandbox, "");
    let mut sweep = nats.sweep(&format!("{ENDLESS} --lease 3600 --out a"));
    sweep.logs("Queueing");
    for name in ["INT", "TERM"].repeat(6) {
        let mut worker = nats.worker("");
        worker.logs("placed the swarm");
        signal(name, worker.child.id());
        worker.exits(130, "go to other workers");
    }
    signal("INT", sweep.child.id());
    sweep.exits(130, "goes on");
}

#[test]
#[ignore = "needs nats-server"]
fn a_killed_sweep_that_is_extended_gives_its_waiting_results_the_right_rows() {
    let sandbox = Sandbox::for_sweeps();
    let options = |seeds, out| format!("--vary network.loss=0,0.2 --seeds {seeds} --out {out}");
    sandbox.sweep(&options(3, "local")).exits(0);
    let nats = Nats::start(&sandbox, "");
    let mut sweep = nats.sweep(&options(2, "remote"));
    sweep.logs("Queueing");
    nats.wait_for_messages("SWARMLET_JOBS", 4);
    drop(sweep);
    let _worker = nats.worker("");
    nats.wait_for_messages("SWARMLET_JOBS", 0);
    nats.sweep(&options(3, "remote")).exits(0, "");
    sandbox.assert_same_tables("local", "remote");
}

#[test]
#[ignore = "needs nats-server"]
fn ctrl_c_hands_a_run_on_at_once_and_withdraws_only_that_sweep() {
    let sandbox = Sandbox::for_sweeps();
    let nats = Nats::start(&sandbox, "");
    let mut first = nats.worker("--lease 3600");
    let mut endless = nats.sweep(&format!("{ENDLESS} --out a"));
    first.logs("took");
    signal("INT", first.child.id());
    first.exits(130, "");
    nats.worker("").logs("took");

    let mut other = nats.sweep("--seeds 3 --out b");
    nats.wait_for_messages("SWARMLET_JOBS", 4);
    signal("INT", endless.child.id());
    endless.exits(130, "");
    assert_eq!(nats.messages("SWARMLET_JOBS"), 3);
    let _worker = nats.worker("");
    other.exits(0, "");
}
