//! Random waypoint: travel to a random point, rest, and pick the next.

use rand::Rng;
use swarmlet_agents::random::Stream;

use super::area::Area;
use super::motion::between;
use super::mover::{Mover, draw};
use crate::Point;
use crate::world::squared_distance;

/// Ends a round in an area that is tiny beside the speed.
const MOST_LEGS_A_ROUND: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Tour {
    pub area: Area,
    pub speed: [f64; 2],
    pub pause: [f64; 2],
}

pub(super) struct RandomWaypoint {
    from: Point,
    to: Point,
    /// The rounds that the way takes, those of the way and the rest after it, and those gone by.
    travel: f64,
    total: f64,
    elapsed: f64,
    random: Stream,
}

impl RandomWaypoint {
    pub fn resting_at(point: Point, random: Stream) -> Self {
        Self {
            from: point,
            to: point,
            travel: 0.0,
            total: 0.0,
            elapsed: 0.0,
            random,
        }
    }

    /// A random moment is more likely to fall in a long, slow leg or a long rest. Drawing each in
    /// proportion to its duration keeps mean speed and density the same early and late.
    pub fn in_steady_state(tour: &Tour, mut random: Stream) -> Self {
        let (diagonal, [slowest, fastest]) = (tour.area.diagonal(), tour.speed);
        let slowness = if fastest > slowest {
            (fastest / slowest).ln() / (fastest - slowest)
        } else {
            1.0 / slowest
        };
        let (longest_way, longest_rest) = (diagonal * slowness, tour.pause[1]);
        if !longest_way.is_normal() {
            return Self::resting_at(tour.area.random_point(&mut random), random);
        }
        loop {
            let [from, to] = [(); 2].map(|()| tour.area.random_point(&mut random));
            let (length, rest) = (
                squared_distance(&from, &to).sqrt(),
                draw(tour.pause, &mut random),
            );
            let lot = random.random::<f64>() * (longest_way + longest_rest);
            let share: f64 = random.random();
            let travel = length / (slowest * (fastest / slowest).powf(random.random()));
            let elapsed = if lot < length * slowness {
                share * travel
            } else if lot >= longest_way && lot - longest_way < rest {
                travel + share * rest
            } else {
                continue;
            };
            return Self {
                from,
                to,
                travel,
                total: travel + rest,
                elapsed,
                random,
            };
        }
    }

    fn set_off(&mut self, tour: &Tour) {
        self.elapsed -= self.total;
        self.from = std::mem::replace(&mut self.to, tour.area.random_point(&mut self.random));
        let length = squared_distance(&self.from, &self.to).sqrt();
        self.travel = length / draw(tour.speed, &mut self.random).max(f64::MIN_POSITIVE);
        self.total = self.travel + draw(tour.pause, &mut self.random);
    }
}

impl Mover for RandomWaypoint {
    type Shared = Tour;

    fn step(&mut self, tour: &Tour, point: &mut Point, rounds: f64) {
        self.elapsed += rounds;
        for _ in 0..MOST_LEGS_A_ROUND {
            if self.elapsed <= self.total {
                break;
            }
            self.set_off(tour);
        }
        self.elapsed = self.elapsed.min(self.total);
        *point = if self.elapsed < self.travel {
            between(&self.from, &self.to, self.elapsed / self.travel)
        } else {
            self.to
        };
    }
}
