mod sumo;
mod tables;

use std::path::Path;

use super::Trace;
use crate::{ReadOptions, Result};

fn read(text: &str) -> Result<Trace> {
    read_with(text, ReadOptions::default())
}

fn read_with(text: &str, options: ReadOptions) -> Result<Trace> {
    let options = &ReadOptions {
        section: "mobility",
        ..options
    };
    let file = tempfile::NamedTempFile::with_suffix(".trace").unwrap();
    std::fs::write(&file, text).unwrap();
    Trace::read(file.path(), options)
}

#[track_caller]
fn load(text: &str) -> Trace {
    read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

#[track_caller]
fn assert_refused(text: &str, expected: &str) {
    let error = read(text).expect_err(text).to_string();
    assert!(error.contains(expected), "{text:?}: {error}");
}

fn names(trace: &Trace) -> Vec<&str> {
    trace.robots.iter().map(|(name, _)| name.as_str()).collect()
}

fn place(trace: &Trace, time: f64) -> [f64; 3] {
    trace.robots[0].1.place_at(time).unwrap()
}

#[test]
fn every_format_gives_the_same_way() {
    for text in [
        "$node_(0) set X_ 1.5\n$node_(0) set Y_ 2\n$god_ set-dist 0 1 2\n$ns_ at 0 \"$node_(0) setdest 5.5 2 1\"",
        "0 1.5 2 4 5.5 2",
        "#3D\n0 1.5 2 0 4 5.5 2 0",
        "0 4 0 9 0 9\n0 0 1.5 2\n4 0 5.5 2",
        "4\t0.0\t5.5\t2\n0\t0.0\t1.5\t2",
        "0, 0, 1.5, 2\n4, 0, 5.5, 2",
        "Walk\nID;Time (s);x;y;note\n0;0;1,5;2;a\n0;4;5,5;2;",
        "<f><timestep time='0'><person id='0' x='1.5' y='2'/></timestep><timestep time='4'><person id='0' x='5.5' y='2'/></timestep></f>",
    ] {
        let trace = read(text).unwrap();
        assert_eq!(trace.robots[0].0, "0", "{text}");
        let way = [1.5, 2.5, 5.5, 5.5].map(|x| [x, 2.0, 0.0]);
        assert_eq!(
            [0.0, 1.0, 4.0, 99.0].map(|time| place(&trace, time)),
            way,
            "{text}"
        );
    }
}

#[test]
fn an_ns2_command_interrupts_the_one_before_it_in_time() {
    let trace = read(
        r#"$ns_ at 2 "$node_(0) setdest 2 3 1"
        $ns_ at 0 "$node_(0) setdest 10 0 1"
        $ns_ at 8 "$node_(0) set X_ 7"
        $node_(0) set X_ 0
        $node_(0) set Y_ 0"#,
    )
    .unwrap();
    let way = [
        [2.0, 0.0, 0.0],
        [2.0, 1.0, 0.0],
        [2.0, 3.0, 0.0],
        [7.0, 3.0, 0.0],
    ];
    assert_eq!([2.0, 3.0, 7.5, 8.0].map(|time| place(&trace, time)), way);
}

#[test]
fn an_ns2_jump_keeps_the_velocity() {
    let trace = load(
        r#"$node_(0) set X_ 0
        $node_(0) set Y_ 0
        $ns_ at 0 "$node_(0) setdest 8 0 2"
        $ns_ at 1 "$node_(0) set Y_ 5"
        $ns_ at 2 "$node_(0) set X_ 14""#,
    );
    let way = [[3.0, 5.0, 0.0], [16.0, 5.0, 0.0], [18.0, 5.0, 0.0]];
    assert_eq!([1.5, 3.0, 9.0].map(|time| place(&trace, time)), way);
}

#[test]
fn an_ns2_destination_may_have_a_height() {
    let start = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n$ns_ at 0 \"$node_(0) setdest";
    let trace = load(&format!("{start} 0 6 8 5\""));
    assert_eq!(
        [1.0, 2.0].map(|time| place(&trace, time)),
        [[0.0, 3.0, 4.0], [0.0, 6.0, 8.0]]
    );
    assert_refused(&format!("{start} 0 6 8 5 1\""), "no ns-2 movement command");
}

#[test]
fn only_robots_sampled_at_the_end_stay() {
    let mut trace = read("0.1 a 0 0\n0.2 a 0 0\n0.2 b 1 1\n0.3 b 1 1").unwrap();
    trace.limit_visits();
    assert_eq!(trace.step, 0.1);
    assert_eq!(trace.robots[0].1.visits, Some(vec![0.1..=0.2]));
    assert_eq!(trace.robots[1].1.visits, Some(vec![0.2..=f64::INFINITY]));
}

#[test]
fn declared_degrees_become_metres() {
    let trace = read(
        r#"<!-- <fcd-output.geo value="true"/> --><f><timestep time="0">
        <vehicle id="a" x="13" y="52"/><vehicle id="b" x="13" y="52.001"/></timestep></f>"#,
    )
    .unwrap();
    assert!((place(&trace, 0.0)[1] + 55.6).abs() < 0.1);
}

#[test]
fn a_damaged_trace_fails_with_its_line() {
    for (text, cause) in [
        ("0 1 2 3\n1 1 NaN 3", "not a number"),
        ("0 1 2 3\n1 1 2", "y is empty"),
        ("0 1 2 3\n0 1 2 4", "elsewhere"),
        ("0 1 1 5 2 2\n0 1 1 5 2", "cut off"),
        (
            "$node_(0) set X_ 1\n$ns_ at 1 \"$node_(0) setdest 1 2 3",
            "cut off",
        ),
        ("<f>\n<timestep time='0'>", "cut off"),
    ] {
        let error = read(text).unwrap_err().to_string();
        assert!(
            error.contains(cause) && (error.contains(".trace:2") || error.contains("line 2")),
            "{error}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_traces_load_and_two_forms_of_one_agree() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data/traces");
    let load = |name: &Path| Trace::read(&folder.join(name), &ReadOptions::default()).unwrap();
    for entry in folder.read_dir().unwrap() {
        let [first, last] = load(&entry.unwrap().path()).span();
        assert!(first < last);
    }
    let [bonn, ns2] =
        ["rwp_10.movements.gz", "rwp_10.ns_movements"].map(|name| load(name.as_ref()));
    assert_eq!((bonn.robots.len(), ns2.robots.len()), (10, 10));
    for ((_, bonn), (_, ns2)) in bonn.robots.iter().zip(&ns2.robots) {
        for time in (0..=600).map(f64::from) {
            let [a, b] = [bonn, ns2].map(|track| track.place_at(time).unwrap());
            // BonnMotion's export adds a margin of 10 metres.
            assert!((a[0] + 10.0 - b[0]).hypot(a[1] + 10.0 - b[1]) < 1e-6);
        }
    }
}
