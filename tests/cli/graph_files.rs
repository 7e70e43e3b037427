//! Graphs, matrices and JSON as files of robots.

use crate::support::{Sandbox, project};

#[test]
fn a_file_that_may_hold_edges_or_positions_is_read_as_the_user_says() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", "1 2\n3 1\n4 1\n2 3\n1 5\n4 5\n");
    sandbox
        .run("")
        .refuses(&["fleet.csv, line 1", "robots.holds"]);
    for (holds, robots) in [("edges", 5), ("positions", 6)] {
        let result = sandbox
            .run(&format!("--json --set robots.holds={holds}"))
            .solved();
        assert_eq!(result["robots"], robots);
    }
    let plan = ["plan", "centres", "fleet.csv", "--k", "1", "--json"];
    sandbox.swarmlet(&plan).refuses(&["--holds edges"]);
    let result = sandbox
        .swarmlet(&[&plan[..], &["--holds", "edges"]].concat())
        .exits(0)
        .json();
    assert_eq!(
        (&result["centres"][0], &result["objective"]),
        (&"1".into(), &1.0.into())
    );
}

#[test]
fn a_plan_does_not_take_an_adjacency_matrix_for_distances() {
    let sandbox = Sandbox::with_robots("", "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n");
    let plan = ["plan", "centres", "fleet.csv", "--k", "1", "--json"];
    sandbox.swarmlet(&plan).refuses(&["--holds edges"]);
    let result = sandbox
        .swarmlet(&[&plan[..], &["--holds", "edges"]].concat())
        .exits(0)
        .json();
    assert_eq!(result["objective"], 2.0);
}

#[test]
#[ignore = "needs ../shared"]
fn sample_files_give_their_right_values() {
    // Each pair of ranges lies on both sides of the right distance.
    for (sample, range, robots, weight) in [
        ("dimacs-some-weights", None, 3, 5.0),
        ("edge-list", None, 4, 1.0),
        ("far-on-the-globe", None, 2, 2.0),
        ("far-on-the-globe", Some(16_950_000), 2, 2.0),
        ("far-on-the-globe", Some(17_050_000), 2, 1.0),
        ("geojson", Some(111), 2, 2.0),
        ("geojson", Some(112), 2, 1.0),
        ("json-robots", None, 2, 2.0),
        ("matrix-market", None, 4, 2.0),
        ("matrix-not-metric", None, 3, 2.0),
        ("matrix-not-metric", Some(99), 3, 2.0),
        ("matrix-not-metric", Some(100), 3, 1.0),
        ("metis-ncon-zero", None, 3, 2.0),
    ] {
        let scenario = project("../shared/inputs").join(sample).join("s.toml");
        let range = range.map_or(String::new(), |range| {
            format!("--set protocol.range={range}")
        });
        let result = Sandbox::new()
            .run_file(&scenario, &format!("--json {range}"))
            .solved();
        assert_eq!(result["robots"], robots, "{sample}");
        let oracle = &result["oracle"];
        assert_eq!(
            [&oracle["objective"], &oracle["bound"]],
            [weight; 2],
            "{sample} {range}"
        );
    }
}
