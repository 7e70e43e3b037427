use swarmlet_sim::{Length, Mode, Order};

use super::*;

const BASE: &str = "robots = { count = 4, size = [2, 3], cost = 7 }
    protocol.name = 'facility'
    schedule = { mode = 'async', order = 'id', max_rounds = 9 }";

#[test]
fn a_value_is_toml_or_else_a_bare_string() {
    let scenario = resolve(
        BASE,
        &["schedule.order=slow", "seed = 8", "oracle.bound=false"],
    )
    .unwrap();
    assert_eq!(
        (scenario.settings.schedule.order, scenario.settings.seed),
        (Order::Slow, 8)
    );
    assert!(!scenario.oracle.bound);
}

#[test]
fn a_key_reaches_into_lists_and_replaces_numbers() {
    let scenario = resolve(
        BASE,
        &[
            "robots.size.1=5",
            "robots.size.2=6",
            "robots.cost.ramp=[3, 0]",
        ],
    )
    .unwrap();
    assert_eq!(scenario.bounds().unwrap()[1], [2.0, 5.0, 6.0]);
    assert_eq!(
        values(&scenario, |robot| robot.cost.round()),
        [3.0, 2.0, 1.0, 0.0]
    );
}

#[test]
fn an_override_replaces_what_it_contradicts() {
    let schedule = |overrides| resolve(BASE, overrides).unwrap().settings.schedule;
    assert_eq!(schedule(&["schedule.rounds=5"]).length, Length::Exactly(5));
    assert_eq!(
        schedule(&["schedule.rounds=5", "schedule.max_rounds=6"]).length,
        Length::UntilStable(6)
    );
    assert_eq!(schedule(&["schedule.mode=sync"]).mode, Mode::Sync);
    let scenario = resolve(BASE, &["robots.density=4", "protocol.name=mwis"]).unwrap();
    assert_eq!(scenario.bounds().unwrap()[1], [1.0, 1.0, 0.0]);
    assert_resolved_form_repeats(&scenario);
}

#[test]
fn a_bad_override_is_named() {
    for (assignment, expected) in [
        ("seed", "--set seed: expected KEY=VALUE"),
        ("seed=", "--set seed: expected KEY=VALUE"),
        ("robots..count=1", "expected KEY=VALUE"),
        ("robot.count=1", "--set robot.count: unknown key `robot`"),
        (
            "robots.count=many",
            "--set robots.count: `robots.count` must be a whole number",
        ),
        (
            "robots.size=[1,",
            "--set robots.size: the value is not valid TOML",
        ),
        ("robots.size.7=1", "has 2 items"),
        ("seed.x=1", "`seed` must be a whole number"),
        (
            "protocol.range=2",
            "--set protocol.range: `protocol.range` does nothing",
        ),
    ] {
        assert_refused(resolve(BASE, &[assignment]), expected);
    }
}

#[test]
fn a_failed_set_leaves_the_scenario_as_it_was() {
    let mut scenario = Scenario::parse(BASE).unwrap();
    assert!(scenario.set("protocol.name", "treasure").is_err());
    scenario.set("robots.count", 5).unwrap();
    scenario
        .set_all([("protocol.name", "treasure"), ("treasures.count", "2")])
        .unwrap();
    assert_eq!(things(&scenario).len(), 7);
}
