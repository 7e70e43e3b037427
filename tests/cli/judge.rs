//! `swarmlet judge`, on logs that the tests write.

use serde_json::{Value, json};

use crate::support::{BEACON, ROW, Ran, Sandbox};

const MESH: &str = "name = 'mwis'\n[network]\nrange = 1.0";
const ENDS: &str = r#"{"id": "west", "output": false}
{"id": "east", "output": true}

{"id": "west", "output": true, "note": "any other field"}
"#;

fn judge(protocol: &str, logs: &[&str], options: &str) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with_robots(protocol, ROW);
    let mut names = String::new();
    for (number, log) in logs.iter().enumerate() {
        sandbox.write(&format!("{number}.log"), log);
        names += &format!("{number}.log ");
    }
    let ran = sandbox.on_swarm("judge", &(names + options));
    (sandbox, ran)
}

#[test]
fn the_result_is_a_runs_with_null_for_all_that_logs_cannot_tell() {
    let mid = r#"{"id": "mid", "output": false}"#;
    let (sandbox, ran) = judge(MESH, &[ENDS, mid], "--json --out out");
    let (judged, mut run) = (ran.exits(0).json(), sandbox.run("--json").solved());
    let unknown = "mode stabilized interrupted rounds_to_stabilize rounds_run messages \
                   longest_range longest_sensed recoveries digest";
    for field in unknown.split_whitespace() {
        assert!(!run[field].take().is_null(), "{field}");
    }
    run["absent"] = json!([]);
    assert_eq!(judged, run);

    let saved: Value = serde_json::from_str(&sandbox.read("out/result.json")).unwrap();
    assert_eq!(saved, judged);
    assert_eq!(sandbox.read("out/rounds.csv").lines().count(), 1);
    assert!(
        sandbox
            .read("out/robots.csv")
            .contains("west,robot,selected")
    );
    let page = sandbox.read("out/report.html");
    assert!(page.contains(r#"["weight","10"]"#) && page.contains(r#""run":null"#));
    sandbox.swarmlet(&["report", "out"]).exits(0);
    assert_eq!(sandbox.read("out/report.html"), page);
}

#[test]
fn a_robot_without_a_log_is_absent_and_named() {
    let (sandbox, ran) = judge(MESH, &[ENDS, ""], "--out out");
    let absent = "Absent, for lack of a log: mid.";
    let ran = ran.exits(0).prints(&["logs of 2 nodes", "optimal", absent]);
    assert!(!ran.stdout.contains("rounds") && !ran.stdout.contains("messages"));
    assert!(sandbox.read("out/robots.csv").contains("mid,robot,absent"));
    assert!(sandbox.read("out/report.html").contains(absent));
}

#[test]
fn a_robot_is_judged_where_and_as_its_last_line_says() {
    let near = r#"{"id": "mid", "output": true}"#;
    let far = r#"{"id": "mid", "output": true, "position": [1, 5], "attributes": {"weight": 7}}"#;
    judge(MESH, &[ENDS, near, far], "")
        .1
        .exits(0)
        .prints(&["17 (valid)"]);
    judge(MESH, &[ENDS, far, near], "")
        .1
        .exits(1)
        .prints(&["Not valid", "mid, west"]);
}

#[test]
fn between_files_the_time_counts_and_within_one_the_order() {
    let line = |output, time| format!("{}\n", json!({"id": "mid", "output": output, "time": time}));
    let (early, late) = (line(true, 1), line(false, 2));
    judge(MESH, &[ENDS, &late, &early], "").1.exits(0);
    judge(MESH, &[ENDS, &(late + &early)], "").1.exits(1);
}

#[test]
fn ids_are_names_and_a_group_may_follow_one_that_is_absent() {
    let follows = |id, leader| json!({"id": id, "output": leader}).to_string();
    let (mid, west) = (follows("mid", "east"), follows("west", "east"));
    judge(BEACON, &[&mid, &west], "").1.exits(0);
    let all = ["east", "mid", "west"].map(|id| follows(id, "mid"));
    judge(BEACON, &all.each_ref().map(String::as_str), "")
        .1
        .exits(1);
}

#[test]
fn a_last_line_that_is_cut_off_is_ignored() {
    let cut = format!(r#"{ENDS}{{"id": "mid", "output": tr"#);
    judge(MESH, &[&cut], "")
        .1
        .exits(0)
        .complains(&["0.log", "cut off"]);
}

#[test]
fn a_bad_log_is_refused_with_its_file_and_line() {
    for (line, cause) in [
        ("Node mid listens", "not JSON"),
        (r#"{"output": true}"#, "no `id`"),
        (r#"{"id": "mid"}"#, "no `output`"),
        (r#"{"id": "north", "output": true}"#, "no robot \"north\""),
        (r#"{"id": "mid", "output": 3}"#, "no decision of mwis"),
        (
            r#"{"id": "mid", "output": true, "position": [1]}"#,
            "[x, y]",
        ),
        (
            r#"{"id": "mid", "output": true, "program": "greedy"}"#,
            "another program",
        ),
    ] {
        let (_, ran) = judge(MESH, &[ENDS, &format!("\n{line}\n")], "");
        ran.refuses(&["1.log, line 2", cause]);
    }
    judge(MESH, &[""], "").1.refuses(&["no decision"]);
    judge(MESH, &[ENDS], "lost.log")
        .1
        .refuses(&["lost.log", "cannot be read"]);
}
