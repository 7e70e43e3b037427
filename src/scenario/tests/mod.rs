mod documents;
mod files;
mod layouts;
mod mobility;
mod overrides;
mod refusals;

use swarmlet_sim::{Point, Profile};

use super::{Draft, Scenario};
use crate::{ErrorKind, Registry, Result};

fn resolve(text: &str, overrides: &[&str]) -> Result<Scenario> {
    let mut draft = Draft::parse(text)?;
    overrides
        .iter()
        .try_for_each(|assignment| draft.apply(assignment))?;
    Scenario::resolve(draft, &Registry::new())
}

fn load(path: &std::path::Path, overrides: &[&str]) -> Result<Scenario> {
    let overrides: Vec<_> = overrides.iter().map(|text| text.to_string()).collect();
    Scenario::resolve(Draft::load_with(path, &overrides)?, &Registry::new())
}

/// What agents would be told of the protocol.
fn spec(scenario: &Scenario) -> Option<serde_json::Value> {
    Some(serde_json::json!(scenario.choice().ok()?.spec()))
}

#[track_caller]
fn assert_refused(result: Result<Scenario>, expected: &str) {
    let error = result.map(drop).expect_err(expected);
    assert_eq!(error.kind(), ErrorKind::BadInput);
    assert!(
        error.to_string().contains(expected),
        "`{error}` lacks `{expected}`"
    );
}

/// Each thing's name, profile and point, by id.
fn things(scenario: &Scenario) -> Vec<(String, Profile, Point)> {
    let swarm = scenario.swarm().unwrap();
    let thing = |slot: usize| {
        let profile = swarm.world.profiles()[slot];
        let point = swarm.world.points().map_or([0.0; 3], |points| points[slot]);
        (swarm.names.of(profile.id).into_owned(), profile, point)
    };
    swarm.world.slots_by_id().map(thing).collect()
}

fn values(scenario: &Scenario, attribute: impl Fn(&Profile) -> f64) -> Vec<f64> {
    things(scenario)
        .iter()
        .map(|thing| attribute(&thing.1))
        .collect()
}

#[track_caller]
fn assert_resolved_form_repeats(scenario: &Scenario) {
    let again = Scenario::parse(&scenario.resolved_toml()).unwrap();
    assert_eq!(again.resolved_toml(), scenario.resolved_toml());
    assert_eq!(
        (spec(&again), again.oracle),
        (spec(scenario), scenario.oracle)
    );
    assert_eq!(things(&again), things(scenario));
}
