//! Agents that are not the `swarmlet` binary, and networks that are not loopback.

use std::process::Command;
use std::sync::Once;
use std::time::Duration;

use serde_json::json;
use swarmlet::{Activation, Agent, Id, Profile, Protocol, Scenario, Senses, Turn};

use super::Running;
use crate::support::{MWIS, ROW, Ran, Sandbox, project};

/// Selects the robots that outweigh all their neighbours, after one long thought.
struct Heaviest {
    thought: Once,
}

impl Protocol for Heaviest {
    type State = bool;
    type Message = ();
    type Output = bool;

    fn range(&self, _: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _: &Senses<'_>) -> bool {
        false
    }

    fn activate(&self, selected: &mut bool, now: &Activation<'_, ()>) -> Turn<()> {
        self.thought
            .call_once(|| std::thread::sleep(Duration::from_secs(3)));
        let (weight, others) = (now.senses.me().weight, now.senses.neighbours());
        *selected = others.iter().all(|other| other.profile.weight < weight);
        Turn::rest()
    }

    fn output(&self, selected: &bool) -> bool {
        *selected
    }
}

#[test]
fn a_protocol_of_your_own_is_graded_even_if_it_is_slower_than_the_timeout() {
    let sandbox = Sandbox::with_robots(MWIS, ROW);
    let (mut hub, address) = sandbox.hub("--set tcp.timeout_ms=2000");
    let thought = Once::new();
    Agent::new(address)
        .run("heaviest", |_| Heaviest { thought })
        .unwrap();
    let result = hub.result(0);
    assert_eq!(result["variant"], "heaviest");
    assert_eq!(result["solution"], json!({"selected": ["east", "west"]}));
    assert_eq!(result["oracle"]["ratio"], 1.0);
}

/// Its output is a hash of distances, so that one wrong bit in any changes the digest.
struct Surveyor;

impl Protocol for Surveyor {
    type State = u64;
    type Message = ();
    type Output = Id;

    fn range(&self, _: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _: &Senses<'_>) -> u64 {
        0
    }

    fn activate(&self, hash: &mut u64, now: &Activation<'_, ()>) -> Turn<()> {
        let mut note = |distance: f64| *hash = hash.rotate_left(7) ^ distance.to_bits();
        for stranger in (0..200).step_by(9).map(Id::new) {
            note(now.senses.distance_to(stranger).unwrap_or(-1.0));
        }
        for survey in [0.6, 1.0].map(|radius| now.senses.survey(radius)) {
            for thing in 0..survey.things().len() {
                let mut row = Vec::new();
                survey.distances_from(thing, &mut row);
                row.into_iter().for_each(&mut note);
            }
        }
        let survey = now.senses.survey(0.9);
        let things = || 0..survey.things().len();
        for range in [0.5, 1.0, 1.5] {
            let is_near = |&(a, b): &(usize, usize)| survey.within(a, b, range);
            let pairs = things().flat_map(|a| things().map(move |b| (a, b)));
            note(pairs.filter(is_near).count() as f64);
        }
        let ends = [0, survey.things().len() - 1].map(|thing| survey.things()[thing].profile.id);
        note(now.senses.distance_between(ends[0], ends[1]).unwrap());
        Turn::rest()
    }

    fn output(&self, hash: &u64) -> Id {
        Id::new((hash ^ hash >> 32) as u32)
    }
}

#[test]
fn surveys_over_the_wire_stay_exact_while_the_world_changes() {
    for changes in [
        "mobility = { model = 'direction', speed = 0.1, until_round = 2 }",
        "sensing.noise = 0.1",
        "faults = [{ round = 2, kind = 'crash', fraction = 0.05 }, { round = 3, kind = 'restart' }]",
    ] {
        for mode in ["sync", "async"] {
            let text = format!(
                "schedule = {{ rounds = 4, mode = '{mode}' }}
                robots = {{ count = 200, density = 3 }}
                {changes}
                protocol.name = 'beacon'"
            );
            assert_two_agents_match(&text, || Surveyor);
        }
    }
}

/// Finds every robot that it hears, without a look around. The output is a hash of their distances.
struct Finder;

impl Protocol for Finder {
    type State = u64;
    type Message = ();
    type Output = Id;

    fn range(&self, _: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _: &Senses<'_>) -> u64 {
        0
    }

    fn activate(&self, hash: &mut u64, now: &Activation<'_, ()>) -> Turn<()> {
        let senders = now.inbox.iter().map(|letter| letter.from);
        for found in senders.filter_map(|sender| now.senses.find(sender)) {
            let id = u64::from(found.profile.id.number());
            *hash = hash.wrapping_add(found.distance.to_bits() ^ id);
        }
        let speaks = now.senses.me().id.number().is_multiple_of(50);
        if speaks {
            Turn::repeat(())
        } else {
            Turn::rest()
        }
    }

    fn output(&self, hash: &u64) -> Id {
        Id::new((hash ^ hash >> 32) as u32)
    }
}

#[test]
fn robots_in_a_crowd_find_those_beyond_their_views() {
    let text = "schedule.rounds = 4
        robots = { count = 2000, density = 600 }
        mobility = { model = 'direction', speed = 0.1, until_round = 3 }
        protocol.name = 'beacon'";
    assert_two_agents_match(text, || Finder);
}

fn assert_two_agents_match<P: Protocol>(scenario: &str, make: fn() -> P) {
    let sandbox = Sandbox::new();
    sandbox.write("swarm.toml", scenario);
    let (mut hub, address) = sandbox.hub("--agents 2");
    let agent = || Agent::new(&address).run("own", |_| make()).unwrap();
    std::thread::scope(|scope| {
        scope.spawn(agent);
        agent();
    });
    let here = Scenario::parse(scenario).unwrap().run(make()).unwrap();
    assert_eq!(hub.result(0)["digest"], format!("{:016x}", here.digest));
}

#[test]
#[ignore = "needs Python 3.10"]
fn the_python_agent_solves_mwis() {
    for options in [
        "",
        "--set schedule.mode=async --set network.loss=0.2",
        "--set schedule.mode=free",
    ] {
        let sandbox = Sandbox::with_random_robots(MWIS);
        let (mut hub, address) = sandbox.hub(&format!("--agents 2 {options}"));
        let mut python = Command::new("python3");
        python.arg(project("examples/mwis_agent.py")).arg(&address);
        let agents = [Running::start(&mut python), Running::start(&mut python)];
        let result = hub.result(0);
        assert_eq!(result["variant"], "greedy");
        assert_eq!(result["oracle"]["valid"], true);
        assert!(
            result["oracle"]["ratio"].as_f64().unwrap() > 0.8,
            "{result}"
        );
        agents.into_iter().for_each(|mut agent| agent.exits(0, ""));
    }
}

#[test]
#[ignore = "needs root, iproute2 and openssl"]
fn agents_in_other_network_namespaces_reach_the_hub_over_tls() {
    let sandbox = Sandbox::with_random_robots(MWIS);
    let mut script = Command::new(project("scripts/namespaces.sh"));
    script.arg(env!("CARGO_BIN_EXE_swarmlet"));
    let apart = Ran::of(script.arg(sandbox.path("swarm.toml")).arg("--json"));
    assert_eq!(apart.solved(), sandbox.run("--json").solved());
}
