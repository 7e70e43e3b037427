//! Random direction: straight on, bouncing off the walls.

use swarmlet_agents::random::Stream;

use super::Area;
use super::model::{Mover, draw};
use crate::Point;

pub(super) struct Drifter {
    velocity: Point,
}

impl Drifter {
    pub fn new(area: &Area, speed: [f64; 2], mut random: Stream) -> Self {
        Self {
            velocity: area.random_velocity(draw(speed, &mut random), &mut random),
        }
    }
}

impl Mover for Drifter {
    type Rules = Area;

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
