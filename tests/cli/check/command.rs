//! The command line, and the built-in protocols under it.

use crate::programs::own_agent;
use crate::support::{MWIS, Sandbox, project};

#[test]
fn every_built_in_protocol_passes_a_quick_check() {
    let mut settings = Vec::new();
    for config in ["mwis", "facility", "treasure", "treasure-skills"] {
        settings.extend(
            ["classic", "refined", "mesh"].map(|name| (config, format!("protocol.variant={name}"))),
        );
    }
    settings.extend(
        ["follow", "mass", "box", "mix", "chase"]
            .map(|name| ("centre", format!("protocol.strategy={name}"))),
    );
    settings.extend(["beacon", "kinetic", "drones"].map(|config| (config, "seed=1".into())));
    for (config, setting) in settings {
        let path = project(&format!("configs/{config}.toml"));
        let arguments = [
            "check",
            path.to_str().unwrap(),
            "--runs",
            "100",
            "--set",
            &setting,
        ];
        let ran = Sandbox::new().swarmlet(&arguments).exits(0);
        assert!(!ran.prints(&["passed 100 runs"]).stdout.contains("refused"));
    }
}

#[test]
fn facilities_that_cost_nothing_settle() {
    let sandbox = Sandbox::new();
    let swarm = "protocol = { name = 'facility', variant = 'mesh' }
        [robots]
        layout = { points = [[0], [0], [0], [0]] }
        cost = { each = [1, 3.2, 0, 0] }
        demand = { each = [1, 2, 3, 4] }";
    sandbox.write("swarm.toml", swarm);
    sandbox.run("--json").solved();
}

#[test]
fn the_manuals_example_of_what_refined_does_not_survive_holds() {
    let page = include_str!("../../../docs/protocols/refined.md");
    let swarm = page
        .split("```toml")
        .nth(1)
        .unwrap()
        .split("```")
        .next()
        .unwrap();
    let sandbox = Sandbox::new();
    sandbox.write("swarm.toml", swarm);
    sandbox
        .run("")
        .exits(1)
        .prints(&["no open one within its cost"]);
    sandbox.run("--json --set protocol.variant=mesh").solved();
}

#[test]
fn a_failure_is_stored_and_fails_under_plain_run() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let check = |options: &str| sandbox.on_swarm("check", &format!("--out found {options}"));
    check("--runs 9")
        .exits(0)
        .prints(&["the variant decides once"]);
    assert!(sandbox.list("found").is_empty());

    let words = [
        "less than 0.9 times the optimum",
        "swarmlet run found/scenario.toml",
        "found/report.html",
    ];
    check("--worst-ratio 0.9").exits(1).prints(&words);
    let replay = |options| {
        sandbox
            .run_file("found/scenario.toml".as_ref(), options)
            .exits(1)
    };
    assert!(!replay("").prints(&words[..1]).stdout.contains("paused"));
    let stored: serde_json::Value =
        serde_json::from_str(&sandbox.read("found/result.json")).unwrap();
    assert_eq!(replay("--json").json(), stored);

    // A second check may replace it, and one that passes leaves it.
    let json = check("--worst-ratio 0.8 --json").exits(1).json();
    assert_eq!(
        json["failure"]["scenario"],
        sandbox.read("found/scenario.toml")
    );
    check("--runs 9")
        .exits(0)
        .prints(&["is from an earlier run"]);
    sandbox
        .swarmlet(&["check", "found/scenario.toml", "--out", "found"])
        .refuses(&["an input"]);
}

#[test]
fn a_program_is_checked_and_one_that_cannot_start_is_no_finding() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let check =
        |agent: &str| sandbox.swarmlet(&["check", "swarm.toml", "--runs", "12", "--agent", agent]);
    check(&own_agent())
        .exits(0)
        .prints(&["mwis (agent) passed 12 runs"]);
    check("no-such-program").exits(3).complains(&["not found"]);
}

#[test]
fn a_check_that_cannot_be_made_is_refused() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    for (options, words) in [
        ("--runs 0", "at least one run"),
        ("--robots 0", "from 1 to 200 robots"),
        ("--without los", "a similar value exists: 'loss'"),
        (
            "--only motion",
            "motion cannot be tried: the variant decides once",
        ),
        (
            "--only loss --without loss",
            "loss is both asked for and left out",
        ),
        ("--worst-ratio 2", "must be at most 1"),
        ("--worst-ratio nan", "worst_ratio"),
        ("--exhaustive 0", "from 1 to 100 rounds"),
        ("--exhaustive 1", "at most 8 robots"),
        (
            "--exhaustive 9 --set robots.count=4",
            "24 orders in each of 9 rounds",
        ),
    ] {
        sandbox.on_swarm("check", options).refuses(&[words]);
    }
}
