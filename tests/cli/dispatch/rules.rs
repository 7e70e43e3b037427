//! What `dispatch` reports and refuses.

use serde_json::json;

use crate::support::Sandbox;

/// A robot at 0 drives to a treasure at 1, and then to one at 2 that appears in round 30.
fn row() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "id,x,y,appears\nnear,1,0,0\nfar,2,0,30\n");
    let swarm = "robots = { layout = { points = [[0, 0]] }, speed = 0.1 }
        treasures = { file = 'jobs.csv', release = 'appears' }
        sensing.position = true\nprotocol = { name = 'dispatch', spread = false }";
    sandbox.write("swarm.toml", swarm);
    sandbox
}

#[test]
fn waits_and_distances_are_those_of_the_trips() {
    // Each call is heard a round after its treasure appears.
    let served =
        json!({"far": {"round": 40, "robots": ["1"]}, "near": {"round": 11, "robots": ["1"]}});
    let sandbox = row();
    for options in ["", "--set protocol.variant=cbba"] {
        let result = sandbox.run(&format!("--json --out out {options}")).solved();
        assert_eq!(result["solution"]["served"], served);
        let (oracle, figures) = (&result["oracle"], &result["figures"]);
        assert_eq!(
            [
                &oracle["objective"],
                &oracle["bound"],
                &oracle["baselines"]["nearest"]
            ],
            [10.5, 5.0, 9.5]
        );
        assert_eq!(
            [&figures["longest_wait"], &figures["last_completion"]],
            [11.0, 40.0]
        );
        assert!((figures["distance_driven"].as_f64().unwrap() - 2.0).abs() < 1e-9);
        assert_eq!(
            (&oracle["exact"], &result["rounds_run"]),
            (&json!(true), &json!(40))
        );
        assert_eq!(
            result,
            sandbox
                .run_file("out/scenario.toml".as_ref(), "--json")
                .solved()
        );
    }
    assert!(
        sandbox
            .read("out/robots.csv")
            .contains("far,treasure,served")
    );
}

#[test]
fn every_engine_and_schedule_gives_one_result() {
    let small = "--json --set treasures.count=25 --set treasures.release={integers=[0,60]} --set network.loss=0.1";
    let config = crate::support::project("configs/dispatch.toml");
    for keys in ["treasures.weight={integers=[1,3]}", "protocol.variant=cbba"] {
        for mode in ["sync", "async --set schedule.order=random"] {
            let on = |engine| {
                let options =
                    format!("{small} --set {keys} --set schedule.mode={mode} --engine {engine}");
                Sandbox::new().run_file(&config, &options).solved()
            };
            let expected = on("batch");
            assert_eq!([on("actors"), on("tcp")], [expected.clone(), expected]);
        }
    }
    Sandbox::new()
        .run_file(
            &config,
            &format!("{small} --set schedule.mode=free --set schedule.period_ms=1"),
        )
        .solved();
}

#[test]
fn a_treasure_that_is_left_waiting_makes_the_run_invalid() {
    let unheard = row().run("--set network.range=0.5").exits(1);
    let unheard = unheard.prints(&[
        "0 of 2 treasures served",
        "Not valid: 2 violations",
        "could be served still waits: far",
        "so the mean wait is too low",
    ]);
    assert!(!unheard.stdout.contains("the last was served"));
    let unheard = row().run("--set network.range=0.5 --json").exits(1).json();
    assert_eq!(
        unheard["oracle"]["violations"][1],
        json!({"rule": "a treasure that could be served still waits", "ids": ["near"]})
    );
    let stuck = row().run("--set robots.speed=0").exits(0);
    let stuck = stuck.prints(&["No team of the robots that are left could serve far, near"]);
    assert!(!stuck.stdout.contains("optim"));
}

#[test]
fn a_run_of_fixed_length_names_what_has_not_appeared() {
    let short = "--set schedule.rounds=20";
    row()
        .run(short)
        .exits(0)
        .prints(&["The run ended before far appeared"]);
    let result = row().run(&format!("{short} --json")).exits(0).json();
    assert_eq!(
        result["details"],
        json!({"due": ["far"], "unservable": [], "waiting": []})
    );
}

