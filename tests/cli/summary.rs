//! What people read, and the exit status.

use crate::support::{BEACON, MWIS, ROW, Ran, Sandbox, TREASURE};

#[test]
fn the_summary_gives_decision_quality_rounds_and_messages() {
    let sandbox = Sandbox::with_robots(MWIS, "id,x,y,weight\nwest,0,0,5\neast,2,0,5\n");
    let words = [
        "2 robots selected: east, west",
        "10 (valid)",
        "optimal",
        "to stabilize",
        "broadcast",
    ];
    assert_eq!(sandbox.run("").exits(0).prints(&words).stderr, "");
}

#[test]
fn a_run_cut_short_exits_with_1_and_names_robots_and_setting() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    let words = [
        "Not stable",
        "Not valid",
        "west, east",
        "schedule.max_rounds",
    ];
    sandbox
        .run("--set schedule.max_rounds=2")
        .exits(1)
        .prints(&words);

    let result = sandbox
        .run("--set schedule.max_rounds=2 --json")
        .exits(1)
        .complains(&words)
        .json();
    assert_eq!(
        [&result["stabilized"], &result["oracle"]["valid"]],
        [false, false]
    );
    assert_eq!(result["oracle"]["violations"][0]["ids"][0], "west");
}

#[test]
fn fixed_rounds_exit_with_0_even_if_unstable() {
    let sandbox = Sandbox::with_robots(BEACON, ROW);
    sandbox
        .run("--set schedule.rounds=2")
        .exits(0)
        .prints(&["Not stable", "schedule.rounds"]);
    assert_eq!(
        sandbox.run("--set schedule.rounds=50 --json").solved()["rounds_run"],
        50
    );
}

#[test]
fn a_count_above_the_bound_is_explained() {
    let sandbox = Sandbox::with_robots(TREASURE, "id,x,y\nnear,0.5,0\nfar,2.5,0\n");
    sandbox.write("sites.csv", "id,x,y,weight\ngold,0,0,2\n");
    let words = ["above the bound", "protocol.range (1)", "longest trip 2.5"];
    sandbox
        .run("--set treasures.file=sites.csv")
        .exits(0)
        .prints(&words);
}

#[test]
fn control_characters_in_names_never_reach_the_terminal() {
    let name = "a\x1b[31m\u{9b}b";
    let sandbox = Sandbox::with_robots(MWIS, &format!("id,x,y\n{name},0,0\n"));
    let (summary, json) = (sandbox.run("").exits(0), sandbox.run("--json").exits(0));
    assert_eq!(json.json()["solution"]["selected"][0], name);
    for ran in [summary, json] {
        ran.prints(&[r"a\u001b[31m\u009bb"]);
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    for arguments in [&["run", "swarm.toml"][..], &["examples"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            Ran::of(sandbox.command(arguments).stdout(writer))
                .exits(0)
                .stderr,
            ""
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_exits_with_3_and_spares_the_other_copy() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let full = std::fs::File::options()
        .write(true)
        .open("/dev/full")
        .unwrap();
    let mut command = sandbox.command(&["run", "swarm.toml", "--out", "out"]);
    Ran::of(command.stdout(full))
        .exits(3)
        .complains(&["standard output"]);
    assert!(sandbox.path("out/result.json").exists());
}

#[test]
fn an_unstable_run_says_when_the_delay_or_the_settling_time_is_the_cause() {
    let sandbox = Sandbox::with_robots("name = 'mwis'", ROW);
    for (options, words) in [
        ("network.delay=500", "network.delay"),
        ("schedule.settle_rounds=5000", "schedule.settle_rounds asks"),
        (
            "network.loss=0.1 --set network.lease=400 --set protocol.name=beacon",
            "remember a silent neighbour for 400",
        ),
    ] {
        let run = sandbox.run(&format!("--set schedule.max_rounds=100 --set {options}"));
        let advice = run.exits(1).prints(&["Not stable", words]).stdout;
        let longer = advice.rsplit("--set ").next().unwrap();
        sandbox
            .run(&format!("--set {options} --set {longer}"))
            .exits(0);
    }
}
