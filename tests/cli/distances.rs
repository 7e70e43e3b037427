//! Distances that are no straight lines: those of a matrix, and those on the globe.

use serde_json::Value;

use crate::support::Sandbox;

/// The way from 1 to 3 is 50, although the detour through 2 is 3.
const DETOUR: &str = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n\
    EDGE_WEIGHT_SECTION\n1 50 2\n";
/// A quarter of the equator: 10,019 km along the ground, and 9,020 km through it.
const QUARTER: &str = "id,lat,lon\na,0,0\nb,0,90\n";

fn objective(sandbox: &Sandbox, options: &str) -> f64 {
    let result = sandbox.run(&format!("--json {options}")).solved();
    assert_eq!(result["oracle"]["exact"], true);
    let [objective, bound] =
        ["objective", "bound"].map(|key| result["oracle"][key].as_f64().unwrap());
    assert!((objective / bound - 1.0).abs() < 1e-6, "{result}");
    objective
}

fn centre(sandbox: &Sandbox, options: &[&str]) -> Value {
    let arguments = [
        &["plan", "centres", "fleet.csv", "--k", "1", "--json"],
        options,
    ]
    .concat();
    sandbox.swarmlet(&arguments).exits(0).json()
}

#[test]
fn a_matrix_is_the_distances_although_a_detour_is_shorter() {
    let sandbox = Sandbox::with_robots("name = 'mwis'\nrange = 4", DETOUR);
    for engine in ["batch", "actors"] {
        assert_eq!(objective(&sandbox, &format!("--engine {engine}")), 2.0);
    }
    let plan = centre(&sandbox, &["--suppliers", "1"]);
    assert_eq!([&plan["objective"], &plan["bound"]], [50.0, 50.0]);
}

#[test]
fn distances_on_the_globe_run_along_the_ground() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", QUARTER);
    for variant in ["classic", "refined"] {
        for (range, weight) in [(10_010_000, 2.0), (10_030_000, 1.0)] {
            let options = format!("--set protocol.variant={variant} --set protocol.range={range}");
            assert_eq!(objective(&sandbox, &options), weight);
        }
    }
    for (range, leaders) in [(10_010_000, 2.0), (10_030_000, 1.0)] {
        let options = format!("--set protocol.name=beacon --set protocol.range={range}");
        assert_eq!(objective(&sandbox, &options), leaders);
    }
    let cost = objective(
        &sandbox,
        "--set protocol.name=facility --set robots.cost=1e8",
    );
    assert_eq!(cost.round(), 110_018_754.0);
    let radius = centre(&sandbox, &[])["objective"].as_f64().unwrap();
    assert_eq!(radius.round(), 10_018_754.0);
}

#[test]
fn a_trace_in_degrees_stays_on_the_globe_too() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "fleet.csv",
        "time,id,lat,lon\n0,a,0,0\n0,b,0,90\n1,a,0,0\n1,b,0,90\n",
    );
    let scenario =
        "[mobility]\nmodel = 'trace'\nfile = 'fleet.csv'\n[protocol]\nname = 'mwis'\nrange = 1e7";
    sandbox.write("swarm.toml", scenario);
    assert_eq!(objective(&sandbox, ""), 2.0);
    let radius = centre(&sandbox, &["--at", "0"])["objective"]
        .as_f64()
        .unwrap();
    assert_eq!(radius.round(), 10_018_754.0);
}
