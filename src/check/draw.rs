//! Draws the cases of a search: a swarm, and what is done to it.

use std::ops::Range;

use rand::Rng;
use rand::seq::IndexedRandom;
use swarmlet_sim::world::Bounds;
use swarmlet_sim::{Fault, FaultKind, Kind, Order, Victims};
use toml::{Table, Value, toml};

use super::case::{Case, id};
use super::hazard::{Hazard, Hazards};
use super::swarms::Swarms;
use super::template::Template;
use crate::{Key, Stream};

#[rustfmt::skip]
const ORDERS: [Order; 5] = [Order::Shuffled, Order::Random, Order::Id, Order::Reversed, Order::Slow];
/// The chance that a message of the usual size is lost. Timeouts can be made to suit each.
const LOSSES: [f64; 4] = [0.05, 0.2, 0.3, 0.5];
const USUAL_MESSAGE: u32 = 60;
/// A third of the faults strike in these rounds, when most small swarms have settled. The others
/// strike before, most of them in the first few.
const LATE_ROUNDS: Range<u32> = 150..450;
/// The chance of a hazard that has just led to a failure.
const LIKELY: f64 = 0.75;
/// The swarms may have one more robot after this many runs.
const RUNS_PER_SIZE: u64 = 8;

pub(super) struct Cases<'a> {
    template: &'a Template<'a>,
    hazards: &'a Hazards,
    swarms: Swarms<'a>,
    most_robots: usize,
}

impl<'a> Cases<'a> {
    pub fn new(template: &'a Template<'a>, hazards: &'a Hazards, most_robots: usize) -> Self {
        Self {
            template,
            hazards,
            swarms: Swarms::new(template, hazards),
            most_robots,
        }
    }

    /// It depends only on the scenario and the number.
    pub fn draw(&self, number: u64) -> Case {
        self.draw_like(&Case::default(), number)
    }

    /// As [`draw`](Self::draw), but mostly with what is done to the swarm in another case.
    pub fn draw_like(&self, other: &Case, number: u64) -> Case {
        let key = Key::new(self.template.scenario.settings.seed, "check").with(number);
        let random = &mut key.stream();
        let most = (2 + number / RUNS_PER_SIZE).min(self.most_robots as u64) as usize;
        let robots = random
            .random_range(1..=most)
            .max(random.random_range(1..=most));
        let mut case = self.swarms.draw(robots, random);
        case.seed = random.random_range(1..=1_000_000);
        let is_sync = !self.hazards.has(Hazard::Async) || random.random_bool(0.4);
        if !(is_sync && self.hazards.has(Hazard::Sync)) {
            case.order = ORDERS.choose(random).copied();
        }
        // One hazard can hide what another would show, so many runs get only a few.
        let share = [0.1, 0.25, 0.6][random.random_range(0..3)];
        for hazard in Hazard::ALL {
            let share = if other.has(hazard) { LIKELY } else { share };
            if random.random_bool(share) && self.hazards.has(hazard) {
                self.add(hazard, &mut case, random);
            }
        }
        case.drop_idle_faults();
        case
    }

    fn add(&self, hazard: Hazard, case: &mut Case, random: &mut Stream) {
        let robots = case.count(Kind::Robot);
        let mut strike = |first: FaultKind, then: Option<FaultKind>, random: &mut Stream| {
            for _ in 0..random.random_range(1..=2) {
                let (round, victims) = (some_round(random), some_robots(robots, random));
                case.faults.push(Fault::new(round, first, victims));
                let later = round + some_round(random);
                case.faults
                    .extend(then.map(|kind| Fault::new(later, kind, Victims::All)));
            }
        };
        match hazard {
            Hazard::Crash => strike(FaultKind::Crash, None, random),
            Hazard::Restart if self.hazards.has(Hazard::Crash) && random.random_bool(0.5) => {
                strike(FaultKind::Crash, Some(FaultKind::Restart), random);
            }
            Hazard::Restart => strike(FaultKind::Restart, None, random),
            Hazard::Join => strike(FaultKind::Join, None, random),
            Hazard::Partition => strike(FaultKind::Partition, Some(FaultKind::Heal), random),
            Hazard::Corruption => strike(FaultKind::Corrupt, None, random),
            Hazard::Loss => case.chances.extend(self.loss(random)),
            Hazard::Delay => {
                let most = random.random_range(1..=5);
                let least = if random.random_bool(0.7) {
                    0
                } else {
                    random.random_range(1..=most)
                };
                case.chances.extend(toml! { delay = [least, most] });
            }
            Hazard::Duplication => case.chances.extend(toml! { duplication = 0.3 }),
            Hazard::Motion => case.mobility = Some(self.motion(case, random)),
            Hazard::Ties | Hazard::Values | Hazard::Sync | Hazard::Async => {}
        }
    }

    fn loss(&self, random: &mut Stream) -> Table {
        if random.random_bool(0.2) {
            return toml! { burst = { enter = 0.1, leave = 0.5 } };
        }
        let payload = self.template.scenario.settings.network.payload;
        let frames = payload.map_or(1, |payload| USUAL_MESSAGE.div_ceil(payload));
        let kept = 1.0 - LOSSES[random.random_range(0..LOSSES.len())];
        let loss = (1000.0 * (1.0 - kept.powf(1.0 / f64::from(frames)))).round() / 1000.0;
        toml! { loss = loss }
    }

    fn motion(&self, case: &Case, random: &mut Stream) -> Table {
        let scale = self.template.scales[0];
        let area = Bounds::around(case.things.iter().map(|thing| thing.place)).grown(scale / 2.0);
        let area = Value::from(vec![
            self.template.point(&area.low),
            self.template.point(&area.high),
        ]);
        let (speed, last) = (
            scale * [0.02, 0.1, 0.5][random.random_range(0..3)],
            some_round(random),
        );
        toml! {
            model = "direction"
            speed = speed
            area = area
            until_round = last
        }
    }
}

fn some_round(random: &mut Stream) -> u32 {
    match random.random_ratio(1, 3) {
        true => random.random_range(LATE_ROUNDS),
        false => f64::from(LATE_ROUNDS.start).powf(random.random()) as u32,
    }
}

fn some_robots(robots: usize, random: &mut Stream) -> Victims {
    let most = if random.random_bool(0.5) { 1 } else { robots };
    let count = random.random_range(1..=most);
    let mut chosen = rand::seq::index::sample(random, robots, count).into_vec();
    chosen.sort_unstable();
    Victims::Ids(chosen.into_iter().map(id).collect())
}
