//! Stopping, failing, and going on.

use std::fs;
use std::process::Command;

use super::ENDLESS;
use crate::support::{BEACON, MWIS, ROW, Ran, Sandbox};

#[test]
fn a_sweep_that_is_killed_again_and_again_loses_and_repeats_nothing() {
    let sandbox = Sandbox::for_sweeps();
    let options = "--vary network.loss=0,0.1 --seeds 40 --set oracle.bound=false --out";
    sandbox.sweep(&format!("{options} whole")).exits(0);
    let mut seen = Vec::new();
    for _ in 0..3 {
        if sandbox.path("cut").exists() && sandbox.recorded("cut") == 80 {
            break;
        }
        let mut sweep = sandbox.start_sweep(&format!("{options} cut"));
        sweep.logs("finished");
        sweep.child.kill().unwrap();
        sweep.ends();
        seen.extend(finished(&sweep.log));
    }
    seen.extend(finished(
        &sandbox.sweep(&format!("-v {options} cut")).exits(0).stderr,
    ));
    sandbox.assert_same_sweep("whole", "cut");
    seen.sort();
    assert!(seen.windows(2).all(|pair| pair[0] != pair[1]), "{seen:?}");
}

pub(super) fn finished(log: &str) -> Vec<String> {
    let whole = log.lines().filter_map(|line| line.split_once("finished "));
    whole.map(|(_, run)| run.into()).collect()
}

#[test]
fn a_torn_line_costs_only_its_own_run() {
    let sandbox = Sandbox::for_sweeps();
    for out in ["whole", "torn"] {
        sandbox.sweep(&format!("--seeds 3 --out {out}")).exits(0);
    }
    let journal = sandbox.read("torn/journal.jsonl");
    for lost in [1, 20] {
        sandbox.write("torn/journal.jsonl", &journal[..journal.len() - lost]);
        let again = sandbox
            .sweep("--seeds 3 --out torn -v")
            .exits(0)
            .complains(&["2 of 3"]);
        assert_eq!(finished(&again.stderr).len(), 1);
        sandbox.assert_same_sweep("whole", "torn");
    }
}

#[test]
fn a_folder_with_another_sweep_or_the_users_files_is_left_alone() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.sweep("--out a").exits(0);
    let before = sandbox.read("a/runs.csv");
    sandbox.add_to_scenario("# A comment changes nothing.");
    sandbox.sweep("--out a").exits(0).complains(&["1 of 1"]);
    sandbox
        .sweep("--out a --seeds 2 --set seed=99")
        .refuses(&["different sweep", "seeds"]);
    sandbox
        .sweep("--out a --vary network.loss=0")
        .refuses(&["other keys"]);
    sandbox
        .sweep("--out a --set network.loss=0.1")
        .refuses(&["scenario"]);
    sandbox.write("fleet.csv", &ROW.replace('5', "6"));
    sandbox.sweep("--out a").refuses(&["input file"]);
    assert_eq!(sandbox.read("a/runs.csv"), before);

    sandbox.write("runs.csv", "mine");
    sandbox.sweep("--out .").refuses(&["runs.csv"]);
    assert_eq!(
        sandbox.list("."),
        ["a", "fleet.csv", "runs.csv", "swarm.toml"]
    );
}

#[cfg(unix)]
#[test]
fn a_running_sweep_locks_its_folder_and_ctrl_c_records_no_half_run() {
    let (sandbox, options) = (Sandbox::for_sweeps(), format!("{ENDLESS} --out a"));
    let mut first = sandbox.start_sweep(&options);
    first.logs("placed the swarm");
    sandbox
        .sweep(&options)
        .refuses(&["another sweep is running"]);
    crate::background::signal("INT", first.child.id());
    first.exits(130, "goes on");
    assert_eq!(sandbox.column("a/summary.csv", "runs"), ["0"]);
}

#[test]
fn a_run_that_fails_loses_no_other_and_is_tried_again() {
    let sandbox = Sandbox::with_random_robots(BEACON);
    // The mailboxes of the middle swarm would take terabytes.
    let dense = "--set robots.size=0.5 --set network.delay=[0,16]";
    let options = format!("{dense} --vary robots.count=3,100000,4 --out a");
    let failure = ["1 run failed", "robots.count=100000, seed=7", "neighbours"];
    sandbox.sweep(&options).exits(3).complains(&failure);
    assert_eq!(sandbox.column("a/summary.csv", "runs"), ["1", "0", "1"]);
    sandbox
        .sweep(&options)
        .exits(3)
        .complains(&failure)
        .complains(&["2 of 3"]);
}

#[test]
#[ignore = "needs root, to mount a small disk"]
fn a_full_disk_is_a_clear_error_and_loses_nothing() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--seeds 60 --out whole").exits(0);
    fs::create_dir(sandbox.path("disk")).unwrap();
    // The mount lives in a namespace that ends with the shell.
    let script = r#"mount -t tmpfs -o size=12k small disk || exit
        "$0" sweep swarm.toml --seeds 60 --out disk/a
        status=$?; cp -r disk/a moved; exit $status"#;
    let mut shell = Command::new("unshare");
    shell.args([
        "--mount",
        "sh",
        "-c",
        script,
        env!("CARGO_BIN_EXE_swarmlet"),
    ]);
    Ran::of(shell.current_dir(sandbox.path("")))
        .exits(3)
        .complains(&["disk/a", "No space left"]);
    let found = format!("Found {} of 60", sandbox.recorded("moved"));
    sandbox
        .sweep("--seeds 60 --out moved")
        .exits(0)
        .complains(&[&found]);
    sandbox.assert_same_sweep("whole", "moved");
}
