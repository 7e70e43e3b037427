//! Group Interval (Algorithm 2): at times B that grow geometrically, the groups take turns to serve
//! as many requests as they can on paths of length B.

use swarmlet_sim::Point;

use super::fleet::Fleet;
use super::tours;

#[derive(Default)]
pub(super) struct Interval {
    /// The paper's L: the first round in which any request could have been served.
    first: Option<f64>,
    /// The number of the next departure.
    phase: usize,
}

impl Interval {
    /// Theorem 3.2.
    pub fn ratio(fleet: &Fleet) -> f64 {
        2.0 * 3.0_f64.powf(1.0 / fleet.groups() as f64)
    }

    /// Where each robot heads in this round.
    pub fn drive(&mut self, fleet: &mut Fleet, round: f64) -> Vec<Point> {
        let groups = fleet.groups();
        if self.phase == 0 {
            let soonest = fleet
                .waiting
                .iter()
                .map(|&slot| fleet.rounds_from_home(slot).max(round));
            self.first = soonest.chain(self.first).reduce(f64::min);
        }
        // In two factors, so that a group's next time is at least three times its last.
        let time = |first: f64, phase: usize| {
            let within = first * 3.0_f64.powf((phase % groups) as f64 / groups as f64);
            (within * 3.0_f64.powi((phase / groups) as i32)).floor()
        };
        while let Some(limit) = self
            .first
            .map(|first| time(first, self.phase))
            .filter(|&time| time < round)
        {
            let (paths, is_exact) = tours::plan(fleet, &fleet.unplanned(), limit);
            fleet.assign(self.phase % groups, paths, is_exact);
            self.phase += 1;
        }
        let robots = 0..fleet.robots.len();
        robots
            .map(|robot| fleet.next_stop(robot).unwrap_or(fleet.home))
            .collect()
    }
}
