use swarmlet_sim::Length;

use super::{assert_refused, assert_resolved_form_repeats, resolve, things};
use crate::{Result, Scenario};

const TRACE: &str = "0 10 0 0\n0 9 1 1\n1 10 2 0\n1 9 1 1\n20000 10 2 5\n";

fn traced(trace: &str, overrides: &[&str], check: impl FnOnce(Result<Scenario>)) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, trace).unwrap();
    check(resolve(
        &format!("mobility.file = '{}'", file.path().display()),
        overrides,
    ));
}

#[test]
fn a_trace_names_the_robots_and_extends_the_default_limit() {
    traced(TRACE, &["robots.cost=3"], |scenario| {
        let scenario = scenario.unwrap();
        let (name, profile, point) = things(&scenario).remove(0);
        assert_eq!((&*name, profile.cost, point), ("9", 3.0, [1.0, 1.0, 0.0]));
        assert_eq!(
            scenario.settings.schedule.length,
            Length::UntilStable(30_000)
        );
        assert_eq!(scenario.bounds(), Some([[0.0; 3], [2.0, 5.0, 0.0]]));
        assert_eq!(scenario.input_files().len(), 1);
        assert_resolved_form_repeats(&scenario);
    });
}

#[test]
fn a_trace_must_fit_the_robots_and_the_schedule() {
    traced(TRACE, &["robots.count=12"], |scenario| {
        assert_eq!(things(&scenario.unwrap()).len(), 12)
    });
    traced(TRACE, &["robots.count=9"], |scenario| {
        assert_refused(scenario, "moves \"10\"")
    });
    traced(TRACE, &["schedule.max_rounds=50"], |scenario| {
        assert_refused(scenario, "beyond `schedule.max_rounds`")
    });
}

#[test]
fn random_models_resolve_to_themselves_and_refuse_contradictions() {
    let text = "robots.count = 30\nmobility.until_round = 9";
    for model in ["direction", "waypoint", "gauss-markov", "group"] {
        assert_resolved_form_repeats(
            &resolve(text, &[&format!("mobility.model={model}")]).unwrap(),
        );
    }
    for (overrides, complaint) in [
        (
            &["mobility.model=waypoint", "mobility.speed=[0,1]"][..],
            "must stay above zero",
        ),
        (&["mobility.speed=[2,1]"], "[low, high]"),
        (&["mobility.memory=0.5"], "does nothing"),
        (&["mobility.area=[[0],[1]]"], "2 numbers each"),
        (&["schedule.max_rounds=5"], "beyond `schedule.max_rounds`"),
    ] {
        assert_refused(resolve(text, overrides), complaint);
    }
}
