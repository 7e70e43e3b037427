//! The search and the shrinking, through the library.

use std::time::Duration;

use swarmlet::{Check, Engine, Failure, FailureKind, Hazard, Registry, Scenario};

use super::planted::{Flaw, SWARM, registry, scenario, variant};

fn found(scenario: &Scenario, check: Check) -> Failure {
    let checked = scenario.check(&check).unwrap();
    checked
        .failure()
        .cloned()
        .unwrap_or_else(|| panic!("{checked}"))
}

/// Whether `swarmlet run` would exit with 0.
fn succeeds(flaw: Flaw, text: &str) -> bool {
    let run = registry(flaw)
        .parse(text)
        .unwrap()
        .solve(&Engine::actors())
        .unwrap();
    run.verdict().valid && run.rounds_to_stabilize().is_some()
}

#[test]
fn each_planted_fault_shrinks_to_a_scenario_that_only_the_mended_protocol_passes() {
    use FailureKind::*;
    for (flaw, kind, robots, words) in [
        (Flaw::NoTieBreak, Invalid, 2, "equal weight"),
        (Flaw::SaysItOnce, Invalid, 2, "ends invalid"),
        (Flaw::NeverForgets, Invalid, 2, "could still be selected"),
        (Flaw::OpenRange, Invalid, 2, "a distance of exactly 1"),
        (Flaw::TrustsSequenceNumbers, Invalid, 3, "ends invalid"),
        (Flaw::NeverForgives, Invalid, 2, "has another in range"),
        (Flaw::KeepsItsWeight, Invalid, 2, "corrupted"),
        (
            Flaw::YieldsToAll,
            Unstable,
            2,
            "still change their decisions",
        ),
        (Flaw::HashesAtRandom, Irreproducible, 2, "two runs"),
    ] {
        for seed in 1..=2 {
            let mut scenario = scenario(flaw);
            scenario.set("seed", seed).unwrap();
            let failure = found(&scenario, Check::new());
            assert_eq!(failure.kind, kind, "{flaw:?} {failure:?}");
            assert!(failure.robots <= robots, "{flaw:?} {failure:?}");
            assert!(failure.cause.contains(words), "{flaw:?} {failure:?}");
            assert!(
                failure.scenario.matches("[[faults]]").count() <= 2,
                "{flaw:?} {failure:?}"
            );
            assert!(!succeeds(flaw, &failure.scenario), "{flaw:?} {failure:?}");
            assert!(
                succeeds(Flaw::None, &failure.scenario),
                "{flaw:?} {failure:?}"
            );
        }
    }
}

#[test]
fn the_mended_protocol_raises_no_alarm() {
    let checked = scenario(Flaw::None).check(&Check::new()).unwrap();
    checked.assert_passed();
    assert_eq!(checked.runs(), 2000);
    let json: serde_json::Value = serde_json::from_str(&checked.to_json()).unwrap();
    let hazards = json["hazards"].as_object().unwrap();
    assert_eq!(hazards.len(), 13);
    assert!(
        hazards.values().all(|runs| runs.as_u64().unwrap() > 400),
        "{json}"
    );
    assert_eq!((&json["refused"], &json["paused"]), (&0.into(), &0.into()));
}

#[test]
fn a_chance_of_loss_shrinks_to_the_one_message_that_matters() {
    let failure = found(
        &scenario(Flaw::SaysItOnce),
        Check::new().only([Hazard::Loss]),
    );
    assert!(
        failure.scenario.contains("lost = [{ round = 1, from = "),
        "{failure:?}"
    );
    assert_eq!(failure.scenario.matches("from = ").count(), 1);
    assert!(
        failure
            .cause
            .contains("lost in round 1, the swarm ends invalid")
    );
}

#[test]
fn a_panic_is_named_with_its_round_and_its_line_and_replayed_up_to_there() {
    let folder = tempfile::tempdir().unwrap();
    let failure = found(
        &scenario(Flaw::DividesByDistance),
        Check::new().out(folder.path()),
    );
    assert_eq!((failure.kind, failure.robots), (FailureKind::Panic, 2));
    for words in [
        "a shared position",
        "panic in round 2",
        "divide by zero",
        "planted.rs:",
    ] {
        assert!(failure.cause.contains(words), "{failure:?}");
    }
    assert!(failure.report.unwrap().exists());
    let stored = registry(Flaw::DividesByDistance).load(folder.path().join("scenario.toml"));
    let replay = std::panic::AssertUnwindSafe(|| stored.unwrap().solve(&Engine::batch()));
    assert!(std::panic::catch_unwind(replay).is_err());
}

#[test]
fn a_turn_that_never_ends_is_a_failure() {
    let check = Check::new().stall(Duration::from_secs(3));
    let failure = found(&scenario(Flaw::WaitsForEver), check);
    assert_eq!(failure.kind, FailureKind::Hang);
    assert!(failure.cause.contains("a shared position"), "{failure:?}");
}

