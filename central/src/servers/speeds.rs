//! Split Geometric Progression Speeds (Algorithms 3 and 4). On each half of the line, all robots but
//! the first leave home for good, each g times as fast as the one before. The first sweeps out and
//! back behind them, g times as far each time.
//!
//! Each robot follows the paper's server, and stops at the requests that this has passed. Distances
//! are in rounds of driving.

use std::ops::Range;

use swarmlet_sim::{Point, in_range};

use super::fleet::Fleet;

pub(super) struct Speeds([HalfLine; 2]);

struct HalfLine {
    direction: f64,
    robots: Range<usize>,
    growth: f64,
    /// When the first robot's present sweep began.
    sweep: Option<f64>,
}

impl Speeds {
    pub fn new(fleet: &Fleet) -> Self {
        let (all, half) = (fleet.robots.len(), fleet.robots.len().div_ceil(2));
        Self(
            [(1.0, 0..half), (-1.0, half..all)].map(|(direction, robots)| HalfLine {
                direction,
                growth: growth(robots.len()),
                robots,
                sweep: None,
            }),
        )
    }

    /// Lemma 4.2.
    pub fn ratio(&self) -> Option<f64> {
        let smaller = &self.0[1];
        (!smaller.robots.is_empty()).then_some(smaller.growth)
    }

    /// Where each robot heads in this round.
    pub fn drive(&mut self, fleet: &mut Fleet, round: f64) -> Vec<Point> {
        let (mut places, unplanned) = (Vec::new(), fleet.unplanned());
        for half in &mut self.0 {
            let away = |slot: usize| (fleet.place(slot)[0] - fleet.home[0]) / fleet.speed;
            let own = unplanned
                .iter()
                .filter(|&&slot| (away(slot) >= 0.0) == (half.direction > 0.0));
            let mut requests: Vec<_> = own.map(|&slot| (away(slot).abs(), slot)).collect();
            requests.sort_by(|a, b| a.0.total_cmp(&b.0));
            places.extend(half.drive(fleet, requests, round));
        }
        places
    }
}

impl HalfLine {
    fn drive(
        &mut self,
        fleet: &mut Fleet,
        mut requests: Vec<(f64, usize)>,
        round: f64,
    ) -> Vec<Point> {
        let count = self.robots.len();
        if count == 0 {
            // A lone robot must serve this half too.
            fleet.routes[0].extend(requests.iter().map(|request| request.1));
        }
        let mut places = vec![fleet.home; count];
        for rank in (0..count).rev() {
            let speed = |rank: usize| self.growth.powi(rank as i32 - count as i32);
            let (passed, end) = if rank > 0 {
                (
                    [speed(rank) * (round - 1.0), speed(rank) * round],
                    speed(rank) * round,
                )
            } else {
                let is_behind = |request: &(f64, usize)| in_range(request.0, speed(1) * round);
                self.sweep = self
                    .sweep
                    .or(requests.iter().any(is_behind).then_some(round));
                self.sweep_through(round)
            };
            let robot = self.robots.start + rank;
            let is_passed = |request: &mut (f64, usize)| {
                in_range(passed[0], request.0) && in_range(request.0, passed[1])
            };
            fleet.routes[robot].extend(requests.extract_if(.., is_passed).map(|request| request.1));
            places[rank][0] += self.direction * end * fleet.speed;
            places[rank] = fleet.next_stop(robot).unwrap_or(places[rank]);
        }
        places
    }

    /// The stretch that the first server covers in a round, and where it ends.
    fn sweep_through(&mut self, round: f64) -> ([f64; 2], f64) {
        let Some(mut began) = self.sweep.filter(|&began| began < round) else {
            return ([0.0; 2], 0.0);
        };
        let (mut passed, mut end) = ([f64::INFINITY, 0.0_f64], 0.0);
        while began < round {
            let (ends, turns) = (began * self.growth, began.midpoint(began * self.growth));
            for time in [round - 1.0, turns, round] {
                let time = time.clamp(began.max(round - 1.0), ends.min(round).max(round - 1.0));
                end = (time - began).min(ends - time).max(0.0);
                passed = [passed[0].min(end), passed[1].max(end)];
            }
            (self.sweep, began) = (Some(began), ends);
        }
        (passed, end)
    }
}

/// The paper's g for k servers: the root above 1 of zᵏ(z − 1) = 3z − 1.
pub(super) fn growth(servers: usize) -> f64 {
    let (mut low, mut high) = (1.0_f64, 4.0);
    for _ in 0..60 {
        let z = low.midpoint(high);
        match z.powf(servers as f64) * (z - 1.0) < 3.0 * z - 1.0 {
            true => low = z,
            false => high = z,
        }
    }
    high
}
