//! Other people's files and independently proven optima, from `../shared`.

use std::fs;

use serde_json::Value;

use crate::support::{FACILITY, Sandbox, files_in, project};

const ON_EDGES: &str = "name = 'mwis'\nvariant = 'classic'";

fn solve(protocol: &str, file: &str, options: &str) -> Value {
    let (sandbox, file) = (Sandbox::new(), project("../shared/data").join(file));
    sandbox.write(
        "swarm.toml",
        &format!("[robots]\nfile = {file:?}\n[protocol]\n{protocol}\n"),
    );
    sandbox.run(&format!("--json {options}")).solved()
}

/// The optima have six decimals.
const SLACK: f64 = 2e-6;

/// By how much a figure of the oracle is better than the optimum.
fn lead(result: &Value, field: &str, optimum: f64) -> f64 {
    let excess = result["oracle"][field].as_f64().unwrap() - optimum;
    if result["protocol"] == "facility" {
        -excess
    } else {
        excess
    }
}

/// Asserts that neither the bound nor the solution contradicts a known optimum.
#[track_caller]
fn assert_consistent(result: &Value, optimum: f64, name: &str) {
    let (oracle, lead) = (&result["oracle"], lead(result, "bound", optimum));
    assert!(lead >= -SLACK, "{name}: {oracle}");
    assert!(
        oracle["exact"] == false || lead <= SLACK,
        "{name}: {oracle}"
    );
    assert_no_better(result, optimum, name);
}

#[track_caller]
fn assert_no_better(result: &Value, optimum: f64, name: &str) {
    let travels_farther = result["protocol"] == "treasure" && result["variant"] == "classic";
    assert!(
        travels_farther || lead(result, "objective", optimum) <= SLACK,
        "{name}: {}",
        result["oracle"]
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

/// A reference scenario and its proven optimum.
struct Reference {
    name: String,
    protocol: String,
    optimum: f64,
}

fn references() -> Vec<Reference> {
    let folder = project("../shared/reference");
    let optima = fs::read_to_string(folder.join("optima.tsv")).unwrap();
    let parse = |row: &str| {
        let cells: Vec<&str> = row.split('\t').collect();
        Reference {
            name: cells[0].into(),
            protocol: cells[1].into(),
            optimum: cells[2].parse().unwrap(),
        }
    };
    let references: Vec<_> = optima.lines().skip(1).map(parse).collect();
    assert_eq!(references.len(), files_in(&folder, "toml").len());
    references
}

impl Reference {
    fn solve(&self, options: &str) -> Value {
        let file = project("../shared/reference").join(&self.name);
        let options = format!("--json --engine batch {options}");
        Sandbox::new().run_file(&file, &options).solved()
    }
}

#[test]
#[ignore = "needs ../shared"]
fn refined_protocols_and_bounds_are_near_the_reference_optima() {
    // As shares of the optimum: the mean gap, the worst gap, and the bound's worst gap.
    for (protocol, mean, worst, bound) in [
        ("facility", 0.01, 0.04, 0.01),
        ("mwis", 0.02, 0.05, 0.02),
        ("treasure", 0.02, 0.06, 0.10),
    ] {
        let mut gaps = Vec::new();
        for reference in references().iter().filter(|row| row.protocol == protocol) {
            let (name, result) = (&reference.name, reference.solve(""));
            let oracle = &result["oracle"];
            let gap =
                |field: &str| (oracle[field].as_f64().unwrap() / reference.optimum - 1.0).abs();
            assert_consistent(&result, reference.optimum, name);
            assert!(
                gap("objective") <= worst && gap("bound") <= bound,
                "{name}: {oracle}"
            );
            assert!(
                !name.contains("-small") || oracle["exact"] == true,
                "{name}"
            );
            assert!(result["rounds_run"].as_u64().unwrap() <= 200, "{name}");
            gaps.push(gap("objective"));
        }
        let measured = gaps.iter().sum::<f64>() / gaps.len() as f64;
        assert!(measured <= mean, "{protocol}: {gaps:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_reference_is_solved_in_the_other_variants_and_schedules() {
    for reference in references() {
        for (variant, mode) in [
            ("classic", "sync"),
            ("classic", "async"),
            ("refined", "async"),
        ] {
            let result = reference.solve(&format!(
                "--set protocol.variant={variant} --set schedule.mode={mode} --set oracle.bound=false"
            ));
            assert_no_better(&result, reference.optimum, &reference.name);
        }
    }
}
