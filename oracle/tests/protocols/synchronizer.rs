//! The α-synchronizer under classic `mwis` and `treasure`: any schedule, any radio, and faults.

use std::fmt::Debug;

use swarmlet_agents::{Lockstep, Synchronized, Timing, mwis};
use swarmlet_sim::testing::{self, schedules, settings};
use swarmlet_sim::{
    Burst, Fading, Fault, FaultKind, Id, Length, Network, Outcome, Settings, Victims, World,
};

use crate::mwis::{scattered, valid_weight};
use crate::treasure::{VARIANTS, Variant};

fn play<L: Lockstep>(algorithm: L, world: &World, settings: &Settings) -> Outcome<L::Output> {
    let protocol = Synchronized::new(algorithm, settings.network.timing());
    testing::play(protocol, world, settings)
}

/// Runs an algorithm, which must become stable.
pub fn settle<L: Lockstep>(algorithm: L, world: &World, settings: &Settings) -> Outcome<L::Output> {
    let outcome = play(algorithm, world, settings);
    assert!(outcome.stabilized, "{settings:?}");
    outcome
}

/// A perfect radio, each fault alone, and last all of them together.
fn radios() -> [Network; 7] {
    let faults: [fn(&mut Network); 5] = [
        |radio| radio.loss = 0.3,
        |radio| radio.burst = Some(Burst::new(0.1, 0.3, 1.0)),
        |radio| radio.fading = Some(Fading::new(0.5, None, 2.0)),
        |radio| radio.delay = [0, 3],
        |radio| radio.duplication = 0.5,
    ];
    let mut radios = [Network::default(); 7];
    for (at, fault) in faults.into_iter().enumerate() {
        fault(&mut radios[at + 1]);
        fault(&mut radios[6]);
    }
    radios
}

fn assert_one_solution<L: Lockstep<Output: Debug> + Copy>(algorithm: L, world: &World, seed: u64) {
    let expected = settle(algorithm, world, &settings(0)).outputs;
    for mut settings in schedules(seed) {
        for radio in radios() {
            settings.network = radio;
            assert_eq!(
                settle(algorithm, world, &settings).outputs,
                expected,
                "{settings:?}"
            );
        }
    }
}

/// The worst radio in every third round's and the schedules in turn.
fn with_faults(round: u32, faults: impl Into<Vec<Fault>>) -> Settings {
    let mut settings = schedules(round.into()).nth(round as usize / 3 % 6).unwrap();
    if round.is_multiple_of(3) {
        settings.network = radios()[6];
    }
    settings.faults = faults.into();
    settings
}

fn crash(round: u32) -> Settings {
    with_faults(
        round,
        [Fault::new(round, FaultKind::Crash, Victims::Fraction(0.2))],
    )
}

fn partition(round: u32) -> Settings {
    let cut = Fault::new(round, FaultKind::Partition, Victims::Fraction(0.4));
    with_faults(
        round,
        [cut, Fault::new(round + 40, FaultKind::Heal, Victims::All)],
    )
}

#[test]
fn mwis_selects_the_same_robots_in_every_schedule_and_on_every_radio() {
    for seed in 0..3 {
        assert_one_solution(mwis::Classic::new(1.0), &scattered(seed, 40, 10), seed);
    }
}

#[test]
fn treasure_forms_the_same_teams_in_every_schedule_and_on_every_radio() {
    for (variant, seed) in VARIANTS.into_iter().zip(0..) {
        assert_one_solution(
            variant.protocol(),
            &variant.scattered(seed, 15, 30, 14.0),
            seed,
        );
    }
}

#[test]
fn mwis_ends_valid_whenever_robots_crash() {
    for round in 1..=60 {
        let world = scattered(round.into(), 50, 10);
        let outcome = settle(mwis::Classic::new(1.0), &world, &crash(round));
        assert!(valid_weight(&outcome, 1.0) > 0.0, "round {round}");
    }
}

#[test]
fn treasure_ends_valid_whenever_robots_crash() {
    for variant in VARIANTS {
        let mut lifted = 0;
        for round in 1..=40 {
            let world = variant.scattered(round.into(), 15, 40, 14.0);
            lifted += variant.valid_count(&settle(variant.protocol(), &world, &crash(round)));
        }
        assert!(lifted >= 40, "{variant:?} lifted {lifted} in 40 runs");
    }
}

#[test]
fn a_partition_that_heals_changes_no_solution() {
    fn assert_unchanged<L: Lockstep<Output: Debug> + Copy>(algorithm: L, world: &World) {
        let expected = settle(algorithm, world, &settings(0)).outputs;
        for round in 1..=24 {
            assert_eq!(
                settle(algorithm, world, &partition(round)).outputs,
                expected,
                "round {round}"
            );
        }
    }
    let variant = Variant::UnequalStrengths;
    assert_unchanged(mwis::Classic::new(1.0), &scattered(1, 40, 10));
    assert_unchanged(variant.protocol(), &variant.scattered(1, 15, 30, 14.0));
}

#[test]
fn a_swarm_that_waits_across_a_partition_is_not_stable() {
    let mut settings = settings(0);
    settings.schedule.length = Length::UntilStable(200);
    settings.faults = vec![Fault::new(
        1,
        FaultKind::Partition,
        Victims::Ids(vec![Id::new(0)]),
    )];
    let outcome = play(mwis::Classic::new(100.0), &scattered(1, 5, 10), &settings);
    assert!(!outcome.stabilized);
    assert!(!outcome.outputs.contains(&true));
}

#[test]
fn synchronous_rounds_on_a_perfect_radio_need_no_resend() {
    let variant = Variant::EqualStrengths;
    let world = variant.scattered(1, 40, 100, 20.0);
    let never_resends = Synchronized::new(variant.protocol(), Timing::new(u32::MAX, 4));
    let least = testing::play(never_resends, &world, &settings(0)).messages;
    assert_eq!(
        settle(variant.protocol(), &world, &settings(0)).messages,
        least
    );
}
