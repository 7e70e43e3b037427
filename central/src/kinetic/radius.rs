//! Radius certificates: a robot's cube pays its cost, and the cube of half the size does not.
//!
//! Only entries into the small cube and exits from the large one can break that. The certificate
//! fails when enough of either have come, so most crossings are no event.

use std::collections::BinaryHeap;

use super::Kinetic;
use super::flight::in_cube;
use super::index::{Layer, widened};
use super::queue::Certificate;

/// The largest cube whose multiples are still finite.
const LARGEST_CUBE: f64 = f64::from_bits((1023 + 1000) << 52);

/// How long a cube's demand surely stays on its side of what is needed. No robot counts for more
/// than that, so that a huge demand does not round the others away.
#[derive(Debug, Default)]
pub struct Tally {
    needed: f64,
    pays: bool,
    /// The demand once all `crossings` have come.
    demand: f64,
    /// The bits of the time and the demand of each crossing that the cube can bear.
    crossings: BinaryHeap<(u64, u64)>,
    /// The time of the first crossing that it cannot.
    due: f64,
}

impl Tally {
    fn reset(&mut self, demand: f64, needed: f64) {
        (self.demand, self.needed, self.pays) = (demand, needed, demand >= needed);
        self.crossings.clear();
        self.due = f64::INFINITY;
    }

    /// Expects `demand` to come, or to go if it is negative.
    fn expect(&mut self, time: f64, demand: f64) {
        if time >= self.due {
            return;
        }
        let demand = demand.clamp(-self.needed, self.needed);
        self.crossings.push((time.to_bits(), demand.to_bits()));
        self.demand += demand;
        while (self.demand >= self.needed) != self.pays
            && let Some((time, demand)) = self.crossings.pop()
        {
            self.due = f64::from_bits(time);
            self.demand -= f64::from_bits(demand);
        }
    }
}

impl Kinetic {
    /// Finds a robot's radius as it is now, and certifies it.
    pub(super) fn certify_radius(&mut self, slot: usize) {
        if self.robots[slot].cost == 0.0 {
            return;
        }
        let before = self.robots[slot].cube;
        let near = self.fit_cube(slot);
        let (centre, cube) = (self.place(slot), self.robots[slot].cube);
        for other in near.into_iter().filter(|&other| other != slot) {
            let place = self.place(other);
            let may_enter = !in_cube(&centre, cube / 2.0, &place);
            self.expect_crossings(slot, other, may_enter, in_cube(&centre, cube, &place));
        }
        self.schedule_radius(slot);
        if cube != before {
            self.everyone.resize(self.item(slot));
            self.radius_changed(slot, cube > before);
        }
    }

    /// Halves or doubles a robot's cube until it is the least that pays. Returns who may come in.
    fn fit_cube(&mut self, slot: usize) -> Vec<usize> {
        let centre = self.place(slot);
        loop {
            let (cube, cost) = (self.robots[slot].cube, self.robots[slot].cost);
            let view = widened(self.robots[slot].region.bounds(), cube);
            let near = self.everyone.meeting(Layer::SafeRegion, &view);
            let (mut small, mut large) = (0.0, 0.0);
            for &other in &near {
                let (place, demand) = (self.place(other), self.robots[other].demand);
                if in_cube(&centre, cube / 2.0, &place) {
                    small += demand.min(cost / (cube / 2.0));
                }
                if in_cube(&centre, cube, &place) {
                    large += demand.min(cost / cube);
                }
            }
            let robot = &mut self.robots[slot];
            robot.small.reset(small, cost / (cube / 2.0));
            robot.large.reset(large, cost / cube);
            if robot.small.pays && cube > f64::MIN_POSITIVE {
                robot.cube /= 2.0;
            } else if !robot.large.pays && cube < LARGEST_CUBE {
                robot.cube *= 2.0;
            } else {
                return near;
            }
        }
    }

    /// Tells the robots whose cubes it may cross of a robot's new plan or safe region. Those that
    /// are `excused` will certify their radii anyway.
    pub(super) fn announce(&mut self, slot: usize, excused: impl Fn(usize) -> bool) {
        for watcher in self.watchers(slot) {
            if !excused(watcher) {
                self.expect_crossings(watcher, slot, true, true);
                self.schedule_radius(watcher);
            }
        }
    }

    /// Tells the robots around one that it has just arrived, or is leaving.
    pub(super) fn announce_presence(&mut self, slot: usize, present: bool) {
        let demand = self.robots[slot].demand;
        for watcher in self.watchers(slot) {
            let robot = &mut self.robots[watcher];
            if present {
                robot.small.expect(self.now, demand);
            } else {
                robot.large.expect(self.now, -demand);
            }
            self.schedule_radius(watcher);
        }
    }

    fn watchers(&self, slot: usize) -> Vec<usize> {
        let region = self.robots[slot].region.bounds();
        let mut watchers = self.everyone.meeting(Layer::View, &region);
        watchers.retain(|&other| other != slot && self.robots[other].cost > 0.0);
        watchers
    }

    fn expect_crossings(&mut self, slot: usize, other: usize, may_enter: bool, may_leave: bool) {
        let (passage, horizon) = (self.passage(slot, other), self.horizon(slot, other));
        let demand = self.robots[other].demand;
        let robot = &mut self.robots[slot];
        if may_enter && let Some(time) = passage.entry(robot.cube / 2.0, horizon) {
            robot.small.expect(time, demand);
        }
        if may_leave && let Some(time) = passage.exit(robot.cube, horizon) {
            robot.large.expect(time, -demand);
        }
    }

    fn schedule_radius(&mut self, slot: usize) {
        let robot = &self.robots[slot];
        let due = robot.small.due.min(robot.large.due);
        self.queue.schedule(slot, Certificate::Radius, due);
    }
}
