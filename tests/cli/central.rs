//! The algorithms that see the whole swarm: `centre`, and kinetic `facility`.

use serde_json::{Value, json};

use crate::support::{FACILITY, Sandbox, files_in, project};

const CENTRE: &str = "name = 'centre'";
const KINETIC: &str = "name = 'facility'\nvariant = 'kinetic'";
const CENTRAL: [&str; 2] = [CENTRE, KINETIC];
const MOTION: &str = "--set robots.count=30 --set mobility={speed=0.2,until_round=40}";

/// `swarm.toml` runs the centre of mass on a BonnMotion trace.
fn on_trace(trace: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("swarm.movements", trace);
    let mobility = "[mobility]\nfile = 'swarm.movements'\ntime_per_round = 1\n";
    let protocol = format!("[protocol]\n{CENTRE}\nstrategy = 'mass'\n");
    sandbox.write("swarm.toml", &(protocol + mobility));
    sandbox
}

fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let place = reader.headers().unwrap().iter().position(|one| one == name);
    let cell = |row: csv::Result<csv::StringRecord>| row.unwrap()[place.unwrap()].to_owned();
    reader.records().map(cell).collect()
}

fn figure(result: &Value, path: &str) -> f64 {
    result.pointer(path).and_then(Value::as_f64).expect(path)
}

#[test]
fn a_central_run_is_the_same_on_any_engine_and_differs_by_seed() {
    for protocol in CENTRAL {
        let sandbox = Sandbox::with_random_robots(protocol);
        let run = |options: &str| sandbox.run(&format!("--json {MOTION} {options}")).solved();
        let result = run("");
        assert_eq!(result, run("--engine batch --threads 1 --out out"));
        assert_ne!(result["digest"], run("--set seed=8")["digest"]);
        assert_eq!(result["messages"]["broadcasts"], 0);
        assert_eq!(result["motion"]["valid_share"], 1.0);
    }
}

#[test]
fn what_needs_a_radio_or_robots_of_their_own_is_refused() {
    for protocol in CENTRAL {
        let sandbox = Sandbox::with_random_robots(protocol);
        for (options, key) in [
            ("--set network.loss=0.1", "`network`"),
            ("--set sensing.noise=0.1", "`sensing.noise`"),
            ("--set schedule.mode=async", "`schedule.mode`"),
            ("--set faults=[{round=2,kind='corrupt'}]", "`faults.0.kind`"),
            ("--engine tcp", "--engine tcp"),
        ] {
            sandbox.run(options).refuses(&[key, "centrally"]);
        }
        sandbox
            .on_swarm("hub", "--listen 127.0.0.1:0")
            .refuses(&["centrally"]);
        sandbox.write("pair.dimacs", "p edge 2 1\ne 1 2\n");
        sandbox
            .run("--set robots={file='pair.dimacs'}")
            .refuses(&["`robots.file`", "graph"]);
    }
}

#[test]
fn the_vehicles_keys_must_fit_together() {
    let sandbox = Sandbox::with_random_robots("name = 'centre'\nspeed = 2\nepsilon = 0.1");
    sandbox.run("").refuses(&["epsilon", "contradicts"]);
    sandbox
        .run("--set protocol.speed=0")
        .refuses(&["protocol.speed", "above zero"]);
    sandbox
        .run("--set protocol.strategy=box --set protocol.epsilon=0.2")
        .refuses(&["protocol.epsilon", "does nothing"]);
    sandbox
        .run(&format!("{MOTION} --set protocol.speed=2"))
        .exits(0)
        .prints(&["no factor is proven", "raise protocol.speed"]);
}

#[test]
fn each_strategy_reports_its_worst_ratio_beside_what_is_proven() {
    let sandbox = Sandbox::with_random_robots(CENTRE);
    for (strategy, factor, speed) in [
        ("follow", 2.0, 1.0),
        ("mass", 1.9333, 1.0),
        ("box", 1.2071, std::f64::consts::SQRT_2),
        ("mix", 1.5702, 1.2071),
        ("chase", 1.1, 5.0408),
    ] {
        let options = format!("--json {MOTION} --set protocol.strategy={strategy}");
        let result = sandbox.run(&options).solved();
        let centre = |name: &str| figure(&result, &format!("/centre/{name}"));
        assert_eq!(result["variant"], strategy);
        assert_eq!(result["oracle"]["exact"], true);
        assert!((centre("proven_factor") - factor).abs() < 1e-4, "{result}");
        assert!((centre("proven_speed") - speed).abs() < 1e-4, "{result}");
        assert!((1.0..=factor).contains(&centre("worst_ratio")), "{result}");
        assert!(
            (0.01..=speed + 1e-4).contains(&centre("top_speed")),
            "{result}"
        );
    }
}