#[test]
fn sweeps_and_comparisons_show_what_a_crashed_swarm_left_undone() {
    let (sandbox, crash) = (row(), "--set faults=[{round=20,kind='crash',fraction=1.0}]");
    let swept = sandbox
        .on_swarm(
            "sweep",
            &format!("{crash} --vary faults.0.round=20,50 --out waits"),
        )
        .exits(0);
    let table: Vec<Vec<_>> = swept
        .stdout
        .lines()
        .take(3)
        .map(|line| line.split_whitespace().skip(4).collect())
        .collect();
    assert_eq!(
        table,
        [
            ["treasures_served", "objective", "baseline_nearest"],
            ["1", "11", "10"],
            ["2", "10.5", "9.5"]
        ]
    );

    // By then only the distributed variants have served the second treasure.
    let late = crash.replace("20", "41");
    let compared = sandbox.on_swarm("compare", &late).exits(0);
    let compared = compared.prints(&["treasures served", "The variants did different work"]);
    assert!(!compared.stdout.contains("The optimum is"));
}

#[test]
fn large_coordinates_and_speeds_serve_nothing_from_afar() {
    let utm = "robots = { layout = { points = [[500000, 5000000], [1e12, 0]] }, speed = { each = [0.01, 0] } }
        treasures.layout = { points = [[500000.108, 5000000]] }
        sensing.position = true\nprotocol = { name = 'dispatch', variant = 'cbba' }";
    let sandbox = Sandbox::new();
    sandbox.write("swarm.toml", utm);
    let oracle = |options| sandbox.run(options).solved()["oracle"].take();
    let slow = oracle("--json");
    assert_eq!([&slow["objective"], &slow["bound"]], [12.0, 11.0]);
    assert_eq!(
        oracle("--json --set robots.speed={each=[1e20,0]}")["objective"],
        2.0
    );
}

#[test]
fn a_robot_that_cannot_move_counts_where_it_stands() {
    let robots =
        "--set robots={layout={points=[[0,0],[1,0]]},speed={each=[1,0]}} --set treasures.weight=2";
    for variant in ["mesh", "central"] {
        let options =
            format!("--json {robots} --set protocol={{name='dispatch',variant='{variant}'}}");
        let result = row().run(&options).solved();
        assert_eq!(
            result["solution"]["served"]["near"]["robots"],
            json!(["1", "2"])
        );
        assert_eq!(result["details"]["unservable"], json!(["far"]));
    }
}

#[test]
fn central_claims_a_ratio_only_within_the_papers_model() {
    let central = "--set protocol={name='dispatch',variant='central'}";
    row()
        .run(central)
        .exits(0)
        .prints(&["the mean round of service is at most 6 times the optimum for 1 robot"]);
    let apart = format!("{central} --set robots.layout={{points=[[0,0],[1,1]]}}");
    row()
        .run(&apart)
        .exits(0)
        .prints(&["nothing, since the robots do not all start in one place"]);
    row()
        .on_swarm("compare", "")
        .exits(0)
        .prints(&["mesh", "cbba", "central", "distance driven"]);
}

#[test]
fn a_scenario_that_cannot_work_is_refused() {
    for (settings, words) in [
        (
            "sensing.position=false",
            "needs robots that know where they are",
        ),
        ("robots={count=2}", "`robots.speed` is missing"),
        ("robots.speed=-1", "must not be negative"),
        (
            "schedule.max_rounds=20",
            "`treasures.release` goes up to 30, but `schedule.max_rounds`",
        ),
        (
            "mobility={until_round=5,speed=1,area=[[0,0],[1,1]]}",
            "whose robots steer themselves",
        ),
        ("protocol.field=[[0],[1]]", "two corners of 2 numbers each"),
        (
            "protocol.variant=cbba --set protocol.bundle=0",
            "must be from 1 to 100",
        ),
        (
            "protocol.variant=central --set protocol.group=0",
            "must be at least 1",
        ),
        (
            "protocol.variant=central --set protocol.algorithm=geometric-speeds",
            "is for a line",
        ),
        (
            "protocol.variant=central --set protocol.algorithm=group-intervall",
            "did you mean `group-interval`",
        ),
    ] {
        row().run(&format!("--set {settings}")).refuses(&[words]);
    }
    row()
        .on_swarm("node", "--id 1 --listen 127.0.0.1:0 --peers 127.0.0.1:9")
        .refuses(&["cannot steer"]);
}
