//! How fast each robot moves away from a treasure, so that it is replaced before it is gone.

use rand::Rng;

use super::status::Status;
use crate::mesh::{Distance, Neighbour, Neighbours};
use crate::{Id, Stream};

/// A robot whose distance shows no motion for this many rounds stands still.
const STILL_AFTER: u32 = 12;

#[derive(Clone, Copy, Debug)]
pub(super) struct Drift {
    id: Id,
    /// Where it was when it was last seen to have moved, and how many rounds ago.
    anchor: Distance,
    age: u32,
    /// By how much its distance grows in a round.
    speed: f64,
}

impl Drift {
    fn new(robot: &Neighbour<Status>) -> Self {
        Self {
            id: robot.id,
            anchor: robot.distance,
            age: 0,
            speed: 0.0,
        }
    }

    fn update(&mut self, distance: Distance, elapsed: u32) {
        self.age = self.age.saturating_add(elapsed).min(STILL_AFTER);
        // Noise alone cannot part two intervals that both hold the truth.
        if distance.least() > self.anchor.most() || distance.most() < self.anchor.least() {
            let way = distance.estimate() - self.anchor.estimate();
            self.speed = way / f64::from(self.age.max(1));
            (self.anchor, self.age) = (distance, 0);
        } else if self.age == STILL_AFTER {
            self.speed = 0.0;
        }
    }
}

/// The drift of each robot that is heard, by ascending id.
#[derive(Clone, Debug, Default)]
pub(super) struct Drifts(Vec<Drift>);

impl Drifts {
    pub fn update(&mut self, heard: &Neighbours<Status>, elapsed: u32) {
        let robots = heard
            .iter()
            .filter(|n| matches!(n.status, Status::Robot(_)));
        if !robots
            .clone()
            .map(|n| n.id)
            .eq(self.0.iter().map(|drift| drift.id))
        {
            let known = |robot: &Neighbour<Status>| self.of(robot.id).unwrap_or(Drift::new(robot));
            self.0 = robots.clone().map(known).collect();
        }
        for (drift, robot) in self.0.iter_mut().zip(robots) {
            drift.update(robot.distance, elapsed);
        }
    }

    fn of(&self, robot: Id) -> Option<Drift> {
        let place = self.0.binary_search_by_key(&robot, |drift| drift.id);
        place.ok().map(|place| self.0[place])
    }

    /// The farthest that a robot should get within so many rounds from now.
    pub fn forecast(&self, robot: &Neighbour<Status>, rounds: u32) -> f64 {
        let speed = self.of(robot.id).map_or(0.0, |drift| drift.speed.max(0.0));
        robot.distance.most() + speed * f64::from(rounds.saturating_add(robot.silence()))
    }

    pub fn any_moves(&self) -> bool {
        self.0.iter().any(|drift| drift.speed != 0.0)
    }

    /// Whether the same distances again would change nothing.
    pub fn is_dormant(&self) -> bool {
        self.0.iter().all(|drift| drift.age == STILL_AFTER)
    }

    pub fn arbitrary(heard: &Neighbours<Status>, range: f64, random: &mut Stream) -> Self {
        let drift = |neighbour: &Neighbour<Status>| Drift {
            id: neighbour.id,
            anchor: neighbour.distance,
            age: random.random_range(0..2 * STILL_AFTER),
            speed: range * random.random_range(-1.0..1.0),
        };
        Self(heard.iter().map(drift).collect())
    }
}