#[test]
fn a_jump_is_no_speed_and_the_path_shows_the_vehicle_catching_up() {
    let sandbox = on_trace("0 0 0 2 0 0\n0 2 0 1 3 0 2 3 0 2 9 0\n");
    let result = sandbox.run("--json --out out").solved();
    assert_eq!(result["solution"], json!({"vehicle": [4.5, 0.0]}));
    assert_eq!(result["centre"]["proven_factor"], Value::Null);
    assert_eq!(result["centre"]["top_speed"], 1.0);
    let rounds = sandbox.read("out/rounds.csv");
    assert_eq!(column(&rounds, "x"), ["1.5", "2.5", "3.5", "4.5", "4.5"]);
    assert_eq!(
        column(&rounds, "catching_up")[..4],
        ["false", "true", "true", "false"]
    );
    assert!(
        sandbox
            .read("out/report.html")
            .contains(r#""shape":"path","label":"vehicle""#)
    );
    sandbox
        .run("")
        .exits(0)
        .prints(&["no factor is proven", "2 rounds catching up"]);
}

#[test]
fn a_sweep_over_the_speed_draws_the_quality() {
    let sandbox = Sandbox::with_random_robots(CENTRE);
    let options = format!("{MOTION} --vary protocol.speed=0.1,0.5,8 --out out");
    sandbox.on_swarm("sweep", &options).exits(0);
    let worst = column(&sandbox.read("out/runs.csv"), "worst_ratio");
    let worst: Vec<f64> = worst.iter().map(|cell| cell.parse().unwrap()).collect();
    assert!(worst[0] > worst[1] && worst[1] > worst[2], "{worst:?}");
}

#[test]
fn kinetic_counts_events_and_survives_crashes_and_joins() {
    let sandbox = Sandbox::with_random_robots(KINETIC);
    let still = sandbox.run("--json --set robots.count=30").solved();
    assert_eq!(still["kinetic"]["events"], 0);
    let faults = "{round=5,kind='crash',fraction=0.3},{round=9,kind='join',fraction=0.3}";
    let result = sandbox
        .run(&format!("--json {MOTION} --set faults=[{faults}]"))
        .solved();
    let count = |name: &str| figure(&result, &format!("/kinetic/{name}"));
    assert!(count("role_changes") > 0.0);
    let per_event = count("role_changes") / count("events");
    assert!((count("role_changes_per_event") - per_event).abs() < 1e-12);
    assert_eq!(result["motion"]["valid_share"], 1.0);
    sandbox
        .run("--set protocol.name=mwis")
        .refuses(&["protocol.variant", "only facility"]);
}

#[test]
fn a_comparison_and_a_sweep_put_kinetic_beside_the_local_variants() {
    let sandbox = Sandbox::with_random_robots(FACILITY);
    let compare = |options: &str| sandbox.on_swarm("compare", options).exits(0);
    let comparison = compare(&format!("--json {MOTION}")).json();
    let options = format!("{MOTION} --vary protocol.variant=classic,refined,kinetic --out out");
    sandbox.on_swarm("sweep", &options).exits(0);
    let runs = sandbox.read("out/runs.csv");
    for (place, changes) in column(&runs, "role_changes").iter().enumerate() {
        let entry = &comparison["variants"][place];
        assert_eq!(
            figure(entry, "/role_changes"),
            changes.parse::<f64>().unwrap()
        );
        assert_eq!(entry["kinetic"].is_object(), entry["variant"] == "kinetic");
    }
    assert_eq!(
        column(&runs, "events")
            .iter()
            .map(String::is_empty)
            .collect::<Vec<_>>(),
        [true, true, false]
    );
    compare("--set robots.count=30 --set network.loss=0.1").prints(&["rules out kinetic"]);
}

#[test]
#[ignore = "needs ../shared"]
fn central_algorithms_follow_real_traces() {
    let folder = project("../shared/data/traces");
    let traces = ["txt", "xml", "ns_movements"].map(|extension| files_in(&folder, extension));
    for (trace, protocol) in traces
        .iter()
        .flatten()
        .flat_map(|t| CENTRAL.map(|p| (t, p)))
    {
        let sandbox = Sandbox::new();
        let mobility = format!("[mobility]\nfile = {trace:?}\nuntil_round = 200\n");
        sandbox.write("swarm.toml", &format!("{mobility}[protocol]\n{protocol}\n"));
        let result = sandbox.run("--json").solved();
        assert_eq!(result["motion"]["valid_share"], 1.0, "{trace:?}");
        assert!(
            figure(&result, "/motion/mean_ratio") > 1.0 - 1e-9,
            "{trace:?}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn both_sweeps_run_on_a_real_trace() {
    let trace = project("../shared/data/traces/biwi_eth.txt");
    for (protocol, values, figure) in [
        (CENTRE, "speed=0.5,1,5", "mean_ratio"),
        (KINETIC, "variant=classic,refined,kinetic", "role_changes"),
    ] {
        let sandbox = Sandbox::new();
        let mobility = format!("[mobility]\nfile = {trace:?}\nuntil_round = 200\n");
        sandbox.write("swarm.toml", &format!("{mobility}[protocol]\n{protocol}\n"));
        let options = format!("--vary protocol.{values} --out out");
        sandbox.on_swarm("sweep", &options).exits(0);
        let runs = sandbox.read("out/runs.csv");
        assert_eq!(column(&runs, "valid"), ["true"; 3]);
        let figures = column(&runs, figure);
        assert!(
            figures[0] != figures[1] && figures[1] != figures[2],
            "{runs}"
        );
    }
}
