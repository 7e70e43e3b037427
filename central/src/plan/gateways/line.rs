//! The least worst hops for nodes on a line (section 8 of the paper).

use super::Place;
use super::network::Network;
use crate::plan::plane::squared_distance;

/// A node this far off the line, as a share of the range, changes distances by less than rounding.
const STRAIGHT: f64 = 1e-7;

pub struct Line<'a> {
    network: &'a Network,
    /// In order along the line.
    points: Vec<Place>,
    direction: Place,
    /// The farthest node ahead to which each is linked.
    next: Vec<usize>,
}

impl<'a> Line<'a> {
    /// `None` unless the nodes lie on a line, in any direction.
    pub fn of(network: &'a Network) -> Option<Self> {
        let mut points = network.points().to_vec();
        let axis = network.bounds().widest_axis();
        points.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
        let (first, last) = (points[0], points[points.len() - 1]);
        let direction = match squared_distance(first, last).sqrt() {
            0.0 => [1.0, 0.0],
            length => [0, 1].map(|axis| (last[axis] - first[axis]) / length),
        };
        let aside = |[x, y]: Place| (x - first[0]) * direction[1] - (y - first[1]) * direction[0];
        if points
            .iter()
            .any(|&point| aside(point).abs() > STRAIGHT * network.link)
        {
            return None;
        }
        let mut ahead = 0;
        let farthest = |&point: &Place| {
            let is_linked =
                |&other: &Place| squared_distance(point, other) <= network.link * network.link;
            while points.get(ahead).is_some_and(is_linked) {
                ahead += 1;
            }
            ahead - 1
        };
        let next = points.iter().map(farthest).collect();
        Some(Self {
            network,
            points,
            direction,
            next,
        })
    }

    /// The best sites and their hops, unless so many cannot reach everyone.
    pub fn solve(&self, count: usize) -> Option<(Vec<Place>, u64)> {
        let (mut low, mut high) = (1, self.points.len());
        let mut best = self.sweep(high, count)?;
        while low < high {
            let hops = low.midpoint(high);
            match self.sweep(hops, count) {
                Some(sites) => (best, high) = (sites, hops),
                None => low = hops + 1,
            }
        }
        Some((best, high as u64))
    }

    /// Puts each gateway as far ahead as still serves the first node not yet served.
    fn sweep(&self, hops: usize, count: usize) -> Option<Vec<Place>> {
        let (mut sites, mut unserved) = (Vec::new(), 0);
        while unserved < self.points.len() {
            if sites.len() == count {
                return None;
            }
            let relay = self.advance(unserved, hops - 1);
            let site = [0, 1]
                .map(|axis| self.points[relay][axis] + self.network.rim * self.direction[axis]);
            let is_heard =
                |&&point: &&Place| squared_distance(site, point) <= self.network.reach.powi(2);
            let heard = self.points[relay + 1..].iter().take_while(is_heard).count();
            unserved = self.advance(relay + heard, hops - 1) + 1;
            sites.push(site);
        }
        Some(sites)
    }

    fn advance(&self, mut node: usize, hops: usize) -> usize {
        for _ in 0..hops {
            if self.next[node] == node {
                break;
            }
            node = self.next[node];
        }
        node
    }
}
