//! Faults hit whom they name, and classic facility location recovers from them.

use std::time::Duration;

use swarmlet_agents::beacon::Beacon;
use swarmlet_sim::{EngineKind, Fault, FaultKind, Id, Mode, Settings, Victims, World};

use crate::facility::{settle, varied_world};
use crate::support::{play, schedules, settings, world_of};

pub fn every_schedule(seed: u64) -> impl Iterator<Item = Settings> {
    let mut free = settings(seed);
    (free.engine, free.threads) = (EngineKind::Actors, Some(2));
    (free.schedule.mode, free.schedule.period) = (Mode::Free, Duration::from_millis(1));
    schedules(seed).chain([free])
}

fn line(count: u32, gap: f64) -> World {
    let points: Vec<_> = (0..count).map(|x| [f64::from(x) * gap, 0.0, 0.0]).collect();
    world_of(&points, |_| {})
}

#[test]
fn facility_recovers_from_total_corruption_on_a_perfect_and_a_lossy_radio() {
    for seed in 0..4 {
        for mut settings in every_schedule(seed) {
            if seed % 2 == 1 {
                (settings.network.loss, settings.network.delay) = (0.3, [0, 3]);
            }
            settings.faults = vec![Fault::new(20, FaultKind::Corrupt, Victims::All)];
            let outcome = settle(&varied_world(seed, 120, 15.0), &settings).0;
            let recovery = &outcome.recoveries[0];
            assert_eq!(recovery.victims, 120);
            assert!(recovery.rounds_to_recover > Some(0) && recovery.robots_changed > 20);
        }
    }
}

#[test]
fn facility_recovers_from_every_other_fault() {
    let half = || Victims::Box([0.0; 3], [7.5, 15.0, 0.0]);
    for mut settings in every_schedule(1) {
        settings.faults = vec![
            Fault::new(20, FaultKind::Join, Victims::Fraction(0.3)),
            Fault::new(40, FaultKind::Crash, Victims::Ball([7.0, 7.0, 0.0], 5.0)),
            Fault::new(60, FaultKind::Partition, half()),
            Fault::new(80, FaultKind::Restart, Victims::All),
            Fault::new(100, FaultKind::Heal, Victims::All),
        ];
        let outcome = settle(&varied_world(1, 120, 15.0), &settings).0;
        assert_eq!(outcome.world.present_slots().count(), 120);
        assert_eq!(outcome.recoveries.len(), 5);
        let recovered = |recovery: &swarmlet_sim::Recovery| recovery.rounds_to_recover.is_some();
        assert!(outcome.recoveries.iter().all(recovered), "{settings:?}");
    }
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
