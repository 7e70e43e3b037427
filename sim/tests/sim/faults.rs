//! Faults hit whom they name, and recoveries are measured from them.

use swarmlet_agents::beacon::Beacon;
use swarmlet_sim::testing::{play, settings, world_of};
use swarmlet_sim::{Fault, FaultKind, Id, Victims, World};

fn line(count: u32, gap: f64) -> World {
    let points: Vec<_> = (0..count).map(|x| [f64::from(x) * gap, 0.0, 0.0]).collect();
    world_of(&points, |_| {})
}

#[test]
fn a_fault_hits_those_that_it_names() {
    for (victims, expected) in [
        (Victims::Ids(vec![Id::new(3), Id::new(8)]), 2),
        (Victims::Fraction(0.07), 7),
        (Victims::Box([10.0, 0.0, 0.0], [19.0, 0.0, 0.0]), 10),
        (Victims::Ball([50.0, 0.0, 0.0], 2.0), 5),
    ] {
        let mut settings = settings(1);
        settings.faults = vec![Fault::new(500, FaultKind::Crash, victims)];
        let outcome = play(Beacon::new(1.0), &line(100, 1.0), &settings);
        assert_eq!(outcome.world.present_slots().count(), 100 - expected);
        assert!(outcome.stabilized && outcome.rounds.len() > 500);
    }
}

#[test]
fn a_recovery_counts_rounds_robots_and_distance_from_the_fault() {
    let mut settings = settings(1);
    let first = Victims::Ids(vec![Id::new(0)]);
    settings.faults = vec![Fault::new(50, FaultKind::Join, first)];
    let outcome = play(Beacon::new(2.0), &line(6, 2.0), &settings);
    let recovery = &outcome.recoveries[0];
    assert_eq!(recovery.rounds_to_recover, Some(6));
    assert_eq!((recovery.robots_changed, recovery.most_changes), (5, 1));
    assert_eq!(recovery.farthest_change, Some(10.0));
}
