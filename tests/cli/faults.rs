//! A lossy radio, faults, and recovery.

use crate::support::{BEACON, FACILITY, MWIS, ROW, Sandbox, TREASURE};

const QUICK: &str = "--json --set oracle.bound=false";
const LOSSY: &str = "--set network.loss=0.3 --set network.delay=[0,3]";

/// The option that adds one fault, given as inline TOML without spaces.
fn fault(keys: &str) -> String {
    format!("--set faults=[{{{keys}}}]")
}

#[test]
fn classic_facility_recovers_from_total_corruption_in_every_mode() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let corrupt = fault("round=20,kind='corrupt'");
    for mode in ["sync", "async", "free"] {
        for radio in ["", LOSSY] {
            let options = format!("{QUICK} {radio} {corrupt} --set schedule.mode={mode}");
            let recovery = &sandbox.run(&options).solved()["recoveries"][0];
            assert_eq!(recovery["victims"], 200);
            assert!(recovery["rounds_to_recover"].as_u64() > Some(0));
        }
    }
}

#[test]
fn one_shot_protocols_reach_the_same_solution_on_a_lossy_radio() {
    for protocol in [MWIS, TREASURE] {
        let sandbox = Sandbox::with_random_robots(protocol);
        let lossy = sandbox.run(&format!("{QUICK} {LOSSY}")).solved();
        assert!(lossy["messages"]["dropped"].as_u64() > Some(0));
        assert_eq!(lossy["solution"], sandbox.run(QUICK).solved()["solution"]);
    }
}

#[test]
fn a_lossy_run_is_the_same_on_any_threads_and_from_its_resolved_scenario() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let crash = fault("round=9,kind='crash',ball={centre=[5,5],radius=2}");
    let radio = "--set network.burst={enter=0.05,leave=0.5} --set network.fading.loss=0.1";
    let options = format!("{QUICK} {LOSSY} {radio} {crash}");
    let first = sandbox.run(&format!("{options} --threads 1")).solved();
    for more in ["--threads 2", "--threads 8 --out out"] {
        assert_eq!(sandbox.run(&format!("{options} {more}")).solved(), first);
    }
    let rerun = sandbox.run_file("out/scenario.toml".as_ref(), "--json");
    assert_eq!(rerun.solved(), first);
}

#[test]
fn a_radio_that_loses_everything_is_no_success() {
    for protocol in [FACILITY, MWIS, TREASURE, BEACON] {
        Sandbox::with_random_robots(protocol)
            .run("--engine batch --set oracle.bound=false --set network.loss=1 --set schedule.max_rounds=30")
            .exits(1)
            .prints(&["No message arrived"]);
    }
}

#[test]
fn a_swarm_may_crash_entirely() {
    for protocol in [FACILITY, MWIS, TREASURE, BEACON] {
        let sandbox = Sandbox::with_random_robots(protocol);
        let options = format!("--out out {}", fault("round=3,kind='crash',fraction=1"));
        sandbox
            .run(&options)
            .exits(0)
            .prints(&["0 robots", "crash"]);
        assert_eq!(
            sandbox.read("out/robots.csv").matches("absent").count(),
            200
        );
    }
}

#[test]
fn rounds_are_checked_as_often_as_asked() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let options = "--out out --set schedule.rounds=40 --set oracle.check_every=20";
    let crash = fault("round=30,kind='crash',ids=['west']");
    sandbox.run(&format!("{options} {crash}")).exits(0);
    let table = sandbox.read("out/rounds.csv");
    let rows: Vec<_> = table.lines().filter(|row| !row.ends_with(",,,,")).collect();
    assert_eq!(rows.len(), 3, "{table}");
    assert!(rows[0].ends_with(",valid,objective,bound,ratio"));
    assert!(rows[1].ends_with(",true,10.0,10.0,1.0"), "{table}");
    assert!(rows[2].ends_with(",true,5.0,5.0,1.0"), "{table}");
}

#[test]
fn a_fault_that_cannot_work_is_refused() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    for (keys, words) in [
        (
            "round=10001,kind='crash',fraction=1",
            ["faults.0.round", "schedule.max_rounds"],
        ),
        (
            "round=1,kind='crash',ids=['wesst']",
            ["faults.0.ids", "\"west\""],
        ),
        ("round=1,kind='crash'", ["faults.0.kind", "fraction"]),
        (
            "round=1,kind='crash',ids=['mid'],fraction=1",
            ["faults.0.ids", "faults.0.fraction"],
        ),
        (
            "round=1,kind='crash',box=[[0],[1]]",
            ["faults.0.box", "2 coordinates"],
        ),
        ("round=1,kind='heal'", ["faults.0.kind", "partition"]),
        ("round=1,kind='corrupt'", ["protocol.variant", "one-shot"]),
        ("round=1,kind='corrupt'", ["classic", "\"refined\""]),
        (
            "round=1,kind='join',fraction=0.5",
            ["protocol.variant", "one-shot"],
        ),
        (
            "round=1,kind='restart',fraction=0.5",
            ["protocol.variant", "one-shot"],
        ),
    ] {
        sandbox.run(&fault(keys)).refuses(&words);
    }
}

#[test]
fn a_radio_or_schedule_that_cannot_work_is_refused() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    for (options, words) in [
        ("--set network.loss=30", ["network.loss", "0 to 1"]),
        ("--set network.delay=[3,1]", ["network.delay", "least"]),
        ("--set sensing.noise=0.1", ["sensing.noise", "one-shot"]),
        (
            "--set schedule.mode=free --engine batch",
            ["schedule.mode", "--engine batch"],
        ),
    ] {
        sandbox.run(options).refuses(&words);
    }
}

#[test]
fn motion_is_judged_round_by_round_with_or_without_a_folder() {
    let motion = "--set mobility={model='direction',speed=0.2,until_round=40}";
    Sandbox::with_random_robots(MWIS)
        .run(motion)
        .refuses(&["mobility", "one-shot"]);
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let run = |more: &str| sandbox.run(&format!("--json {motion} {more}")).solved();
    let result = run("");
    assert_eq!(result, run("--out out"));
    assert_eq!(result["motion"]["rounds_checked"], 40);
    assert!(result["motion"]["mean_ratio"].as_f64() >= Some(1.0));
    assert!(run("--set oracle.bound=false")["motion"]["mean_ratio"].is_null());
    assert!(run("--set oracle.check_every=0")["motion"].is_null());
}
