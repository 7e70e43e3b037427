//! What a run says of its files, and data files that stand for a scenario.

use serde_json::{Value, json};

use crate::support::{MWIS, ROW, Sandbox, project};

const WALK: &str = "# id time x y\n7 0 0 0\n8 0 1 0\n7 1 0 0\n8 1 0.5 0\n";

#[test]
fn a_run_says_what_it_read_of_each_file() {
    let sandbox = Sandbox::with_robots(
        "name = 'treasure'",
        "Name,X (m),Y (cm),colour\n7.0,0,0,red\n8.0,1,0,red\n",
    );
    sandbox.write("sites.txt", "gold 0.5 0\n");
    sandbox.write("walk.txt", WALK);
    let options =
        "--set treasures.file=sites.txt --set treasures.weight=1 --set mobility.file=walk.txt";
    let inputs = json!({
        "robots": {"format": "table", "count": 2, "dimensions": 2, "unit": "m",
            "columns": {"id": "Name", "x": "X (m)", "y": "Y (cm)"}, "ignored": ["colour"]},
        "treasures": {"format": "table", "count": 1, "dimensions": 2, "unit": null,
            "columns": {"id": 1, "x": 2, "y": 3}, "ignored": []},
        "trace": {"format": "table", "count": 2, "samples": 4, "dimensions": 2, "unit": null,
            "columns": {"id": "id", "time": "time", "x": "x", "y": "y"}, "ignored": []},
    });
    assert_eq!(
        sandbox.run(&format!("{options} --json")).solved()["inputs"],
        inputs
    );
    sandbox.run(options).exits(0).prints(&[
        "read 2 robots (table), 2-D, in m",
        "used id = `Name`, x = `X (m)`, y = `Y (cm)`; ignored `colour`",
        "used id = column 1, x = column 2",
        "read 2 robots with 4 samples (table), 2-D, no unit stated",
    ]);
}

#[test]
fn files_in_different_units_are_refused() {
    let sandbox = Sandbox::with_robots(MWIS, "id,x (m),y (m)\na,0,0\n");
    sandbox.write("walk.csv", "t,id,x_cm,y_cm\n0,a,0,0\n");
    let run = sandbox.run("--set mobility.file=walk.csv");
    run.refuses(&["`mobility.file` is in cm, but `robots.file` is in m"]);
}

#[test]
fn ids_match_across_files_and_keep_the_spelling_of_the_robots() {
    let fleet = "id,x,y,weight\n7.0,0,0,1\nZoe\u{308},9,0,2\n";
    let sandbox = Sandbox::with_robots("name = 'mwis'", fleet);
    sandbox.write("walk.txt", "0 7 0 0\n0 Zoë 9 0\n1 Zoë 0.5 0\n1 7.00 0 0\n");
    sandbox.write("links.txt", "who whom pdr\n7 Zoë 1\nZoë 7 1\n");
    let moved = sandbox.run("--json --set mobility.file=walk.txt").solved();
    assert_eq!(moved["solution"]["selected"], json!(["Zoe\u{308}"]));
    let columns = "network.columns={from='who',to='whom'}";
    let linked = sandbox.run(&format!(
        "--json --set network.links=links.txt --set {columns}"
    ));
    assert_ne!(linked.solved()["messages"]["delivered"], 0);
}

#[test]
fn ids_match_across_the_files_of_a_plan() {
    let sandbox = Sandbox::new();
    // Decomposed, `é` sorts before `f`.
    sandbox.write("am.csv", "id,x,y\né,0,0\nf,1,0\n7,5,0\n");
    sandbox.write("pm.csv", "id,x,y\ne\u{301},0,0\nf,1,0\n7.0,5,0\n");
    let plan = |second| {
        let arguments = ["plan", "centres", "am.csv", second, "--k", "1", "--json"];
        sandbox.swarmlet(&arguments).exits(0).stdout
    };
    assert_eq!(plan("pm.csv").replace("pm.csv", "am.csv"), plan("am.csv"));
}

#[test]
fn a_swarm_in_which_nobody_hears_anybody_gets_a_warning() {
    const WARNING: &str = "no robot heard another";
    for protocol in ["name = 'mwis'", MWIS] {
        let sandbox = Sandbox::with_robots(protocol, ROW);
        let short = "--set protocol.range=0.1";
        sandbox.run(short).exits(0).prints(&[WARNING]);
        sandbox
            .run(&format!("{short} --json"))
            .complains(&[WARNING])
            .solved();
        assert!(!sandbox.run("").exits(0).stdout.contains(WARNING));
    }
    let alone = Sandbox::with_robots(MWIS, "x,y\n0,0\n");
    assert!(!alone.run("").exits(0).stdout.contains(WARNING));
}

