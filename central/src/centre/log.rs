//! Measures the vehicle's path, whatever steered it, and holds it to what is proven.

use serde::{Deserialize, Serialize};
use swarmlet_sim::Point;
use swarmlet_sim::world::Ball;

use super::{distance, farthest};

const MARGIN: f64 = 1.0 + 1e-9;

/// The vehicle at the end of a round.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Where it is; nowhere until the first robot appears.
    pub place: Option<Point>,
    /// The distance to the farthest robot.
    pub distance: f64,
    /// The least that this distance can be.
    pub radius: f64,
    /// Its speed in this round, as a multiple of the fastest robot's so far.
    pub speed: f64,
    /// Robots came, left or jumped, and it has not reached its target since. No proof covers that.
    pub catching_up: bool,
    /// It is farther from a robot than is proven.
    pub too_far: bool,
    /// It broke its speed limit.
    pub too_fast: bool,
    pub(super) factor: Option<f64>,
    flight: f64,
}

impl Stop {
    pub(super) fn measure(
        robots: &[Point],
        from: Option<Point>,
        place: Option<Point>,
        fastest_robot: f64,
    ) -> Self {
        let flight = from.zip(place).map_or(0.0, |(a, b)| distance(&a, &b));
        let moving = fastest_robot > 0.0;
        Self {
            place,
            distance: farthest(robots, place),
            radius: Ball::around(robots).map_or(0.0, |ball| ball.radius()),
            speed: if moving { flight / fastest_robot } else { 0.0 },
            catching_up: false,
            too_far: false,
            too_fast: false,
            factor: None,
            flight,
        }
    }

    pub(super) fn judge(&mut self, longest_flight: f64, rounding: f64) {
        let exceeds = |value: f64, limit: f64| value > limit * MARGIN + rounding;
        let promise = self.factor.filter(|_| !self.catching_up);
        self.too_far = promise.is_some_and(|factor| exceeds(self.distance, factor * self.radius));
        self.too_fast = exceeds(self.flight, longest_flight);
    }

    fn ratio(&self) -> f64 {
        if self.distance == 0.0 {
            return 1.0;
        }
        self.distance / self.radius
    }
}

/// How a vehicle did over a whole run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Voyage {
    /// The greatest ratio of the distance to its optimum in any round; `None` if infinite.
    pub worst_ratio: Option<f64>,
    /// What that ratio cannot exceed; `None` if the vehicle is too slow, or ever had to catch up.
    pub proven_factor: Option<f64>,
    /// The greatest [`Stop::speed`].
    pub top_speed: f64,
    /// What that speed cannot exceed.
    pub proven_speed: f64,
    /// The longest flight of a robot in one round.
    pub fastest_robot: f64,
    /// The rounds that no proof covers, as in [`Stop::catching_up`].
    pub rounds_catching_up: usize,
}

impl Voyage {
    pub(super) fn of(log: &[Stop], proven_speed: f64, fastest_robot: f64) -> Self {
        let rounds_catching_up = log.iter().filter(|stop| stop.catching_up).count();
        let factor = log.iter().filter_map(|stop| stop.factor).reduce(f64::max);
        let worst_ratio = log.iter().map(Stop::ratio).fold(1.0, f64::max);
        Self {
            worst_ratio: worst_ratio.is_finite().then_some(worst_ratio),
            proven_factor: factor.filter(|_| rounds_catching_up == 0),
            top_speed: log.iter().map(|stop| stop.speed).fold(0.0, f64::max),
            proven_speed,
            fastest_robot,
            rounds_catching_up,
        }
    }
}
