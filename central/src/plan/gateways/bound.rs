//! Lower bounds on the optimum, for networks of any size.

use std::cmp::Reverse;

use super::network::{HopField, Network};
use crate::plan::plane::Rectangle;

/// The most squares along a side of the grid that counts nodes.
const MOST_SQUARES: usize = 96;

/// No `count` gateways have fewer worst hops. `known` hops are possible.
pub fn worst(network: &Network, count: usize, known: u32) -> u32 {
    // Sweeps from the rim pack witnesses tightly. Each starts where the one before it ended.
    let (mut proven, mut start) = (1, 0);
    for _ in 0..3 {
        let field = HopField::of(network, &[network.points()[start]]);
        let mut order: Vec<usize> = (0..network.len()).collect();
        order.sort_by_key(|&node| Reverse(field.hops[node]));
        start = order[0];
        let mut high = known;
        while proven < high {
            let hops = proven.midpoint(high);
            match witnesses(network, &order, hops).nth(count) {
                Some(_) => proven = hops + 1,
                None => high = hops,
            }
        }
    }
    proven
}

/// Nodes of which no gateway serves two within `hops`.
///
/// It would if their paths of `hops − 1` ended within twice the range of each other.
fn witnesses(network: &Network, order: &[usize], hops: u32) -> impl Iterator<Item = usize> {
    let (mut relays, mut sharers) = (HopField::new(network), HopField::new(network));
    order.iter().copied().filter(move |&node| {
        let is_apart = sharers.hops[node] > hops;
        if is_apart {
            let ends = relays.flood(&[network.points()[node]], 0.0, hops);
            let ends: Vec<_> = ends.iter().map(|&end| network.points()[end]).collect();
            sharers.flood(&ends, 2.0 * network.reach, hops);
        }
        is_apart
    })
}

/// No `count` gateways have a lesser sum, given a bound on the `worst` hops.
///
/// The sum counts, for each h from 0, the nodes beyond h hops. Those within h hops of a gateway
/// lie within h ranges of it.
pub fn sum(network: &Network, count: usize, worst: u32) -> u64 {
    let grid = Grid::new(network);
    let (mut sum, mut counted) = (network.len() as u64, (0.0, 0));
    for hops in 1.. {
        // Rounding up to half a square lets many hops share one count.
        let radius = (2.0 * f64::from(hops) * network.reach / grid.side).ceil() / 2.0;
        if radius > counted.0 && count.saturating_mul(counted.1) < network.len() {
            counted = (radius, grid.fullest_disk(radius));
        }
        let beyond = network
            .len()
            .saturating_sub(count.saturating_mul(counted.1));
        let beyond = beyond.max(worst.saturating_sub(hops) as usize);
        if beyond == 0 || hops as usize >= network.len() {
            break;
        }
        sum += beyond as u64;
    }
    sum
}

struct Grid {
    side: f64,
    /// For each row, the nodes before each column.
    before: Vec<Vec<usize>>,
}

impl Grid {
    fn new(network: &Network) -> Self {
        let Rectangle { low, high } = network.bounds();
        let squares = MOST_SQUARES.min(4 * network.len().isqrt());
        let extent = (high[0] - low[0]).max(high[1] - low[1]);
        let side = extent.max(network.reach) / squares as f64;
        let mut before = vec![vec![0; squares + 1]; squares];
        for point in network.points() {
            let [column, row] =
                [0, 1].map(|axis| (((point[axis] - low[axis]) / side) as usize).min(squares - 1));
            before[row][column + 1..]
                .iter_mut()
                .for_each(|nodes| *nodes += 1);
        }
        Self { side, before }
    }

    /// No disk of this radius, in squares, holds more nodes.
    fn fullest_disk(&self, radius: f64) -> usize {
        let squares = self.before.len();
        let half_width = |rows_away: usize| {
            let gap = rows_away.saturating_sub(1) as f64;
            (gap <= radius).then(|| (radius * radius - gap * gap).sqrt().min(1e6) as usize + 1)
        };
        let half_widths: Vec<_> = (0..squares).map(half_width).collect();
        let around = |row: usize, column: usize| {
            let strip = |(other, before): (usize, &Vec<usize>)| {
                let half = half_widths[row.abs_diff(other)]?;
                Some(before[squares.min(column + half + 1)] - before[column.saturating_sub(half)])
            };
            self.before.iter().enumerate().filter_map(strip).sum()
        };
        let centres = 0..squares * squares;
        centres
            .map(|at| around(at / squares, at % squares))
            .max()
            .unwrap_or(0)
    }
}
