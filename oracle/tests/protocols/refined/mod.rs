//! The refined protocols come close to the optimum, whatever happens to the swarm.

mod facility;
mod mwis;
mod treasure;

use std::sync::Arc;

use rand::Rng;
use swarmlet_agents::random::Stream;
use swarmlet_agents::{Protocol, Timing};
use swarmlet_oracle::{Bound, Effort, Verdict};
use swarmlet_sim::mobility::{Area, Model, Roaming};
use swarmlet_sim::testing::{assert_same_everywhere, play, scatter, settings};
use swarmlet_sim::{Fault, FaultKind, Outcome, Point, Settings, Victims, World};

use crate::recovery::every_schedule;

const MOST_ROUNDS: u32 = 200;

/// A refined protocol, and how the oracle reads it.
struct Subject<P: Protocol> {
    protocol: fn(Timing) -> P,
    check: fn(&World, &[P::Output]) -> Verdict,
    bound: fn(&World, Effort) -> Bound,
}

impl<P: Protocol + Copy> Subject<P> {
    /// Demands a stable and valid end, and gives its objective too.
    fn settle(&self, world: &World, settings: &Settings) -> (Outcome<P::Output>, f64) {
        let outcome = play((self.protocol)(settings.network.timing()), world, settings);
        let verdict = (self.check)(&outcome.world, &outcome.outputs);
        assert!(outcome.stabilized, "{settings:?}");
        assert!(verdict.valid, "{:?} in {settings:?}", verdict.violations);
        (outcome, verdict.objective)
    }

    /// The share by which the end misses the oracle's bound, and the rounds that it took.
    fn shortfall(&self, world: &World, settings: &Settings) -> (f64, u32) {
        let (outcome, objective) = self.settle(world, settings);
        let bound = (self.bound)(&outcome.world, Effort::default()).value;
        ((objective / bound - 1.0).abs(), outcome.rounds.len() as u32)
    }

    /// On a perfect radio, in synchronous rounds.
    fn assert_quality(&self, worlds: impl Iterator<Item = (String, World)>, mean: f64, worst: f64) {
        let measure = |(name, world)| {
            let (shortfall, rounds) = self.shortfall(&world, &settings(1));
            println!(
                "{name}: {:.2}% short after {rounds} rounds",
                100.0 * shortfall
            );
            assert!(shortfall <= worst && rounds <= MOST_ROUNDS, "{name}");
            shortfall
        };
        let shortfalls: Vec<f64> = worlds.map(measure).collect();
        assert!(shortfalls.iter().sum::<f64>() <= mean * shortfalls.len() as f64);
    }

    /// In each schedule, under one kind of trouble after another. `side` is the world's.
    fn assert_recovers(&self, world: &World, side: f64, worst: f64) {
        for (number, trouble) in TROUBLES.into_iter().enumerate() {
            for (turn, mut settings) in every_schedule(number as u64).enumerate() {
                // Each trouble meets the synchronous schedule and two of the six others.
                if turn == 0 || turn % 3 == number % 3 {
                    trouble(&mut settings, side);
                    let (shortfall, rounds) = self.shortfall(world, &settings);
                    println!(
                        "trouble {number}, schedule {turn}: {:.2}% short after {rounds} rounds",
                        100.0 * shortfall
                    );
                    assert!(shortfall <= worst, "{settings:?}");
                }
            }
        }
        let mut settings = settings(1);
        TROUBLES
            .into_iter()
            .for_each(|trouble| trouble(&mut settings, side));
        assert_same_everywhere((self.protocol)(settings.network.timing()), world, &settings);
    }
}

pub const TROUBLES: [fn(&mut Settings, f64); 6] = [
    |_, _| {},
    |settings, _| {
        (settings.network.loss, settings.network.delay) = (0.3, [0, 3]);
        settings.network.duplication = 0.1;
    },
    |settings, _| {
        settings
            .faults
            .push(Fault::new(15, FaultKind::Corrupt, Victims::All))
    },
    |settings, _| {
        let kinds = [
            FaultKind::Join,
            FaultKind::Crash,
            FaultKind::Restart,
            FaultKind::Crash,
        ];
        let strike = |(kind, turn): (_, u32)| Fault::new(7 * turn, kind, Victims::Fraction(0.2));
        settings
            .faults
            .extend(kinds.into_iter().zip(1..).map(strike));
    },
    |settings, _| {
        settings
            .faults
            .push(Fault::new(1, FaultKind::Partition, Victims::Fraction(0.5)));
        settings
            .faults
            .push(Fault::new(30, FaultKind::Heal, Victims::All));
    },
    |settings, side| {
        let area = Area::new([0.0; 3], [side, side, 0.0]);
        let mut motion = Roaming::new(Model::Direction, [0.1; 2], area);
        motion.until_round = Some(20);
        settings.motion = Some(Arc::new(motion));
    },
];

/// Points in a few round heaps.
pub fn heaps(count: usize, side: f64, spread: f64, random: &mut Stream) -> Vec<Point> {
    let centres = scatter(8, side, random);
    let mut around =
        |centre: f64| centre + spread * random.sample::<f64, _>(rand_distr::StandardNormal);
    centres
        .iter()
        .cycle()
        .take(count)
        .map(|centre| [around(centre[0]), around(centre[1]), 0.0])
        .collect()
}

pub fn lattice(side: u32) -> Vec<Point> {
    (0..side * side)
        .map(|i| [f64::from(i % side), f64::from(i / side), 0.0])
        .collect()
}
