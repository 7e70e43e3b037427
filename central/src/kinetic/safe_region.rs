//! Safe-region certificates: a robot stays in a cube that stands still. The indexes hold safe
//! regions, so they change only when a robot leaves its own, and robots whose safe regions are far
//! apart ignore each other.

use swarmlet_sim::Point;
use swarmlet_sim::world::Bounds;

use super::Kinetic;
use super::flight::Flight;
use super::index::widened;
use super::queue::Certificate;

#[derive(Clone, Copy, Debug, Default)]
pub struct SafeRegion {
    centre: Point,
    radius: f64,
    /// When the robot leaves it.
    pub until: f64,
}

impl SafeRegion {
    /// The safe region of a robot at rest.
    pub fn at(centre: Point) -> Self {
        Self {
            centre,
            radius: 0.0,
            until: f64::INFINITY,
        }
    }

    /// A safe region that lies mostly ahead of a robot, and holds it for more than a round. Any
    /// size is correct: a smaller one is left sooner, and a larger one meets more others.
    fn ahead(flight: &Flight, cube: f64, now: f64) -> Self {
        let (speed, margin) = (longest(flight.velocity), longest(flight.margin));
        if speed == 0.0 {
            return Self::at(flight.at(now));
        }
        let radius = (cube / 2.0).max(speed).max(16.0 * margin);
        let (place, lead) = (flight.at(now), 0.75 * radius);
        let centre = std::array::from_fn(|axis| place[axis] + flight.velocity[axis] / speed * lead);
        Self {
            radius,
            ..Self::at(centre)
        }
        .holding(flight, now)
    }

    fn holding(self, flight: &Flight, now: f64) -> Self {
        let passage = flight.seen_from(&Flight::new(self.centre, self.centre, now), now);
        let until = passage.surely_inside_until(self.radius);
        Self { until, ..self }
    }

    pub fn bounds(&self) -> Bounds {
        widened(Bounds::at(self.centre), self.radius)
    }
}

fn longest(vector: Point) -> f64 {
    vector.into_iter().map(f64::abs).fold(0.0, f64::max)
}

impl Kinetic {
    /// Certifies a robot's safe region for its flight plan. The old one stays if it is good for
    /// another round, and not far too large.
    pub(super) fn certify_region(&mut self, slot: usize) {
        let robot = &self.robots[slot];
        let old = robot.region.holding(&robot.flight, self.now);
        let new = SafeRegion::ahead(&robot.flight, robot.cube, self.now);
        if old.until >= self.now + 1.0 && old.radius <= 4.0 * new.radius {
            self.robots[slot].region = old;
        } else {
            self.move_region(slot, new);
        }
        // Only coordinates that overflow make a safe region fail at once. Time must go on even
        // then.
        let due = self.robots[slot].region.until.max(self.now + 0.5);
        self.queue.schedule(slot, Certificate::SafeRegion, due);
    }

    fn move_region(&mut self, slot: usize, region: SafeRegion) {
        let old = self.item(slot);
        self.robots[slot].region = region;
        self.everyone.remove(old);
        self.everyone.insert(self.item(slot));
        if self.open[slot] {
            self.facilities.remove(old);
            self.facilities.insert(self.facility_item(slot));
        }
    }
}
