//! `run --out`.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{FACILITY, MWIS, ROW, Sandbox, TREASURE};

const FILES: [&str; 6] = [
    "recording.json.gz",
    "report.html",
    "result.json",
    "robots.csv",
    "rounds.csv",
    "scenario.toml",
];

/// One column of a table whose fields need no quotes.
fn column<'a>(table: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = table.lines().map(|line| line.split(','));
    let index = rows
        .next()
        .unwrap()
        .position(|title| title == name)
        .expect(name);
    rows.map(|mut row| row.nth(index).unwrap()).collect()
}

fn total(table: &str, name: &str) -> f64 {
    column(table, name)
        .iter()
        .map(|field| field.parse::<f64>().unwrap())
        .sum()
}

#[test]
fn the_files_agree_with_the_result() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let result = sandbox.run("--json --out deep/out").solved();
    assert_eq!(sandbox.list("deep/out"), FILES);
    let stored: Value = serde_json::from_str(&sandbox.read("deep/out/result.json")).unwrap();
    assert_eq!(stored, result);

    let rounds = sandbox.read("deep/out/rounds.csv");
    assert_eq!(result["rounds_run"], column(&rounds, "round").len());
    assert_eq!(result["messages"]["bytes"], total(&rounds, "bytes"));

    let robots = sandbox.read("deep/out/robots.csv");
    let open = result["solution"]["open"].as_array().unwrap();
    assert!(
        column(&robots, "partner")
            .iter()
            .all(|&server| open.contains(&server.into()))
    );
    let cost = open.len() as f64 + total(&robots, "distance");
    assert!((cost - result["oracle"]["objective"].as_f64().unwrap()).abs() < 1e-9);
}

#[test]
fn robots_csv_says_who_goes_where() {
    let sandbox = Sandbox::with_robots(TREASURE, "id,x,y\nr1,0,0\nr2,50,0\n");
    sandbox.write("sites.csv", "id,x,y\ngold,0,0.5\nlead,20,0\n");
    sandbox
        .run("--set treasures.file=sites.csv --out out")
        .exits(0);
    let expected = "id,kind,role,partner,distance,x,y\n\
        r1,robot,assigned,gold,0.5,0.0,0.0\n\
        r2,robot,idle,,,50.0,0.0\n\
        gold,treasure,claimed,,,0.0,0.5\n\
        lead,treasure,unclaimed,,,20.0,0.0\n";
    assert_eq!(sandbox.read("out/robots.csv"), expected);
}

#[test]
fn the_resolved_scenario_reruns_to_the_same_result() {
    let sandboxes = [
        Sandbox::with_random_robots(TREASURE),
        Sandbox::with_robots(MWIS, ROW),
    ];
    for sandbox in sandboxes {
        let first = sandbox
            .run("--json --out out --set seed=99 --set schedule.mode=async")
            .solved();
        let again = Sandbox::new()
            .run_file(&sandbox.path("out/scenario.toml"), "--json")
            .solved();
        assert_eq!(again, first);
    }
}

#[test]
fn a_later_run_replaces_an_earlier_one() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.run("--out out").exits(0);
    sandbox.run("--out out --set seed=4242").exits(0);
    assert!(sandbox.read("out/result.json").contains("4242"));
    assert_eq!(sandbox.list("out"), FILES);
}

#[test]
fn a_runs_own_input_is_never_overwritten() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.write("rounds.csv", ROW);
    sandbox
        .run("--set robots.file=rounds.csv --out out/..")
        .refuses(&["rounds.csv", "input"]);
    assert_eq!(sandbox.read("rounds.csv"), ROW);

    sandbox.run("--out out").exits(0);
    let rerun = sandbox.run_file(Path::new("out/scenario.toml"), "--out out");
    rerun.refuses(&["scenario.toml", "input"]);
}

#[test]
fn a_users_other_files_are_not_overwritten() {
    for name in ["robots.csv", "scenario.toml"] {
        let sandbox = Sandbox::with_robots(MWIS, ROW);
        sandbox.write(name, ROW);
        sandbox.run("--out .").refuses(&[name, "--out"]);
        assert_eq!(sandbox.read(name), ROW);
    }
}

#[test]
fn an_unusable_folder_is_refused_before_the_run() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox
        .run("--out fleet.csv/out")
        .refuses(&["fleet.csv/out", "cannot write"]);
    fs::create_dir_all(sandbox.path("out/result.json")).unwrap();
    sandbox.run("--out out").refuses(&["result.json"]);
}

#[test]
fn names_do_not_become_formulas() {
    let sandbox = Sandbox::with_robots(FACILITY, "id,x,y\n=1+1,0,0\n@A1,9,0\n");
    sandbox.run("--out out").exits(0);
    let robots = sandbox.read("out/robots.csv");
    assert_eq!(column(&robots, "id"), ["'=1+1", "'@A1"]);
    assert_eq!(column(&robots, "partner"), ["'=1+1", "'@A1"]);
}
