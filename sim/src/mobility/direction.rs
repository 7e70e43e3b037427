//! Random direction: straight on, bouncing off the walls.

use swarmlet_agents::random::Stream;

use super::area::Area;
use super::mover::{Mover, draw};
use crate::Point;

pub(super) struct RandomDirection {
    velocity: Point,
}

impl RandomDirection {
    pub fn new(area: &Area, speed: [f64; 2], mut random: Stream) -> Self {
        Self {
            velocity: area.random_velocity(draw(speed, &mut random), &mut random),
        }
    }
}

impl Mover for RandomDirection {
    type Shared = Area;

    #[inline]
    fn step(&mut self, area: &Area, point: &mut Point, rounds: f64) {
        for (axis, (coordinate, velocity)) in point.iter_mut().zip(&mut self.velocity).enumerate() {
            *coordinate += *velocity * rounds;
            if area.bounce(axis, coordinate) {
                *velocity = -*velocity;
            }
        }
    }
}
