//! The report's files. `tests/browser` drives the pages themselves.

use std::fs::{self, File};
use std::io::Write;

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use crate::support::{BEACON, FACILITY, MWIS, ROW, Sandbox};

const RECORDING: &str = "out/recording.json.gz";

fn recording(sandbox: &Sandbox) -> Value {
    let file = File::open(sandbox.path(RECORDING)).unwrap();
    serde_json::from_reader(std::io::BufReader::new(GzDecoder::new(file))).unwrap()
}

fn store(sandbox: &Sandbox, recording: &Value) {
    let file = File::create(sandbox.path(RECORDING)).unwrap();
    let mut packer = GzEncoder::new(file, Default::default());
    packer.write_all(recording.to_string().as_bytes()).unwrap();
}

#[test]
fn the_recording_alone_rebuilds_the_same_page() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    sandbox.run("--out out").exits(0);
    fs::create_dir(sandbox.path("copy")).unwrap();
    fs::copy(
        sandbox.path(RECORDING),
        sandbox.path("copy/recording.json.gz"),
    )
    .unwrap();
    sandbox
        .swarmlet(&["report", "copy"])
        .exits(0)
        .prints(&["report.html"]);
    assert!(sandbox.read("copy/report.html") == sandbox.read("out/report.html"));
}

#[test]
fn every_engine_makes_the_same_recording() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let [actors, batch, tcp] = ["actors", "batch", "tcp"].map(|engine| {
        sandbox
            .run(&format!("--engine {engine} --out out"))
            .exits(0);
        recording(&sandbox)
    });
    assert!(actors == batch && batch == tcp);
}

#[test]
fn a_large_swarm_is_recorded_in_part() {
    let sandbox = Sandbox::with_random_robots(BEACON);
    let large = "--set robots.count=21000 --set robots.size=[300,300] --set schedule.rounds=1";
    sandbox
        .run(&format!("{large} --engine batch --out out"))
        .exits(0);
    let map = &recording(&sandbox)["map"];
    assert_eq!(map["total"], 21_000);
    assert_eq!(map["names"].as_array().unwrap().len(), 20_000);
}

#[test]
fn a_damaged_or_later_recording_is_refused_and_the_page_is_kept() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.run("--out out").exits(0);
    let (page, mut stored) = (sandbox.read("out/report.html"), recording(&sandbox));
    let refuses = |words: &[&str]| sandbox.swarmlet(&["report", "out"]).refuses(words);

    stored["map"]["names"] = json!([]);
    store(&sandbox, &stored);
    refuses(&["recording.json.gz", "damaged"]);
    store(&sandbox, &json!({"format": 2}));
    refuses(&["format 2", "later"]);
    sandbox.write(RECORDING, "cut");
    refuses(&["recording.json.gz", "damaged"]);
    fs::remove_file(sandbox.path(RECORDING)).unwrap();
    refuses(&["neither"]);
    sandbox.write("out/sweep.json", r#"{"format": 1}"#);
    sandbox.write("out/summary.csv", "runs,unstable,invalid\n1,x,0\n");
    refuses(&["summary.csv", "line 2"]);
    assert!(sandbox.read("out/report.html") == page);
}

#[test]
fn a_users_own_page_is_not_replaced() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    sandbox.run("--out out").exits(0);
    sandbox.write("out/report.html", "mine");
    sandbox.run("--out out").refuses(&["report.html"]);
    sandbox
        .swarmlet(&["report", "out"])
        .refuses(&["report.html"]);
    assert_eq!(sandbox.read("out/report.html"), "mine");
}
