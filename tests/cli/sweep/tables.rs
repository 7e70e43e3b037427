//! What the rows say.

use super::ENDLESS;
use crate::support::{FACILITY, MWIS, ROW, Sandbox};

const GRID: &str = "--vary network.loss=0,0.2 --vary network.delay=[0,0],[0,2] --seeds 2";

#[test]
fn every_row_reruns_alone() {
    let sandbox = Sandbox::for_sweeps();
    sandbox
        .sweep(&format!("{GRID} --out a"))
        .exits(0)
        .prints(&["8 of 8 runs"]);
    assert_eq!(sandbox.column("a/runs.csv", "seed"), ["5", "6"].repeat(4));
    assert_eq!(
        sandbox.column("a/summary.csv", "network.delay"),
        ["[0, 0]", "[0, 2]"].repeat(2)
    );
    for row in sandbox.rows("a/runs.csv") {
        let set = |key: &str| format!("--set {key}={} ", row[key].replace(' ', ""));
        let options = ["network.loss", "network.delay", "seed"].map(set).concat();
        let run = sandbox.run(&format!("{options} --json")).solved();
        assert_eq!(run["digest"], row["digest"]);
        for figure in [
            "/rounds_to_stabilize",
            "/oracle/ratio",
            "/oracle/bound",
            "/messages/bytes",
            "/messages/dropped",
        ] {
            let cell = &row[figure.rsplit('/').next().unwrap()];
            assert_eq!(
                run.pointer(figure).unwrap().as_f64(),
                cell.parse().ok(),
                "{figure}"
            );
        }
    }
    assert!(sandbox.read("a/report.html").contains("network.delay"));
}

#[test]
fn the_threads_change_no_byte() {
    let sandbox = Sandbox::for_sweeps();
    sandbox
        .sweep(&format!("{GRID} --out a --threads 1"))
        .exits(0);
    sandbox
        .sweep(&format!("{GRID} --out b --threads 5"))
        .exits(0);
    sandbox.assert_same_sweep("a", "b");
}

#[test]
fn a_section_is_a_sweep_that_options_amend_and_run_ignores() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep(&format!("{GRID} --out a")).exits(0);
    let base = sandbox.run("--json").solved();
    sandbox.add_to_scenario(
        "[sweep]\nseeds = 2\nvary.network.loss = [0, 0.2]\nvary.'network.delay' = [[0, 0], [0, 2]]",
    );
    sandbox.sweep("--out b").exits(0);
    sandbox.assert_same_sweep("a", "b");
    assert_eq!(
        sandbox.run("--json").complains(&["base case"]).solved(),
        base
    );

    sandbox
        .sweep("--vary network.loss=0.1 --set network.delay=[1,1] --seeds 1 --out c")
        .exits(0);
    assert!(sandbox.read("c/runs.csv").starts_with("network.loss,seed,"));
    assert_eq!(sandbox.column("c/runs.csv", "network.loss"), ["0.1"]);
}

#[test]
fn runs_that_never_stabilized_are_counted_and_censored() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--seeds 9 --out all").exits(0);
    let numbers = |name| -> Vec<u32> {
        let mut cells: Vec<_> = sandbox
            .column("all/runs.csv", name)
            .iter()
            .map(|cell| cell.parse().unwrap())
            .collect();
        cells.sort_unstable();
        cells
    };
    let (lengths, median) = (numbers("rounds_run"), numbers("rounds_to_stabilize")[4]);
    let limit = lengths[5];
    let longer = lengths.iter().filter(|&&length| length > limit).count();
    assert!(longer > 0, "{lengths:?}");

    sandbox
        .sweep(&format!(
            "--seeds 9 --vary schedule.max_rounds=1,{limit} --out cut"
        ))
        .exits(0);
    let summary = |name| sandbox.column("cut/summary.csv", name);
    assert_eq!(summary("runs"), ["9", "9"]);
    assert_eq!(summary("unstable"), ["9", &longer.to_string()]);
    assert_eq!(
        summary("rounds_to_stabilize_median"),
        ["", &median.to_string()]
    );
    assert_eq!(summary("rounds_to_stabilize_p95"), ["", ""]);
    assert_eq!(summary("objective_median")[0], "");
    assert_eq!(summary("robots_median"), ["30", "30"]);
    assert_eq!(
        sandbox.column("cut/runs.csv", "rounds_to_stabilize")[..9],
        [""; 9]
    );
}

#[test]
fn runs_of_fixed_length_under_motion_are_summarized_though_they_never_settle() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    sandbox.add_to_scenario("[mobility]\nmodel = 'direction'\nspeed = 1\n[schedule]\nrounds = 8");
    sandbox
        .sweep("--set robots.count=20 --seeds 3 --out a")
        .exits(0);
    let row = &sandbox.rows("a/summary.csv")[0];
    assert_eq!(
        [
            &row["unstable"],
            &row["rounds_to_stabilize_median"],
            &row["rounds_run_median"]
        ],
        ["3", "", "8"]
    );
    for figure in ["objective", "bytes", "valid_share", "mean_ratio"] {
        assert_ne!(row[&format!("{figure}_ci_high")], "", "{figure}");
    }
}

#[test]
fn the_recovery_figures_are_those_of_the_last_disturbance() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    for round in [20, 50] {
        sandbox.add_to_scenario(&format!(
            "[[faults]]\nround = {round}\nkind = 'crash'\nfraction = 0.4\n"
        ));
    }
    sandbox.sweep("--set oracle.bound=false --out a").exits(0);
    let run = sandbox.run("--set oracle.bound=false --json").solved();
    for figure in ["rounds_to_recover", "robots_changed", "most_changes"] {
        assert_eq!(
            sandbox.column("a/runs.csv", figure),
            [run["recoveries"][1][figure].to_string()]
        );
    }
}

#[test]
fn the_free_schedule_can_be_swept() {
    let sandbox = Sandbox::for_sweeps();
    sandbox
        .sweep(&format!("{ENDLESS} --set schedule.rounds=3 --out a"))
        .exits(0);
    assert_eq!(sandbox.column("a/runs.csv", "rounds_run"), ["3"]);
}

#[test]
fn a_value_that_looks_like_a_formula_stays_text() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.write("=1,2.csv", ROW);
    sandbox
        .sweep("--vary robots.file=fleet.csv,'=1,2.csv' --out a")
        .exits(0);
    for table in ["a/runs.csv", "a/summary.csv"] {
        assert_eq!(
            sandbox.column(table, "robots.file"),
            ["fleet.csv", "'=1,2.csv"]
        );
    }
}
