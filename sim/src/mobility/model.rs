//! The random mobility models, and the choice between them.

use swarmlet_agents::Key;

use super::area::Area;
use super::direction::RandomDirection;
use super::gauss_markov::GaussMarkov;
use super::group::GroupMember;
use super::motion::{Motion, Movement};
use super::mover::movers;
use super::waypoint::{RandomWaypoint, Tour};
use crate::{Id, World};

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

impl Motion for Roaming {
    fn begin(&self, world: &World, seed: u64) -> Box<dyn Movement> {
        let Self { speed, area, .. } = *self;
        let key = Key::new(seed, "mobility");
        let stream = |id: Id| key.with(id.number().into()).stream();
        match self.model {
            Model::Direction => movers(world, area, |area, id, _| {
                RandomDirection::new(area, speed, stream(id))
            }),
            Model::Waypoint { pause, steady } => {
                movers(world, Tour { area, speed, pause }, |tour, id, point| {
                    if steady {
                        RandomWaypoint::in_steady_state(tour, stream(id))
                    } else {
                        RandomWaypoint::resting_at(point, stream(id))
                    }
                })
            }
            Model::GaussMarkov { memory, deviation } => movers(world, area, |area, id, _| {
                GaussMarkov::new(area, speed, memory, deviation, stream(id))
            }),
            Model::Group {
                groups,
                spread,
                pause,
            } => {
                let tours = GroupMember::tours(Tour { area, speed, pause }, spread);
                let group_of =
                    |id: Id| Key::new(seed, "group").with((id.number() % groups.max(1)).into());
                movers(world, tours, |tours, id, _| {
                    GroupMember::new(tours, group_of(id).stream(), stream(id))
                })
            }
        }
    }

    fn last_round(&self) -> Option<u32> {
        self.until_round
    }
}