#[test]
fn a_data_file_needs_no_scenario() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    sandbox.write("walk.txt", WALK);
    sandbox.write("site.csv", "sep=;\nsrc;dst;pdr\na;b;1\nb;a;1\n");
    let run = |file: &str, options| {
        sandbox.run_file(
            file.as_ref(),
            &format!("--set protocol.name=mwis --json {options}"),
        )
    };
    let expected = sandbox.run("--json").solved();
    assert_eq!(run("fleet.csv", "--out out").solved(), expected);
    assert_eq!(run("out/scenario.toml", "").solved(), expected);
    assert_eq!(run("walk.txt", "").solved()["inputs"]["trace"]["count"], 2);
    assert_eq!(run("site.csv", "").solved()["inputs"]["links"]["links"], 2);
    let sweep = "sweep fleet.csv --set protocol.name=mwis --vary protocol.range=1,2 --out sweep";
    sandbox
        .swarmlet(&sweep.split(' ').collect::<Vec<_>>())
        .exits(0);
    sandbox
        .swarmlet(&["run", "fleet.csv"])
        .refuses(&["fleet.csv", "--set protocol.name="]);
}

#[test]
fn a_scenario_under_any_name_is_still_a_scenario() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let scenario = sandbox.read("swarm.toml");
    sandbox.write("good.txt", &scenario);
    sandbox.write("bad.txt", &format!("# A slip\n{scenario}range ="));
    sandbox.swarmlet(&["run", "good.txt"]).exits(0);
    sandbox
        .swarmlet(&["run", "bad.txt"])
        .refuses(&["not valid TOML"]);
}

/// The position of a robot at the end of a run that wrote to `out`.
fn last_place(sandbox: &Sandbox, robot: usize) -> [f64; 3] {
    let mut table = csv::Reader::from_path(sandbox.path("out/robots.csv")).unwrap();
    let names = table.headers().unwrap().clone();
    let row = table.records().nth(robot).unwrap().unwrap();
    let value = |axis| {
        Some(
            row[names.iter().position(|name| name == axis)?]
                .parse()
                .unwrap(),
        )
    };
    ["x", "y", "z"].map(|axis| value(axis).unwrap_or(0.0))
}

#[test]
#[ignore = "needs ../shared"]
fn samples_of_tables_and_traces_have_their_right_values() {
    for (name, robots, weight, first_ends_at) in [
        ("float-ids", 2, 7, [1.0, 0.0, 0.0]),
        ("height-dropped", 2, 2, [10.0, 10.0, 0.0]),
        ("ns2-3d-setdest", 1, 1, [30.0, 0.0, 40.0]),
        ("ns2-set-while-moving", 2, 2, [100.0, 0.0, 1.0]),
        ("pandas-number-header", 3, 3, [11.5, 12.5, 0.0]),
        ("pos-as-degrees", 2, 1, [1.0, 2.0, 0.0]),
        ("r-row-names", 3, 3, [1.5, 2.5, 0.0]),
        ("sumo-clock-time", 1, 1, [5.0, 0.0, 0.0]),
        ("sumo-empty-tail", 2, 0, [5.0, 0.0, 0.0]),
        ("sumo-geo-flag", 2, 2, [-349.7, 0.0, 0.0]),
        ("sumo-shared-id-same-time", 2, 2, [1.0, 0.0, 0.0]),
        ("trace-comment-header", 2, 2, [6.0, 0.0, 0.0]),
        ("trace-dates", 1, 1, [1.0, 0.0, 0.0]),
        // The map's centre is half way.
        ("trace-lat-lon", 1, 1, [0.0, 55.6, 0.0]),
        ("trace-mixed-units", 2, 1, [1.0, 0.0, 1.0]),
    ] {
        let sandbox = Sandbox::new();
        let scenario = project(&format!("../shared/inputs/{name}/s.toml"));
        let result: Value = sandbox
            .run_file(&scenario, "--json --out out")
            .exits(0)
            .json();
        assert_eq!(result["robots"], robots, "{name}");
        assert_eq!(result["oracle"]["objective"], f64::from(weight), "{name}");
        let place = last_place(&sandbox, 0).map(|value| (value * 10.0).round() / 10.0);
        assert_eq!(place, first_ends_at, "{name}");
    }
}
