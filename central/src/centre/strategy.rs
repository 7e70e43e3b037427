//! Where the vehicle heads, and what is proven about that.

use std::array::from_fn;

use serde::{Deserialize, Serialize};
use swarmlet_sim::Point;
use swarmlet_sim::world::Ball;

use super::towards;

/// The ε for which theorem 10 asks the least speed, 3.33: the golden ratio less 1.
const CHEAPEST_EPSILON: f64 = 0.618_033_988_749_895;

/// What the vehicle heads for. Speeds are multiples of the fastest robot's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// The robot with the least id (lemma 4).
    Follow,
    /// The centre of mass (lemma 5).
    Mass,
    /// The centre of the bounding box (theorem 8).
    Box,
    /// The point between those two that is as near to the box's centre as the speed allows (lemma 9).
    Mix,
    /// The exact centre (theorem 10).
    Chase,
}

impl Strategy {
    /// The speed at which the chase stays within 1 + `epsilon` of the optimum.
    pub fn chase_speed(epsilon: f64) -> f64 {
        (1.0 + epsilon) * ((2.0 + epsilon) / epsilon).sqrt()
    }

    /// The least speed at which a factor is proven.
    pub fn least_speed(self, dimensions: usize) -> f64 {
        match self {
            Self::Box => (dimensions as f64).sqrt(),
            Self::Chase if dimensions > 1 => Self::chase_speed(CHEAPEST_EPSILON),
            _ => 1.0,
        }
    }

    /// The ratio to the optimum that a vehicle of this speed never exceeds, if one is proven.
    pub(super) fn factor(self, speed: f64, dimensions: usize, robots: usize) -> Option<f64> {
        let of_mass = (2.0 - 2.0 / robots as f64).max(1.0);
        let of_box = (1.0 + (dimensions as f64).sqrt()) / 2.0;
        (speed >= self.least_speed(dimensions)).then(|| match self {
            Self::Follow => 2.0,
            Self::Mass => of_mass,
            Self::Box => of_box,
            Self::Mix => of_mass + box_share(speed, dimensions) * (of_box - of_mass),
            // On a line the exact centre is no faster than the robots.
            Self::Chase if dimensions == 1 => 1.0,
            Self::Chase => 1.0 + epsilon_at(speed),
        })
    }

    /// The place to head for, given the robots in the order of their ids.
    pub(super) fn target(self, speed: f64, dimensions: usize, robots: &[Point]) -> Option<Point> {
        let first = robots.first()?;
        let along = |axis: usize| robots.iter().map(move |robot| robot[axis] - first[axis]);
        let mass = || from_fn(|axis| first[axis] + along(axis).sum::<f64>() / robots.len() as f64);
        let middle =
            |axis| (along(axis).fold(0.0, f64::min) + along(axis).fold(0.0, f64::max)) / 2.0;
        let of_box = || from_fn(|axis| first[axis] + middle(axis));
        Some(match self {
            Self::Follow => *first,
            Self::Mass => mass(),
            Self::Box => of_box(),
            Self::Mix => towards(&mass(), &of_box(), box_share(speed, dimensions)),
            Self::Chase => Ball::around(robots)?.centre(),
        })
    }
}

/// The paper's 1 − α.
fn box_share(speed: f64, dimensions: usize) -> f64 {
    let box_speed = Strategy::Box.least_speed(dimensions);
    if speed >= box_speed {
        return 1.0;
    }
    ((speed - 1.0) / (box_speed - 1.0)).max(0.0)
}

/// The least ε that this speed is enough for, by bisection.
fn epsilon_at(speed: f64) -> f64 {
    let (mut too_small, mut enough) = (0.0, CHEAPEST_EPSILON);
    for _ in 0..64 {
        let middle = (too_small + enough) / 2.0;
        if Strategy::chase_speed(middle) <= speed {
            enough = middle;
        } else {
            too_small = middle;
        }
    }
    enough
}
