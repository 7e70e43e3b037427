//! Other people's files and independently proven optima, from `../shared`.

use std::fs;

use serde_json::Value;

use crate::support::{FACILITY, Sandbox, files_in, project};

const MODES: [&str; 2] = ["--set schedule.mode=sync", "--set schedule.mode=async"];
const ON_EDGES: &str = "name = 'mwis'\nvariant = 'classic'";

fn solve(protocol: &str, file: &str, options: &str) -> Value {
    let (sandbox, file) = (Sandbox::new(), project("../shared/data").join(file));
    sandbox.write(
        "swarm.toml",
        &format!("[robots]\nfile = {file:?}\n[protocol]\n{protocol}\n"),
    );
    sandbox.run(&format!("--json {options}")).solved()
}

/// Asserts that neither the bound nor the solution contradicts a known optimum.
#[track_caller]
fn assert_consistent(result: &Value, optimum: f64, name: &str) {
    // The optima have six decimals.
    const SLACK: f64 = 2e-6;
    let oracle = &result["oracle"];
    let better = if result["protocol"] == "facility" {
        -1.0
    } else {
        1.0
    };
    let lead = |field: &str| better * (oracle[field].as_f64().unwrap() - optimum);
    assert!(lead("bound") >= -SLACK, "{name}: {oracle}");
    assert!(
        oracle["exact"] == false || lead("bound") <= SLACK,
        "{name}: {oracle}"
    );
    let travels_farther = result["protocol"] == "treasure" && result["variant"] == "classic";
    assert!(
        travels_farther || lead("objective") <= SLACK,
        "{name}: {oracle}"
    );
}

#[test]
#[ignore = "needs ../shared"]
fn facility_runs_on_real_positions() {
    for (file, cost, robots) in [
        ("positions/mote_locs.txt", 20, 54),
        ("positions/velib-emplacement-des-stations.csv", 2000, 1468),
        ("tsplib/usa13509.tsp", 10_000, 13_509),
    ] {
        let result = solve(FACILITY, file, &format!("--set robots.cost={cost}"));
        assert_eq!(result["robots"], robots);
        let ratio = result["oracle"]["ratio"].as_f64().unwrap();
        assert!((1.0..=17.0).contains(&ratio), "{file}: {ratio}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn mwis_runs_on_real_graphs() {
    for (file, optimum) in [
        ("chesapeake.gph", Some(17.0)),
        ("es60fst02.gph", Some(88.0)),
        ("sloane_1dc_64.gph", Some(10.0)),
        ("C125-9.gph", Some(34.0)),
        ("frb30-15-1.mis", Some(30.0)),
        ("Grids_12.mwvc", None),
        ("weight_nodes.graph", None),
    ] {
        let result = solve(ON_EDGES, &format!("graphs/{file}"), "");
        assert!(
            result["oracle"]["objective"].as_f64().unwrap() > 0.0,
            "{file}"
        );
        if let Some(optimum) = optimum {
            assert_consistent(&result, optimum, file);
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_reference_is_solved_in_both_schedules_and_no_bound_contradicts_its_optimum() {
    let folder = project("../shared/reference");
    let optima = fs::read_to_string(folder.join("optima.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = optima
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect())
        .collect();
    assert_eq!(rows.len(), files_in(&folder, "toml").len());
    for row in rows {
        let (name, optimum) = (row[0], row[2].parse().unwrap());
        for mode in MODES {
            let options = format!("--json --set protocol.variant=classic {mode}");
            let result = Sandbox::new()
                .run_file(&folder.join(name), &options)
                .solved();
            assert_consistent(&result, optimum, name);
            assert!(
                !name.contains("-small") || result["oracle"]["exact"] == true,
                "{name}"
            );
        }
    }
}
