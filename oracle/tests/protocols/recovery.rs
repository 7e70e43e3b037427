//! Classic facility location recovers from faults, and settles once the swarm stands still.

use std::sync::Arc;
use std::time::Duration;

use swarmlet_sim::testing::{
    MODELS, SIDE, assert_same_everywhere, roaming, schedules, settings, varied_world,
};
use swarmlet_sim::{EngineKind, Fault, FaultKind, Mode, Settings, Victims};

use crate::facility::settle;

pub fn every_schedule(seed: u64) -> impl Iterator<Item = Settings> {
    let mut free = settings(seed);
    (free.engine, free.threads) = (EngineKind::Actors, Some(2));
    (free.schedule.mode, free.schedule.period) = (Mode::Free, Duration::from_millis(1));
    schedules(seed).chain([free])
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
fn facility_settles_after_motion_with_one_result_everywhere() {
    for (model, mut settings) in MODELS.into_iter().zip(schedules(1)) {
        let mut motion = roaming(model, [0.05, 0.3]);
        motion.until_round = Some(30);
        settings.motion = Some(Arc::new(motion));
        let world = varied_world(1, 100, SIDE);
        let outcome = settle(&world, &settings).0;
        assert_eq!(outcome.recoveries[0].round, 30);
        assert!(outcome.rounds[20..30].iter().any(|round| round.changes > 0));
        let protocol = swarmlet_agents::facility::Classic::new(settings.network.timing());
        assert_same_everywhere(protocol, &world, &settings);
    }
}
