//! The nodes, and hop counts over them. No link is stored, so a dense network costs no more.

use swarmlet_sim::range_limit;
use swarmlet_sim::world::{KdTree, Split};

use crate::plan::plane::{Place, Rectangle, squared_distance};

/// The hops of a node that no path reaches.
pub const UNREACHED: u32 = u32::MAX;
/// The steps that a flood takes for each node that it reaches.
pub const FLOOD_STEPS: usize = 100;
const SPLIT: Split = Split::UntilSmall(16);

/// A k-d tree of nodes, which are numbered in its order.
pub struct Network {
    tree: KdTree<2, Place>,
    /// Nodes this close are linked.
    pub link: f64,
    /// A gateway hears nodes this close. It is `link`, unless coordinates are coarser than that.
    pub reach: f64,
    /// How far from a node to put a gateway at the rim of its range. It is a hair over the range
    /// and a hair under `reach`, so that rounding loses no node either way.
    pub rim: f64,
}

impl Network {
    pub fn new(points: &[Place], range: f64) -> Self {
        let largest = points
            .iter()
            .flatten()
            .fold(0.0, |most, value| value.abs().max(most));
        let link = range_limit(range);
        let reach = link.max(range + 4.0 * f64::EPSILON * largest);
        Self {
            tree: KdTree::build(points.into(), SPLIT, |_| ()),
            link,
            reach,
            rim: range.midpoint(reach),
        }
    }

    pub fn points(&self) -> &[Place] {
        &self.tree.entries
    }

    pub fn len(&self) -> usize {
        self.points().len()
    }

    pub fn bounds(&self) -> Rectangle {
        self.tree.nodes[0].bounds
    }

    pub fn hears(&self, site: Place, node: usize) -> bool {
        squared_distance(site, self.points()[node]) <= self.reach * self.reach
    }

    /// The nodes within `radius` of a place, in order.
    pub fn within(&self, place: Place, radius: f64) -> Vec<usize> {
        let (mut found, limit) = (Vec::new(), radius * radius);
        self.tree.walk(
            &mut found,
            |_, _, branch| branch.bounds.squared_gap(&place) <= limit,
            |found, node, &point| {
                if squared_distance(place, point) <= limit {
                    found.push(node);
                }
            },
        );
        found
    }

    pub fn heard_at(&self, site: Place) -> Vec<usize> {
        self.within(site, self.reach)
    }
}

/// Each node's hops from the nearest of the sites that have flooded it.
#[derive(Clone)]
pub struct HopField<'a> {
    network: &'a Network,
    pub hops: Vec<u32>,
    /// The node before each, or at one hop the index of its site.
    pub from: Vec<u32>,
    /// The most hops in each subtree, so that a flood skips those that it cannot improve.
    worst: Vec<u32>,
}

/// One transmission of a flood.
struct Wave {
    place: Place,
    radius: f64,
    hops: u32,
    from: u32,
}

impl<'a> HopField<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            hops: vec![UNREACHED; network.len()],
            from: vec![0; network.len()],
            worst: vec![UNREACHED; network.tree.nodes.len()],
        }
    }

    pub fn of(network: &'a Network, sites: &[Place]) -> Self {
        let mut field = Self::new(network);
        field.add(sites);
        field
    }

    /// Adds gateways, and returns the nodes that gain, nearest first.
    pub fn add(&mut self, sites: &[Place]) -> Vec<usize> {
        self.flood(sites, self.network.reach, UNREACHED)
    }

    /// As [`add`](Self::add), with a first hop of `radius`, and no more than `last` hops.
    pub fn flood(&mut self, sites: &[Place], radius: f64, last: u32) -> Vec<usize> {
        let network = self.network;
        let mut gained = Vec::new();
        for (&place, from) in sites.iter().zip(0..) {
            let wave = Wave {
                place,
                radius,
                hops: 1,
                from,
            };
            self.lower(0, &wave, &mut gained);
        }
        let mut next = 0;
        while let Some(&node) = gained.get(next).filter(|&&node| self.hops[node] < last) {
            let wave = Wave {
                place: network.points()[node],
                radius: network.link,
                hops: self.hops[node] + 1,
                from: node as u32,
            };
            self.lower(0, &wave, &mut gained);
            next += 1;
        }
        gained
    }

    fn lower(&mut self, branch: usize, wave: &Wave, gained: &mut Vec<usize>) {
        let (tree, limit) = (&self.network.tree, wave.radius * wave.radius);
        if self.worst[branch] <= wave.hops
            || tree.nodes[branch].bounds.squared_gap(&wave.place) > limit
        {
            return;
        }
        if let Some([low, high]) = tree.children(branch) {
            self.lower(low, wave, gained);
            self.lower(high, wave, gained);
            self.worst[branch] = self.worst[low].max(self.worst[high]);
            return;
        }
        let mut worst = 0;
        for node in tree.nodes[branch].span() {
            if self.hops[node] > wave.hops
                && squared_distance(wave.place, tree.entries[node]) <= limit
            {
                (self.hops[node], self.from[node]) = (wave.hops, wave.from);
                gained.push(node);
            }
            worst = worst.max(self.hops[node]);
        }
        self.worst[branch] = worst;
    }

    pub fn worst(&self) -> u32 {
        self.worst[0]
    }

    /// A node with the most hops.
    pub fn farthest(&self) -> usize {
        let (tree, mut branch) = (&self.network.tree, 0);
        while let Some([low, high]) = tree.children(branch) {
            branch = if self.worst[low] == self.worst() {
                low
            } else {
                high
            };
        }
        let leaf = tree.nodes[branch].span();
        leaf.max_by_key(|&node| self.hops[node])
            .expect("no leaf is empty")
    }
}
