//! What each release stored or shipped still works.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::background::Running;
use crate::support::{MWIS, Ran, Sandbox, files_in, project};

/// One folder for each released commit, and named after it.
fn releases() -> Vec<PathBuf> {
    let entries = fs::read_dir(project("../shared/released")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let folders: Vec<_> = paths.filter(|path| path.is_dir()).collect();
    assert!(!folders.is_empty());
    folders
}

fn copy_of(folder: &Path) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("out")).unwrap();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        fs::write(
            sandbox.path("out").join(entry.file_name()),
            fs::read(entry.path()).unwrap(),
        )
        .unwrap();
    }
    sandbox
}

/// Asserts that `new` has every field of `old`, with the same value.
fn assert_keeps(old: &Value, new: &Value, place: &str) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) if !place.ends_with(".solution") => {
            for (field, value) in old {
                let place = format!("{place}.{field}");
                assert_keeps(value, new.get(field).expect(&place), &place);
            }
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter()
                .zip(new)
                .for_each(|(old, new)| assert_keeps(old, new, place));
        }
        _ => assert_eq!(old, new, "{place}"),
    }
}

/// A tighter bound is no break. The oracle's own tests hold that it is still true.
fn accept_a_tighter_bound(old: &mut Value, new: &Value) {
    let gap = |result: &Value| Some((result["oracle"]["ratio"].as_f64()? - 1.0).abs());
    if gap(new).is_some() && gap(new) < gap(old) {
        for field in ["bound", "exact", "ratio"] {
            old["oracle"][field] = new["oracle"][field].clone();
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn released_scenarios_keep_their_results() {
    for release in releases() {
        for scenario in files_in(&release.join("scenarios"), "toml") {
            let name = scenario.file_stem().unwrap().to_str().unwrap();
            let stored = fs::read(release.join(format!("results/{name}.json"))).unwrap();
            let mut old: Value = serde_json::from_slice(&stored).unwrap();
            let new = Sandbox::new().run_file(&scenario, "--json").json();
            accept_a_tighter_bound(&mut old, &new);
            assert_keeps(&old, &new, name);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_released_run_gets_its_page_and_runs_again_from_its_own_scenario() {
    for release in releases() {
        let sandbox = copy_of(&release.join("run"));
        sandbox.swarmlet(&["report", "out"]).exits(0);
        let old: Value = serde_json::from_str(&sandbox.read("out/result.json")).unwrap();
        let page = sandbox.read("out/report.html");
        assert!(
            page.contains(old["digest"].as_str().unwrap()) && page.contains(r#""mark":"chosen""#)
        );

        let again = sandbox.run_file(&sandbox.path("out/scenario.toml"), "--json --out again");
        assert_eq!(again.json()["digest"], old["digest"]);
        for table in ["robots.csv", "rounds.csv"] {
            assert_keeps_columns(
                &sandbox.read(&format!("out/{table}")),
                &sandbox.read(&format!("again/{table}")),
            );
        }
    }
}

/// Asserts that a table has every row and column of an older one, with the same values.
fn assert_keeps_columns(old: &str, new: &str) {
    let rows = |text: &str| -> Value {
        let mut table = csv::Reader::from_reader(text.as_bytes());
        let names = table.headers().unwrap().clone();
        let row = |record: csv::Result<csv::StringRecord>| {
            Value::from_iter(names.iter().zip(&record.unwrap()))
        };
        table.records().map(row).collect()
    };
    assert_keeps(&rows(old), &rows(new), "table");
}

#[test]
#[ignore = "needs ../shared"]
fn a_released_sweep_gets_its_page_and_is_finished_with_the_same_rows() {
    for release in releases() {
        let sandbox = copy_of(&release.join("sweep"));
        sandbox.swarmlet(&["report", "out"]).exits(0);
        assert!(sandbox.read("out/report.html").contains("network.loss"));

        let tables = || ["out/runs.csv", "out/summary.csv"].map(|name| sandbox.read(name));
        let (old, journal) = (tables(), sandbox.read("out/journal.jsonl"));
        sandbox.write("out/journal.jsonl", &journal[..journal.len() * 2 / 5]);
        let mut sweep = sandbox.command(&[
            "sweep",
            "--vary",
            "network.loss=0,0.2",
            "--seeds",
            "3",
            "--out",
            "out",
        ]);
        let resumed = Ran::of(sweep.arg(release.join("scenarios/mwis-refined-async.toml")));
        resumed.exits(0).complains(&["Found 2 of 6"]);
        old.iter()
            .zip(tables())
            .for_each(|(old, new)| assert_keeps_columns(old, &new));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn a_released_sweep_is_extended_and_keeps_its_runs() {
    for release in releases() {
        let sandbox = copy_of(&release.join("sweep"));
        let journal = sandbox.read("out/journal.jsonl");
        let sweep = |out| {
            let options = ["--vary", "network.loss=0,0.2", "--seeds", "4", "--out", out];
            let mut command = sandbox.command(&["sweep"]);
            let scenario = release.join("scenarios/mwis-refined-async.toml");
            Ran::of(command.arg(scenario).args(options)).exits(0)
        };
        sweep("out").complains(&["Found 6 of 8"]);
        sweep("fresh");
        assert!(sandbox.read("out/journal.jsonl").starts_with(&journal));
        assert_eq!(sandbox.read("out/runs.csv"), sandbox.read("fresh/runs.csv"));
    }
}

fn from_git(release: &Path, file: &str) -> String {
    let commit = release.file_name().unwrap().to_str().unwrap();
    let mut git = Command::new("git");
    git.current_dir(project(""))
        .arg("show")
        .arg(format!("{commit}:{file}"));
    Ran::of(&mut git).exits(0).stdout
}

#[test]
#[ignore = "needs ../shared, the git history and Python 3.10"]
fn a_released_python_agent_still_solves_mwis() {
    for release in releases() {
        let sandbox = Sandbox::with_random_robots(MWIS);
        sandbox.write("agent.py", &from_git(&release, "examples/mwis_agent.py"));
        let (mut hub, address) = sandbox.hub("");
        let mut agent = Running::start(
            Command::new("python3")
                .arg(sandbox.path("agent.py"))
                .arg(address),
        );
        assert_eq!(hub.result(0)["oracle"]["valid"], true);
        agent.exits(0, "");
    }
}

/// The example is compiled and run with the other tests, so it is enough that it is the same.
#[test]
#[ignore = "needs ../shared and the git history"]
fn the_released_rust_example_is_unchanged() {
    const EXAMPLE: &str = "examples/own_protocol.rs";
    for release in releases() {
        assert_eq!(
            from_git(&release, EXAMPLE),
            fs::read_to_string(project(EXAMPLE)).unwrap()
        );
    }
}
