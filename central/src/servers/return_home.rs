//! Group Return Home (Algorithm 1): at each new request all turn home, and the first group to be
//! there serves all that waits.

use swarmlet_sim::Point;
use swarmlet_sim::world::squared_distance;

use super::fleet::Fleet;
use super::tours;

/// A robot is home within this share of a step.
const NEAR: f64 = 1e-6;

pub(super) struct ReturnHome {
    /// No robot is farther from home than α times what it could have driven.
    alpha: f64,
    touring: Option<usize>,
}

impl ReturnHome {
    pub fn new(fleet: &Fleet) -> Self {
        let halving = 0.5_f64.powi(fleet.groups().min(1000) as i32 - 1);
        Self {
            alpha: 1.0 / (1.0 + (1.0 + halving).sqrt()),
            touring: None,
        }
    }

    /// Theorem 3.1.
    pub fn ratio(&self) -> f64 {
        1.0 / self.alpha
    }

    /// Where each robot heads in this round.
    pub fn drive(&mut self, fleet: &mut Fleet, round: f64, has_news: bool) -> Vec<Point> {
        if has_news {
            self.touring = None;
            fleet.routes.iter_mut().for_each(|route| route.clear());
        }
        let is_home = |robot: usize| {
            squared_distance(&fleet.place_of(robot), &fleet.home).sqrt() <= NEAR * fleet.speed
        };
        let is_ready = |group: &usize| (group * fleet.group..).take(fleet.group).all(is_home);
        if self.touring.is_none()
            && !fleet.waiting.is_empty()
            && let Some(group) = (0..fleet.groups()).find(is_ready)
        {
            let (paths, is_exact) = tours::plan(fleet, &fleet.waiting, f64::INFINITY);
            fleet.assign(group, paths, is_exact);
            self.touring = Some(group);
        }
        let leash = self.alpha * round * fleet.speed;
        let head = |robot: usize| match fleet.next_stop(robot) {
            Some(stop) => on_leash(fleet.place_of(robot), stop, fleet.home, leash),
            None if self.touring == Some(robot / fleet.group) => fleet.place_of(robot),
            None => fleet.home,
        };
        (0..fleet.robots.len()).map(head).collect()
    }
}

/// The last point on the way to a stop that is within `leash` of home.
fn on_leash(from: Point, stop: Point, home: Point, leash: f64) -> Point {
    let way = squared_distance(&from, &stop);
    if squared_distance(&stop, &home) <= leash * leash || way == 0.0 {
        return stop;
    }
    let outward: f64 = (0..3)
        .map(|axis| (from[axis] - home[axis]) * (stop[axis] - from[axis]))
        .sum();
    let slack = leash * leash - squared_distance(&from, &home);
    let share = ((outward * outward + way * slack).max(0.0).sqrt() - outward) / way;
    [0, 1, 2].map(|axis| from[axis] + share.clamp(0.0, 1.0) * (stop[axis] - from[axis]))
}
