//! One suite for all engines: the whole result must be the same on each.

use crate::support::{BEACON, FACILITY, MWIS, Sandbox, TREASURE};

const ENGINES: [&str; 3] = ["actors", "batch", "tcp --processes 3"];

/// What every protocol takes.
const MILD: [&str; 4] = [
    "",
    "network.loss = 0.2",
    "network = { loss = 0.1, delay = [0, 2], duplication = 0.1 }",
    "faults = [{ round = 3, kind = 'crash', fraction = 0.2 }]",
];

/// What a one-shot protocol refuses.
const HARSH: [&str; 3] = [
    "sensing.noise = 0.05",
    "mobility = { model = 'direction', speed = 0.1, until_round = 6 }",
    "faults = [
        { round = 2, kind = 'corrupt', fraction = 0.3 },
        { round = 3, kind = 'crash', fraction = 0.2 },
        { round = 4, kind = 'join', fraction = 0.2 },
        { round = 5, kind = 'partition', fraction = 0.5 },
        { round = 7, kind = 'restart' },
        { round = 8, kind = 'heal' },
    ]",
];

fn scenario(head: &str, protocol: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let text = format!("oracle.bound = false\n{head}\n[protocol]\n{protocol}\n");
    sandbox.write("swarm.toml", &text);
    sandbox
}

fn swarm(protocol: &str, conditions: &str) -> Sandbox {
    let mut head = "robots = { count = 30, size = [4.0, 4.0] }\n".to_owned();
    if protocol.contains("treasure") {
        head += "treasures = { count = 6, weight = 2 }\n";
    }
    scenario(&(head + conditions), protocol)
}

fn assert_engines_agree(sandbox: &Sandbox) {
    for mode in ["sync", "async"] {
        let [actors, batch, tcp] = ENGINES.map(|engine| {
            let options = "--json --set schedule.rounds=16";
            let options = format!("{options} --set schedule.mode={mode} --engine {engine}");
            sandbox.run(&options).exits(0).json()
        });
        let scenario = sandbox.read("swarm.toml");
        assert!(actors["messages"]["delivered"].as_u64().unwrap() > 0);
        assert_eq!(actors, batch, "{mode}\n{scenario}");
        assert_eq!(actors, tcp, "{mode}\n{scenario}");
    }
}

fn assert_conformance(protocol: &str, conditions: &[&str]) {
    for conditions in conditions {
        assert_engines_agree(&swarm(protocol, conditions));
    }
}

#[test]
fn facility_is_the_same_on_every_engine() {
    assert_conformance(FACILITY, &MILD);
    assert_conformance(FACILITY, &HARSH);
}

#[test]
fn mwis_is_the_same_on_every_engine() {
    assert_conformance(MWIS, &MILD);
}

#[test]
fn treasure_is_the_same_on_every_engine() {
    assert_conformance(TREASURE, &MILD);
}

#[test]
fn the_refined_variants_are_the_same_on_every_engine() {
    for protocol in [FACILITY, MWIS, TREASURE] {
        assert_conformance(&protocol.replace("classic", "refined"), &HARSH);
    }
}

#[test]
fn robots_that_sleep_in_their_agents_wake_for_news_and_faults() {
    let conditions = "network.range = 1.5
        faults = [{ round = 250, kind = 'crash', fraction = 0.1 }, { round = 260, kind = 'restart' }]";
    for protocol in [FACILITY, MWIS, TREASURE] {
        let sandbox = swarm(&protocol.replace("classic", "mesh"), conditions);
        let [actors, batch, tcp] =
            ENGINES.map(|engine| sandbox.run(&format!("--json --engine {engine}")).solved());
        assert_eq!([&actors, &actors], [&batch, &tcp]);
    }
}

#[test]
fn beacon_is_the_same_on_every_engine() {
    assert_conformance(BEACON, &MILD);
    assert_conformance(BEACON, &HARSH);
}

#[test]
fn a_graph_is_the_same_on_every_engine() {
    let edges = (1..=20).flat_map(|a| [1, 6].map(|hop| format!("e {a} {}\n", (a + hop) % 20 + 1)));
    let graph = format!("p edge 20 40\n{}", edges.collect::<String>());
    for protocol in [
        FACILITY,
        "name = 'mwis'\nvariant = 'classic'",
        "name = 'facility'",
        "name = 'mwis'",
        "name = 'beacon'",
    ] {
        let sandbox = scenario("robots.file = 'ring.gph'", protocol);
        sandbox.write("ring.gph", &graph);
        assert_engines_agree(&sandbox);
    }
}

#[test]
fn the_free_schedule_ends_valid_on_every_engine_with_timers() {
    for protocol in [FACILITY, MWIS] {
        for engine in ["actors", "tcp"] {
            let options = "--json --set schedule.mode=free --set schedule.period_ms=2";
            swarm(protocol, "")
                .run(&format!("{options} --engine {engine}"))
                .solved();
        }
    }
}

fn assert_spreads(robots: usize, protocol: &str, processes: usize) {
    let sandbox = scenario(
        &format!("robots = {{ count = {robots}, density = 2.0 }}"),
        protocol,
    );
    let spread = sandbox.run(&format!("--json -v --engine tcp --processes {processes}"));
    assert_eq!(spread.stderr.matches("has joined").count(), processes);
    assert_eq!(spread.solved(), sandbox.run("--json").solved());
}

#[test]
fn each_of_54_robots_can_have_its_own_process() {
    assert_spreads(54, FACILITY, 54);
}

#[test]
fn ten_thousand_robots_run_in_eight_processes() {
    assert_spreads(10_000, MWIS, 8);
}

#[test]
fn two_runs_at_once_do_not_meet() {
    let sandbox = swarm(MWIS, "");
    let options = |seed| format!("--json --set seed={seed}");
    let start = |seed| sandbox.start(&format!("run swarm.toml --engine tcp {}", options(seed)));
    for (seed, mut run) in [(1, start(1)), (2, start(2))] {
        assert_eq!(run.result(0), sandbox.run(&options(seed)).solved());
    }
}
