//! Raising the number of seeds.

use serde_json::{Value, json};

use super::folder::finished;
use crate::support::Sandbox;

fn options(seeds: usize, out: &str) -> String {
    format!("-v --vary network.loss=0,0.1,0.2 --seeds {seeds} --out {out}")
}

fn manifest(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.read("a/sweep.json")).unwrap()
}

#[test]
fn more_seeds_run_only_what_is_new_and_give_the_tables_of_one_sweep() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep(&options(6, "whole")).exits(0);
    for (seeds, new_runs, format, level) in
        [(2, 6, 1, 50), (3, 3, 2, 75), (6, 9, 2, 95), (6, 0, 2, 95)]
    {
        let sweep = sandbox.sweep(&options(seeds, "a")).exits(0);
        assert_eq!(finished(&sweep.stderr).len(), new_runs);
        sweep.prints(&[&format!("with {level}% confidence")]);
        assert_eq!(manifest(&sandbox)["format"], format);
    }
    assert_eq!(manifest(&sandbox)["seed_counts"], json!([2, 3, 6]));
    sandbox.assert_same_tables("whole", "a");
}

#[test]
fn the_scenarios_own_seeds_extend_it_too() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep("--out a").exits(0);
    sandbox.add_to_scenario("[sweep]\nseeds = 2");
    sandbox
        .sweep("--out a")
        .exits(0)
        .complains(&["Found 1 of 2"]);
}

/// The manifest changes in one step and the journal only grows, so these are all that a kill leaves.
#[test]
fn an_extension_that_is_killed_at_any_point_loses_nothing() {
    let sandbox = Sandbox::for_sweeps();
    sandbox.sweep(&options(3, "whole")).exits(0);
    let [(first, _), (second, journal)] = [1, 2].map(|seeds| {
        sandbox.sweep(&options(seeds, "a")).exits(0);
        (
            sandbox.read("a/sweep.json"),
            sandbox.read("a/journal.jsonl"),
        )
    });
    let states = (2..=3).map(|runs| (&first, runs));
    for (manifest, runs) in states.chain((2..=6).map(|runs| (&second, runs))) {
        let kept: String = journal.split_inclusive('\n').take(runs).collect();
        sandbox.write("a/sweep.json", manifest);
        sandbox.write("a/journal.jsonl", &format!("{kept}{{\"run\":"));
        sandbox.swarmlet(&["report", "a"]).exits(0);
        let sweep = sandbox.sweep(&options(3, "a")).exits(0);
        assert_eq!(finished(&sweep.stderr).len(), 9 - runs);
        sandbox.assert_same_tables("whole", "a");
    }
}

#[test]
fn fewer_seeds_another_scenario_or_a_damaged_manifest_change_nothing() {
    let sandbox = Sandbox::for_sweeps();
    for seeds in [1, 2] {
        sandbox.sweep(&options(seeds, "a")).exits(0);
    }
    let (good, journal) = (manifest(&sandbox), sandbox.read("a/journal.jsonl"));
    sandbox
        .sweep(&options(1, "a"))
        .refuses(&["--seeds 2 or more"]);
    sandbox
        .sweep(&options(3, "a --set robots.count=9"))
        .refuses(&["scenario"]);
    assert_eq!(manifest(&sandbox), good);
    for (field, value) in [
        ("format", json!(3)),
        ("seed_counts", json!([])),
        ("seed_counts", json!([2, 1])),
        ("seed_counts", json!([1, u64::MAX])),
    ] {
        let mut bad = good.clone();
        bad[field] = value;
        sandbox.write("a/sweep.json", &bad.to_string());
        sandbox.sweep(&options(3, "a")).refuses(&["another format"]);
    }
    assert_eq!(sandbox.read("a/journal.jsonl"), journal);
}