#[test]
fn a_ratio_fails_only_if_it_is_worse_than_the_one_named() {
    let with_limit = |flaw| {
        let mut scenario = scenario(flaw);
        // No robot on a plane has more than five rivals that are not each other's.
        scenario.set("oracle.worst_ratio", 0.2).unwrap();
        scenario
    };
    let check = || Check::new().runs(300);
    let failure = found(&with_limit(Flaw::PrefersTheLight), check());
    assert_eq!((failure.kind, failure.robots), (FailureKind::Ratio, 2));
    assert!(
        failure.cause.contains("less than 0.2 times the optimum"),
        "{failure:?}"
    );
    assert!(!succeeds(Flaw::PrefersTheLight, &failure.scenario));
    with_limit(Flaw::None)
        .check(&check())
        .unwrap()
        .assert_passed();
    scenario(Flaw::PrefersTheLight)
        .check(&check())
        .unwrap()
        .assert_passed();
}

#[test]
fn a_run_that_was_cut_off_too_early_is_no_failure() {
    let check = Check::new().runs(20).only([Hazard::Ties]);
    scenario(Flaw::Slow).check(&check).unwrap().assert_passed();
    let checked = scenario(Flaw::Naps).check(&check).unwrap();
    checked.assert_passed();
    assert!(
        checked
            .to_string()
            .contains("20 runs fell quiet while invalid"),
        "{checked}"
    );
}

#[test]
fn a_scenario_that_ends_divided_is_no_failure() {
    let text = "robots = { count = 4, size = 0.5 }\nprotocol.name = 'maximal'
        faults = [{ round = 5, kind = 'partition', ids = [1, 2] }]";
    assert!(!succeeds(Flaw::None, text));
    let scenario = registry(Flaw::None).parse(text).unwrap();
    scenario
        .check(&Check::new().runs(1))
        .unwrap()
        .assert_passed();
}

#[test]
fn a_failing_scenario_of_the_users_is_shrunk_first() {
    let text = "robots = { count = 200, density = 3 }\nprotocol.name = 'maximal'
        network = { loss = 0.1, duplication = 0.1 }
        faults = [{ round = 9, kind = 'restart', fraction = 0.1 }, { round = 60, kind = 'crash', box = [[0, 0], [4, 4]] }]";
    let scenario = registry(Flaw::NeverForgets).parse(text).unwrap();
    let failure = found(&scenario, Check::new().runs(1));
    assert_eq!(
        failure.cause,
        "With 2 robots and robot 2 crashing in round 2, the swarm ends invalid: a robot could still be selected (1)."
    );
}

#[test]
fn what_a_protocol_does_not_survive_is_left_out_unless_it_is_asked_for() {
    let modest = variant(Flaw::KeepsItsWeight).fails_under(&[Hazard::Corruption]);
    let declared = Registry::new().with([modest]).parse(SWARM).unwrap();
    let check = Check::new().runs(300);
    let checked = declared.check(&check).unwrap();
    checked.assert_passed();
    assert!(
        checked
            .to_string()
            .contains("corruption: more than the protocol survives")
    );
    found(&declared, check.clone().only([Hazard::Corruption]));

    for (flaw, hazard) in [
        (Flaw::NoTieBreak, Hazard::Ties),
        (Flaw::OpenRange, Hazard::Ties),
        (Flaw::KeepsItsWeight, Hazard::Corruption),
    ] {
        found(&scenario(flaw), check.clone());
        scenario(flaw)
            .check(&check.clone().without([hazard]))
            .unwrap()
            .assert_passed();
    }
}

#[test]
fn without_new_values_the_search_and_the_shrinking_keep_to_those_of_the_scenario() {
    let weighing = |flaw| {
        let mut scenario = scenario(flaw);
        scenario
            .set("robots.weight", "{ integers = [70, 71] }")
            .unwrap();
        scenario
    };
    let check = Check::new().runs(300).without([Hazard::Values]);
    let failure = found(&weighing(Flaw::NeverForgets), check.clone());
    let stored = registry(Flaw::None).parse(&failure.scenario).unwrap();
    for robot in stored.swarm().unwrap().world.profiles() {
        assert!([70.0, 71.0].contains(&robot.weight), "{failure:?}");
    }

    // Such near weights hide a protocol that prefers the lighter.
    let mut perverse = weighing(Flaw::PrefersTheLight);
    perverse.set("oracle.worst_ratio", 0.15).unwrap();
    perverse.check(&check).unwrap().assert_passed();
    found(&perverse, Check::new().runs(300));
}

#[test]
fn the_seed_fixes_the_result_on_any_number_of_threads() {
    for flaw in [Flaw::TrustsSequenceNumbers, Flaw::None] {
        let on = |threads| {
            scenario(flaw)
                .check(&Check::new().runs(400).threads(threads))
                .unwrap()
                .to_json()
        };
        assert_eq!(on(1), on(5));
    }
}

#[test]
fn a_scenario_on_a_graph_is_checked_on_graphs() {
    let text = "robots = { count = 3, layout = { edges = [[1, 2], [2, 3]] }, weight = { each = [1, 2, 3] } }
        protocol.name = 'maximal'";
    let failure = found(
        &registry(Flaw::NoTieBreak).parse(text).unwrap(),
        Check::new(),
    );
    assert!(
        failure.scenario.contains("edges = [[1, 2, 1.0]]"),
        "{failure:?}"
    );
    assert!(!succeeds(Flaw::NoTieBreak, &failure.scenario));
}
