//! The library, as another crate sees it.

mod own_problem;
mod stream;

use swarmlet::{Engine, Registry, Scenario, Variant};

#[path = "../../../examples/own_protocol.rs"]
#[expect(dead_code, reason = "the example's main is not called here")]
mod own_protocol;

/// The built-in problems, compiled outside their crate: they use nothing that a user cannot.
#[path = "../../../src/problems/mod.rs"]
mod copies;

use own_protocol::{Hops, SCENARIO};

#[test]
fn the_example_protocol_counts_hops_in_both_schedules() {
    for mode in ["sync", "async"] {
        let scenario = Scenario::parse(&format!("{SCENARIO}\nschedule.mode = '{mode}'")).unwrap();
        let report = scenario.run(Hops { range: 1.0 }).unwrap();
        let outputs: Vec<_> = report
            .outputs()
            .map(|(name, hops)| format!("{name}:{}", hops.unwrap()))
            .collect();
        assert_eq!(outputs, ["1:0", "2:1", "3:2", "4:3", "5:4"]);
        assert_eq!(
            (report.output("4"), report.output("6")),
            (Some(&Some(3)), None)
        );
        assert!(report.stabilized && report.rounds_to_stabilize <= 5);
        assert!(report.messages.broadcasts >= 5);
    }
}

#[test]
fn a_protocol_without_a_problem_runs_on_either_engine_but_not_on_a_hub() {
    let scenario = Scenario::parse(SCENARIO).unwrap();
    let run = |engine| scenario.run_on(&engine, Hops { range: 1.0 });
    let digests =
        [Engine::actors(), Engine::batch().threads(1)].map(|engine| run(engine).unwrap().digest);
    assert_eq!(
        digests,
        [scenario.run(Hops { range: 1.0 }).unwrap().digest; 2]
    );
    let hub = Engine::hub(([127, 0, 0, 1], 0).into(), 1).unwrap();
    assert!(run(hub).unwrap_err().to_string().contains("Variant"));
}

#[test]
fn the_built_in_problems_give_the_same_results_when_registered_from_outside() {
    let outside = Registry::new()
        .with(copies::Facility::variants())
        .with(copies::Mwis::variants())
        .with(copies::Treasure::variants())
        .with(copies::Beacon::variants())
        .with(copies::Centre::variants())
        .with(copies::Dispatch::variants());
    for protocol in [
        "protocol.name = 'facility'",
        "protocol = { name = 'facility', variant = 'kinetic' }",
        "protocol.name = 'mwis'",
        "protocol.name = 'treasure'\ntreasures.count = 9",
        "protocol.name = 'beacon'",
        "protocol.name = 'centre'",
        "protocol.name = 'dispatch'\nrobots.speed = 1\ntreasures.count = 9\nsensing.position = true",
    ] {
        let text = format!("robots.count = 30\n{protocol}");
        let [ours, theirs] = [&Registry::new(), &outside].map(|registry| {
            registry
                .parse(&text)
                .unwrap()
                .solve(&Engine::batch())
                .unwrap()
        });
        assert_eq!(ours.to_json(), theirs.to_json());
    }
}

#[test]
fn a_further_variant_of_a_built_in_problem_is_judged_like_the_others() {
    use swarmlet::problems::Mwis;
    use swarmlet::protocols::mwis::Refined;

    let careless = Variant::new("careless", |mwis: &Mwis, parameters| {
        Ok(Refined::new(mwis.range / 2.0, parameters.timing()))
    });
    let text = "robots = { count = 4, layout = 'line', size = [3.0] }\nprotocol.name = 'mwis'";
    let mut scenario = Registry::new().with([careless]).parse(text).unwrap();
    let refined = scenario.solve(&Engine::batch()).unwrap();
    assert_eq!(
        (refined.verdict().valid, refined.ratio()),
        (true, Some(1.0))
    );

    scenario.set("protocol.variant", "careless").unwrap();
    let careless = scenario.solve(&Engine::batch()).unwrap();
    assert_eq!(
        (careless.verdict().valid, careless.verdict().objective),
        (false, 4.0)
    );
    assert_eq!(careless.bound().unwrap().value, 2.0);
    assert_eq!(careless.decisions::<bool>(), Some(&[true; 4][..]));
    assert_eq!(careless.decisions::<u32>(), None);
}
