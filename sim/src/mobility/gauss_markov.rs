//! Gauss-Markov: each round, the velocity keeps part of its straying and gains some more.

use swarmlet_agents::random::Stream;

use super::area::Area;
use super::mover::{Mover, draw};
use crate::Point;

pub(super) struct GaussMarkov {
    mean: Point,
    straying: Point,
    memory: f64,
    /// The size of a round's kick that keeps the deviation steady.
    kick: f64,
    random: Stream,
}

impl GaussMarkov {
    pub fn new(
        area: &Area,
        speed: [f64; 2],
        memory: f64,
        deviation: f64,
        mut random: Stream,
    ) -> Self {
        Self {
            mean: area.random_velocity(draw(speed, &mut random), &mut random),
            straying: area.normal_vector(&mut random).map(|part| part * deviation),
            memory,
            kick: deviation * (1.0 - memory * memory).sqrt(),
            random,
        }
    }
}

impl Mover for GaussMarkov {
    type Shared = Area;

    fn step(&mut self, area: &Area, point: &mut Point, rounds: f64) {
        let noise = area.normal_vector(&mut self.random);
        for (axis, coordinate) in point.iter_mut().enumerate() {
            let (mean, straying) = (&mut self.mean[axis], &mut self.straying[axis]);
            *straying = self.memory * *straying + self.kick * noise[axis];
            *coordinate += (*mean + *straying) * rounds;
            if area.bounce(axis, coordinate) {
                (*mean, *straying) = (-*mean, -*straying);
            }
        }
    }
}
