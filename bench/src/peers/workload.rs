//! The beacon workload, and the record of one contestant's run on it.

use std::f64::consts::PI;
use std::time::Instant;

use anyhow::{Result, bail};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use swarmlet_agents::Key;
use swarmlet_sim::mobility::{Area, Model, Motion, Movement, Roaming};
use swarmlet_sim::{Id, Kind, Point, Profile, World, range_limit};

pub const RANGE: f64 = 1.0;
pub const SEED: u64 = 1;
/// Rounds that are not timed, in which contestants fill their caches and buffers.
pub const WARM_UP: u32 = 3;
const NEIGHBOURS: f64 = 20.0;
const SPEED: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Static,
    Mobile,
    /// Robots stand still, and act one at a time in an order that is shuffled for each round.
    Async,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::Mobile => "mobile",
            Self::Async => "async",
        }
    }
}

/// Robots in a square. Every contestant numbers them by the world's slots, a spatial order.
pub struct Workload {
    pub form: Form,
    pub side: f64,
    pub world: World,
    pub motion: Option<Roaming>,
}

impl Workload {
    pub fn new(robots: u32, form: Form) -> Self {
        let side = (f64::from(robots) * PI / NEIGHBOURS).sqrt();
        let mut random = Pcg64::seed_from_u64(SEED);
        let mut coordinate = || random.random_range(0.0..side);
        let (profiles, points): (Vec<_>, Vec<_>) = (0..robots)
            .map(|id| Profile::new(Id::new(id), Kind::Robot))
            .map(|profile| (profile, [coordinate(), coordinate(), 0.0]))
            .unzip();
        let area = Area::new([0.0; 3], [side, side, 0.0]);
        Self {
            form,
            side,
            world: World::euclidean(2, &profiles, &points),
            motion: (form == Form::Mobile)
                .then(|| Roaming::new(Model::Direction, [SPEED; 2], area)),
        }
    }

    pub fn ids(&self) -> Vec<u32> {
        let profiles = self.world.profiles().iter();
        profiles.map(|profile| profile.id.number()).collect()
    }

    /// The slots in the order of Swarmlet's `async` schedule, so that all end with the same ids.
    pub fn order(world: &World, round: u32) -> Vec<u32> {
        let mut slots: Vec<u32> = world.slots_by_id().map(|slot| slot as u32).collect();
        slots.shuffle(&mut Key::new(SEED, "order").with(round.into()).stream());
        slots
    }

    /// The positions before the first round.
    pub fn positions(&self) -> Positions {
        let mut positions = Positions {
            points: self.world.points().expect("the world is a plane").to_vec(),
            present: self.world.present().to_vec(),
            movement: self.motion.map(|motion| motion.begin(&self.world, SEED)),
        };
        positions.advance(0);
        positions
    }
}

/// Where a peer's robots are. Swarmlet's own model moves them, so all take the very same paths.
pub struct Positions {
    pub points: Vec<Point>,
    present: Vec<bool>,
    movement: Option<Box<dyn Movement>>,
}

impl Positions {
    pub fn advance(&mut self, round: u32) {
        if let Some(movement) = &mut self.movement {
            movement.advance(round, &mut self.points, &mut self.present);
        }
    }
}

/// Whether robots this far apart along each axis hear each other.
#[inline]
pub fn in_range(dx: f64, dy: f64) -> bool {
    dx * dx + dy * dy <= range_limit(RANGE).powi(2)
}

/// What a contestant computed, and when.
#[derive(Default)]
pub struct Record {
    deliveries: Vec<u64>,
    round_ends: Vec<Instant>,
    /// The least id that each slot had heard at the end.
    pub least: Vec<u32>,
}

impl Record {
    pub fn end_round(&mut self, deliveries: u64) {
        self.deliveries.push(deliveries);
        self.round_ends.push(Instant::now());
    }

    /// Ends an asynchronous round of a peer that counts links, and not letters. Each link carries
    /// one letter a round, but in the first only from the robot that acts earlier.
    pub fn end_async_round(&mut self, links: u64) {
        let is_first = self.deliveries.is_empty();
        self.end_round(if is_first { links / 2 } else { links });
    }

    /// Deliveries a second after the warm-up.
    pub fn rate(&self) -> f64 {
        let ends = &self.round_ends[WARM_UP as usize - 1..];
        let deliveries: u64 = self.deliveries[WARM_UP as usize..].iter().sum();
        deliveries as f64 / (ends[ends.len() - 1] - ends[0]).as_secs_f64()
    }

    pub fn check_against(&self, expected: &Self) -> Result<()> {
        if self.deliveries != expected.deliveries {
            let (found, expected) = (&self.deliveries, &expected.deliveries);
            bail!("the deliveries by round are {found:?}, and not {expected:?}");
        }
        if self.least != expected.least {
            bail!("the final ids differ");
        }
        Ok(())
    }
}
