//! The nodes, and hop counts over them. No link is stored, so a dense network costs no more.

use std::ops::Range;

use swarmlet_sim::range_limit;

use super::Place;

/// The hops of a node that no path reaches.
pub const UNREACHED: u32 = u32::MAX;
/// The steps that a flood takes for each node that it reaches.
pub const FLOOD_STEPS: usize = 100;
const LEAF: usize = 16;

pub fn squared([ax, ay]: Place, [bx, by]: Place) -> f64 {
    (ax - bx) * (ax - bx) + (ay - by) * (ay - by)
}

/// The lowest and the highest corner of a box around the points.
pub fn corners(points: &[Place]) -> [Place; 2] {
    let grow = |[low, high]: [Place; 2], &[x, y]: &Place| {
        [
            [low[0].min(x), low[1].min(y)],
            [high[0].max(x), high[1].max(y)],
        ]
    };
    points.iter().fold([points[0]; 2], grow)
}

/// The axis along which a box is longer.
pub fn long_axis([low, high]: [Place; 2]) -> usize {
    usize::from(high[1] - low[1] > high[0] - low[0])
}

/// A subtree: its number, as in a binary heap, and its nodes.
struct Branch(usize, Range<usize>);

impl Branch {
    fn halves(&self) -> Option<[Self; 2]> {
        let Self(number, Range { start, end }) = *self;
        let middle = start.midpoint(end);
        (end - start > LEAF).then(|| {
            [
                Self(2 * number, start..middle),
                Self(2 * number + 1, middle..end),
            ]
        })
    }
}

/// A k-d tree of nodes, which are numbered in its order.
pub struct Network {
    pub points: Vec<Place>,
    boxes: Vec<[Place; 2]>,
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
        let largest = (points.iter().flatten()).fold(0.0, |most, value| value.abs().max(most));
        let link = range_limit(range);
        let reach = link.max(range + 4.0 * f64::EPSILON * largest);
        let mut network = Self {
            points: points.into(),
            boxes: vec![[[0.0; 2]; 2]; 2 * points.len().div_ceil(LEAF).next_power_of_two()],
            link,
            reach,
            rim: range.midpoint(reach),
        };
        network.build(network.root());
        network
    }

    fn build(&mut self, branch: Branch) {
        let points = &mut self.points[branch.1.clone()];
        self.boxes[branch.0] = corners(points);
        if let Some(halves) = branch.halves() {
            let axis = long_axis(self.boxes[branch.0]);
            points.select_nth_unstable_by(halves[0].1.len(), |a, b| a[axis].total_cmp(&b[axis]));
            halves.into_iter().for_each(|half| self.build(half));
        }
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    fn root(&self) -> Branch {
        Branch(1, 0..self.len())
    }

    fn touches(&self, branch: &Branch, place: Place, radius: f64) -> bool {
        let [low, high] = self.boxes[branch.0];
        let nearest = [0, 1].map(|axis| place[axis].max(low[axis]).min(high[axis]));
        squared(nearest, place) <= radius * radius
    }

    pub fn hears(&self, site: Place, node: usize) -> bool {
        squared(site, self.points[node]) <= self.reach * self.reach
    }

    /// The nodes within `radius` of a place, in order.
    pub fn within(&self, place: Place, radius: f64) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![self.root()]);
        while let Some(branch) = pending.pop() {
            if !self.touches(&branch, place, radius) {
                continue;
            }
            let is_near = |&node: &usize| squared(place, self.points[node]) <= radius * radius;
            match branch.halves() {
                Some([low, high]) => pending.extend([high, low]),
                None => found.extend(branch.1.filter(is_near)),
            }
        }
        found
    }

    pub fn heard_at(&self, site: Place) -> Vec<usize> {
        self.within(site, self.reach)
    }
}

/// Each node's hops from the nearest of the sites that have flooded it.
#[derive(Clone)]
pub struct Field<'a> {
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

impl<'a> Field<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            hops: vec![UNREACHED; network.len()],
            from: vec![0; network.len()],
            worst: vec![UNREACHED; network.boxes.len()],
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
            self.lower(network.root(), &wave, &mut gained);
        }
        let mut next = 0;
        while let Some(&node) = gained.get(next).filter(|&&node| self.hops[node] < last) {
            let wave = Wave {
                place: network.points[node],
                radius: network.link,
                hops: self.hops[node] + 1,
                from: node as u32,
            };
            self.lower(network.root(), &wave, &mut gained);
            next += 1;
        }
        gained
    }

    fn lower(&mut self, branch: Branch, wave: &Wave, gained: &mut Vec<usize>) {
        let (network, number) = (self.network, branch.0);
        if self.worst[number] <= wave.hops || !network.touches(&branch, wave.place, wave.radius) {
            return;
        }
        if let Some([low, high]) = branch.halves() {
            self.lower(low, wave, gained);
            self.lower(high, wave, gained);
            self.worst[number] = self.worst[2 * number].max(self.worst[2 * number + 1]);
            return;
        }
        let mut worst = 0;
        for node in branch.1 {
            if self.hops[node] > wave.hops
                && squared(wave.place, network.points[node]) <= wave.radius * wave.radius
            {
                (self.hops[node], self.from[node]) = (wave.hops, wave.from);
                gained.push(node);
            }
            worst = worst.max(self.hops[node]);
        }
        self.worst[number] = worst;
    }

    pub fn worst(&self) -> u32 {
        self.worst[1]
    }

    /// A node with the most hops.
    pub fn farthest(&self) -> usize {
        let mut branch = self.network.root();
        while let Some([low, high]) = branch.halves() {
            branch = if self.worst[low.0] == self.worst() {
                low
            } else {
                high
            };
        }
        (branch.1.max_by_key(|&node| self.hops[node])).expect("no leaf is empty")
    }
}
