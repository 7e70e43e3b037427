//! The oracle's verdicts round by round.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Kind, Settings, World};

use super::result::{finite, ratio};
use crate::problem::{Answer, Moment};

/// A bound costs far more than a check, so only this many rounds get one.
const MOST_BOUNDS: usize = 16;

/// The verdict on one round.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RoundVerdict {
    pub round: u32,
    pub valid: bool,
    /// The share of the robots that are part of a broken rule.
    pub violating: f64,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
}

impl RoundVerdict {
    pub fn ratio(&self) -> Option<f64> {
        ratio(self.objective?, self.bound?)
    }
}

/// How the swarm did up to the last round in which something moved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnderMotion {
    pub rounds_checked: usize,
    pub valid_share: f64,
    pub violating_share: f64,
    pub rounds_bounded: usize,
    pub mean_ratio: Option<f64>,
}

impl UnderMotion {
    fn of(checks: &[RoundVerdict]) -> Option<Self> {
        let valid = checks.iter().filter(|check| check.valid).count();
        let ratios: Vec<f64> = checks.iter().filter_map(RoundVerdict::ratio).collect();
        (!checks.is_empty()).then(|| Self {
            rounds_checked: checks.len(),
            valid_share: valid as f64 / checks.len() as f64,
            violating_share: checks.iter().map(|check| check.violating).sum::<f64>()
                / checks.len() as f64,
            rounds_bounded: ratios.len(),
            mean_ratio: finite(ratios.iter().sum::<f64>() / ratios.len() as f64),
        })
    }
}

pub(super) struct History<'a> {
    settings: &'a Settings,
    /// Rounds from one check to the next; 0 for no checks.
    every: u32,
    checks: Vec<RoundVerdict>,
    /// The world a round ago.
    world: World,
    /// Whether anything has changed since the last check.
    stale: bool,
    last_move: u32,
    /// The checks that are to get a bound, by index, with their worlds.
    samples: Vec<(usize, World)>,
    /// Checks from one sample to the next. The run's length is unknown, so it doubles as needed.
    stride: usize,
}

impl<'a> History<'a> {
    pub fn new(settings: &'a Settings, every: u32, world: &World) -> Self {
        Self {
            settings,
            every,
            checks: Vec::new(),
            world: if every > 0 {
                world.clone()
            } else {
                World::default()
            },
            stale: true,
            last_move: 0,
            samples: Vec::new(),
            stride: 1,
        }
    }

    pub fn record(&mut self, now: &Moment<'_>) {
        if self.every == 0 {
            return;
        }
        let (figures, world) = (now.figures, now.world);
        let round = figures.round;
        let moved = self.world.points() != world.points();
        if moved {
            self.last_move = round;
        }
        // A fault can replace an output without any robot taking a turn.
        let struck = self
            .settings
            .faults
            .iter()
            .any(|fault| fault.round == round);
        self.stale |=
            figures.changes > 0 || struck || moved || self.world.present() != world.present();
        self.world = world.clone();
        if round.is_multiple_of(self.every) {
            self.check(round, now.answer);
            self.sample();
        }
    }

    fn check(&mut self, round: u32, answer: &dyn Answer) {
        let (valid, violating, objective) = match self.checks.last() {
            Some(last) if !self.stale => (last.valid, last.violating, last.objective),
            _ => {
                let verdict = answer.check(&self.world);
                let robots = self.world.slots_of(Kind::Robot).len().max(1);
                (
                    verdict.valid,
                    verdict.violators() as f64 / robots as f64,
                    finite(verdict.objective),
                )
            }
        };
        self.stale = false;
        self.checks.push(RoundVerdict {
            round,
            valid,
            violating,
            objective,
            bound: None,
        });
    }

    fn sample(&mut self) {
        if self.checks.len().is_multiple_of(self.stride) {
            self.samples
                .push((self.checks.len() - 1, self.world.clone()));
        }
        if self.samples.len() > MOST_BOUNDS {
            self.stride *= 2;
            self.samples
                .retain(|(index, _)| (index + 1).is_multiple_of(self.stride));
        }
    }

    /// Gives the sampled rounds their bounds. `last` is the final world's, which is known already.
    pub fn bound(&mut self, last: f64, prove: impl Fn(&World) -> Option<f64>) {
        let mut known = (&self.world, Some(last));
        for (index, world) in self.samples.iter().rev() {
            if world.points() != known.0.points() || world.present() != known.0.present() {
                known = (world, prove(world));
            }
            self.checks[*index].bound = known.1.and_then(finite);
        }
    }

    /// Gives every checked round its bound, from a list that starts at round 0.
    pub fn take_bounds(&mut self, by_round: &[f64]) {
        for check in &mut self.checks {
            check.bound = by_round.get(check.round as usize).copied().and_then(finite);
        }
    }

    /// Makes a round invalid, if it was checked.
    pub fn reject(&mut self, round: u32) {
        if let Ok(index) = self
            .checks
            .binary_search_by_key(&round, |check| check.round)
        {
            self.checks[index].valid = false;
        }
    }

    /// `None` if no round was checked while things moved.
    pub fn under_motion(&self) -> Option<UnderMotion> {
        let moving = self
            .checks
            .partition_point(|check| check.round <= self.last_move);
        UnderMotion::of(&self.checks[..moving])
    }

    pub fn into_checks(self) -> Vec<RoundVerdict> {
        self.checks
    }
}
