//! `swarmlet export`.

use crate::support::{BEACON, MWIS, ROW, Ran, Sandbox};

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
