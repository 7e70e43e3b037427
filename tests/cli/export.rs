//! `swarmlet export`.

use std::process::Command;

use crate::support::{BEACON, FACILITY, MWIS, ROW, Ran, Sandbox, TREASURE};

fn export(sandbox: &Sandbox, options: &str) -> Ran {
    sandbox.on_swarm("export", options)
}

#[test]
fn the_program_keeps_names_apart_in_a_file_and_on_standard_output() {
    let sandbox = Sandbox::with_robots(MWIS, "id,x,y,weight\nr-1,0,0,5\nr 1,1,0,1\n");
    let words = ["Maximize", "5.0 selected(r#2d1)", "selected(r#201)", "<= 1"];
    let printed = export(&sandbox, "").exits(0).prints(&words).stdout;
    assert_eq!(export(&sandbox, "--out swarm.lp").exits(0).stdout, "");
    assert_eq!(sandbox.read("swarm.lp"), printed);
}

#[test]
fn a_program_over_the_limit_writes_nothing() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    sandbox.write("swarm.lp", "old");
    let large = "--set robots.count=400 --set protocol.range=20 --max-megabytes 1";
    for out in ["", "--out swarm.lp"] {
        export(&sandbox, &format!("{large} {out}")).refuses(&["1 MB", "--max-megabytes"]);
    }
    assert_eq!(sandbox.read("swarm.lp"), "old");
}

#[test]
fn the_program_never_replaces_an_input() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    export(&sandbox, "--out fleet.csv").refuses(&["fleet.csv", "overwrite"]);
    assert_eq!(sandbox.read("fleet.csv"), ROW);
}

#[test]
fn beacon_has_no_program() {
    export(&Sandbox::with_robots(BEACON, ROW), "").refuses(&["beacon", "nothing to optimize"]);
}

/// Asserts that GLPK and CBC both load the exported program, with its names, and find this optimum.
#[track_caller]
fn assert_solvers_find(sandbox: &Sandbox, options: &str, optimum: f64) {
    export(sandbox, &format!("{options} --out swarm.lp")).exits(0);
    let solve = |solver: &str, arguments: &[&str]| {
        let mut command = Command::new(solver);
        Ran::of(command.current_dir(sandbox.path("")).args(arguments)).exits(0)
    };
    solve("glpsol", &["--lp", "swarm.lp", "--output", "glpk.txt"]);
    let said = solve("cbc", &["swarm.lp", "solve", "solution", "cbc.txt"]).stdout;
    // CBC only warns of a name that it dislikes, and then renames every variable.
    assert!(!said.contains("###"), "{said}");
    for (file, label) in [
        ("glpk.txt", "objective ="),
        ("cbc.txt", "Optimal - objective value"),
    ] {
        let text = sandbox.read(file);
        let value = text
            .split(label)
            .nth(1)
            .and_then(|rest| rest.split_whitespace().next());
        assert_eq!(value.map(str::parse), Some(Ok(optimum)), "{text}");
    }
}

#[test]
#[ignore = "needs glpsol and cbc"]
fn programs_without_constraints_or_with_long_ids_load_in_glpk_and_cbc() {
    assert_solvers_find(
        &Sandbox::with_robots(MWIS, ROW),
        "--set protocol.range=0.5",
        11.0,
    );
    for stem in [44, 45, 89, 90, 300]
        .map(|length| "r".repeat(length))
        .into_iter()
        .chain(["é-".repeat(9)])
    {
        let table = format!("id,x,y,cost\n{stem}1,0,0,3\n{stem}2,1,0,4\n");
        assert_solvers_find(&Sandbox::with_robots(MWIS, &table), "", 1.0);
        assert_solvers_find(&Sandbox::with_robots(FACILITY, &table), "", 4.0);
        let sandbox = Sandbox::with_robots(TREASURE, &table);
        for (x, lifted) in [(0.5, 1.0), (9.0, 0.0)] {
            sandbox.write("sites.csv", &format!("id,x,y,weight\n{stem}3,{x},0,2\n"));
            assert_solvers_find(&sandbox, "--set treasures.file=sites.csv", lifted);
        }
    }
}
