//! How well the protocols dispatch, and what they survive.

use swarmlet::{Check, Scenario};

use super::{TEAMS, field, json, served};

#[test]
fn mesh_waits_no_longer_than_cbba_or_much_longer_than_a_central_dispatcher() {
    for seed in ["1", "2", "3"] {
        let [mesh, cbba] = ["mesh", "cbba"]
            .map(|variant| served(&field(&[("seed", seed), ("protocol.variant", variant)])));
        let (wait, nearest) = (mesh.verdict().objective, mesh.baselines()[0].objective);
        assert!(
            wait <= cbba.verdict().objective && wait <= 1.15 * nearest,
            "{wait}, {nearest}"
        );
        // A weak opponent would prove nothing.
        assert!(cbba.verdict().objective <= nearest);
        assert!(mesh.messages().largest <= 60);
    }
}

#[test]
fn mesh_serves_every_team_under_loss_and_crashes() {
    let crashes = (
        "faults",
        "[{ round = 500, kind = 'crash', fraction = 0.2 }]",
    );
    for (seed, mode) in [("1", "sync"), ("2", "async")] {
        let run = served(&field(&[
            ("seed", seed),
            ("schedule.mode", mode),
            TEAMS,
            ("network.loss", "0.2"),
            crashes,
        ]));
        assert_eq!(
            json(&run)["solution"]["served"].as_object().unwrap().len(),
            300
        );
        assert!(run.messages().largest <= 60);
    }
}

/// Two robots stand on each of two treasures that take three, or on one that takes five.
fn halves(range: f64, weights: &str) -> Scenario {
    Scenario::parse(&format!(
        "robots = {{ layout = {{ points = [[0, 0], [0, 0], [10, 5], [10, 5]] }}, speed = 0.1 }}
        treasures = {{ layout = {{ points = [[0, 0], [10, 5]] }}, weight = {{ each = {weights} }} }}
        network.range = {range}\nsensing.position = true\nprotocol.name = 'dispatch'"
    ))
    .unwrap()
}

#[test]
fn two_half_teams_do_not_wait_for_each_other() {
    // In range, one breaks up at once: there and back is 224 rounds.
    let near = served(&halves(20.0, "[3, 3]"));
    assert!(near.rounds().len() < 240, "{}", near.rounds().len());
    let split = served(&halves(1.0, "[3, 3]"));
    assert_eq!(
        json(&split)["solution"]["served"]
            .as_object()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn mirrored_teams_get_there_at_any_distance_and_in_any_schedule() {
    let radios = [
        "schedule.mode = 'sync'",
        "schedule = { mode = 'async', order = 'id' }",
        "network.delay = 2",
    ];
    for (gap, keys) in (0..40).flat_map(|gap| radios.map(|keys| (f64::from(gap) / 10.0, keys))) {
        let text = format!(
            "robots = {{ layout = {{ points = [[1], [9], [1], [{}]] }}, speed = 0.2 }}
            treasures = {{ layout = {{ points = [[0], [10]] }}, weight = 3 }}
            sensing.position = true\nprotocol.name = 'dispatch'\n{keys}",
            9.0 - gap
        );
        let rounds = served(&Scenario::parse(&text).unwrap()).rounds().len();
        assert!(rounds < 150, "{rounds} rounds for {text}");
    }
}

#[test]
fn a_treasure_that_no_team_can_lift_is_named_and_holds_nobody() {
    for range in [1.0, 20.0] {
        let result = json(&served(&halves(range, "[5, 4]")));
        assert_eq!(result["details"]["unservable"], serde_json::json!(["t1"]));
        assert_eq!(
            result["solution"]["served"]["t2"]["robots"]
                .as_array()
                .unwrap()
                .len(),
            4
        );
    }
}

#[test]
fn cbba_serves_all_over_a_radio_that_loses_and_reorders() {
    let small = [
        ("protocol.variant", "cbba"),
        ("treasures.count", "60"),
        ("treasures.release", "{ integers = [0, 50] }"),
    ];
    let harsh = [
        ("network.loss", "0.3"),
        ("network.delay", "[0, 3]"),
        ("schedule.mode", "async"),
    ];
    let [perfect, harsh] =
        [&small[..], &[small, harsh].concat()].map(|keys| served(&field(keys)).verdict().objective);
    assert!(
        perfect < harsh && harsh < 1.5 * perfect,
        "{perfect}, {harsh}"
    );
}

#[test]
fn a_check_keeps_to_the_field_and_waits_for_slow_robots() {
    let small = [
        ("robots.count", "3"),
        ("treasures.count", "3"),
        ("treasures.release", "5"),
    ];
    for setting in [
        ("network.range", "300"),
        ("protocol.field", "[[0, 0], [20, 20]]"),
        ("robots.speed", "0.001"),
    ] {
        let check = Check::new()
            .runs(8)
            .robots(2)
            .only([swarmlet::Hazard::Sync]);
        field(&[&small[..], &[setting]].concat())
            .check(&check)
            .unwrap()
            .assert_passed();
    }
}

#[test]
fn every_variant_passes_a_quick_check() {
    let small = [
        ("robots.count", "8"),
        ("robots.speed", "0.5"),
        ("treasures.count", "12"),
        ("treasures.release", "{ integers = [0, 100] }"),
    ];
    let spread = ("protocol.spread", "true");
    for (variant, setting) in [("mesh", TEAMS), ("central", TEAMS), ("cbba", spread)] {
        let scenario = field(&[&small[..], &[("protocol.variant", variant), setting]].concat());
        let checked = scenario.check(&Check::new().runs(100)).unwrap();
        checked.assert_passed();
    }
}
