//! The random mobility models, and what they share.

use rand::Rng;
use rayon::prelude::*;
use swarmlet_agents::random::{Key, Stream};

use super::direction::Drifter;
use super::gauss_markov::Wanderer;
use super::group::Member;
use super::waypoint::{Tour, Traveller};
use super::{Area, Motion, Movement};
use crate::{Id, Kind, Point, World};

/// How each robot picks its way.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// Straight on, bouncing off the walls.
    Direction,
    /// From one random point to the next. The least speed must be positive.
    Waypoint {
        /// The shortest and the longest rest at a waypoint, in rounds.
        pause: [f64; 2],
        /// Draw positions and speeds from the model's long-run distribution, and not from the world.
        steady: bool,
    },
    /// A velocity that strays from its mean and is drawn back to it.
    GaussMarkov {
        /// The share of the straying that is left a round later, from 0 to 1.
        memory: f64,
        /// The standard deviation of the velocity along each axis.
        deviation: f64,
    },
    /// Groups whose centres tour waypoints, while their members roam around them.
    Group {
        /// How many groups there are. Robots are dealt to them in the order of their ids.
        groups: u32,
        /// The farthest that a member strays from its centre, along each axis.
        spread: f64,
        /// The shortest and the longest rest of a centre, in rounds.
        pause: [f64; 2],
    },
}

/// Robots that move at random within an area.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Roaming {
    /// How they pick their way.
    pub model: Model,
    /// The least and the most distance a round.
    pub speed: [f64; 2],
    /// Where they stay.
    pub area: Area,
    /// The last round in which they move.
    pub until_round: Option<u32>,
}

impl Roaming {
    /// Motion that never stops.
    pub fn new(model: Model, speed: [f64; 2], area: Area) -> Self {
        Self {
            model,
            speed,
            area,
            until_round: None,
        }
    }
}

/// One robot's motion.
pub(super) trait Mover: Send + 'static {
    /// What all robots share.
    type Rules: Send + Sync + 'static;

    /// Moves on by `rounds`, which is 0 at the start and 1 afterwards.
    fn step(&mut self, rules: &Self::Rules, point: &mut Point, rounds: f64);
}

pub(super) fn draw([least, most]: [f64; 2], random: &mut Stream) -> f64 {
    least + random.random::<f64>() * (most - least)
}

struct Movers<M: Mover> {
    rules: M::Rules,
    by_slot: Vec<Option<M>>,
}

fn movers<M: Mover>(
    world: &World,
    rules: M::Rules,
    start: impl Fn(&M::Rules, Id, Point) -> M + Sync,
) -> Box<dyn Movement> {
    let things = (world.profiles().par_iter()).zip(world.points().unwrap_or_default());
    let by_slot = things
        .map(|(thing, &point)| (thing.kind == Kind::Robot).then(|| start(&rules, thing.id, point)))
        .collect();
    Box::new(Movers { rules, by_slot })
}

impl<M: Mover> Movement for Movers<M> {
    fn advance(&mut self, round: u32, points: &mut [Point], _present: &mut [bool]) {
        let rounds = f64::from(round.min(1));
        let things = self.by_slot.par_iter_mut().zip(points).with_min_len(4096);
        things.for_each(|(mover, point)| {
            if let Some(mover) = mover {
                mover.step(&self.rules, point, rounds);
            }
        });
    }
}

impl Motion for Roaming {
    fn begin(&self, world: &World, seed: u64) -> Box<dyn Movement> {
        let Self { speed, area, .. } = *self;
        let key = Key::new(seed, "mobility");
        let stream = |id: Id| key.with(id.number().into()).stream();
        match self.model {
            Model::Direction => movers(world, area, |area, id, _| {
                Drifter::new(area, speed, stream(id))
            }),
            Model::Waypoint { pause, steady } => {
                movers(world, Tour { area, speed, pause }, |tour, id, point| {
                    if steady {
                        Traveller::in_steady_state(tour, stream(id))
                    } else {
                        Traveller::resting_at(point, stream(id))
                    }
                })
            }
            Model::GaussMarkov { memory, deviation } => movers(world, area, |area, id, _| {
                Wanderer::new(area, speed, memory, deviation, stream(id))
            }),
            Model::Group {
                groups,
                spread,
                pause,
            } => {
                let tours = Member::tours(Tour { area, speed, pause }, spread);
                let group_of =
                    |id: Id| Key::new(seed, "group").with((id.number() % groups.max(1)).into());
                movers(world, tours, |tours, id, _| {
                    Member::new(tours, group_of(id).stream(), stream(id))
                })
            }
        }
    }

    fn last_round(&self) -> Option<u32> {
        self.until_round
    }
}
