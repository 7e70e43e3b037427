//! Robots that steer, and the `dispatch` problem.

mod cbba;
mod quality;
mod rules;
mod steering;

use swarmlet::{Engine, Finished, Scenario};

use crate::support::project;

const TEAMS: (&str, &str) = ("treasures.weight", "{ integers = [1, 4] }");

/// `configs/dispatch.toml` with some keys changed.
fn field(settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::load(project("configs/dispatch.toml")).unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

#[track_caller]
fn served(scenario: &Scenario) -> Finished {
    let run = scenario.solve(&Engine::batch()).unwrap();
    assert!(
        run.verdict().valid && run.rounds_to_stabilize().is_some(),
        "{:?}",
        run.verdict()
    );
    run
}

fn json(run: &Finished) -> serde_json::Value {
    serde_json::from_str(&run.to_json()).unwrap()
}
