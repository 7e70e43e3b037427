//! A k-d tree that weighs what disks cover, while the weights change.

use std::cell::Cell;

use swarmlet_sim::world::{KdTree, Split};

use crate::plan::plane::{Disk, Place, Rectangle};

const SPLIT: Split = Split::UntilSmall(16);

/// The work done so far. Looking at one point or one box is a step.
#[derive(Default)]
pub struct Steps(Cell<u64>);

/// The count at which a search must stop.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Limit(u64);

impl Steps {
    #[inline]
    pub fn take(&self, count: usize) {
        self.0.set(self.0.get() + count as u64);
    }

    pub fn after(&self, count: u64) -> Limit {
        Limit(self.0.get().saturating_add(count))
    }

    pub fn reached(&self, limit: Limit) -> bool {
        self.0.get() >= limit.0
    }
}

#[derive(Clone)]
pub struct Tree<'a> {
    /// Distinct places with their weights. A node's summary is the weight below it.
    index: KdTree<2, (Place, f64), f64>,
    pub steps: &'a Steps,
}

impl<'a> Tree<'a> {
    /// Merges points that coincide, and leaves out those without weight.
    pub fn new(points: impl Iterator<Item = (Place, f64)>, steps: &'a Steps) -> Self {
        let mut points: Vec<_> = points.filter(|&(_, weight)| weight > 0.0).collect();
        points.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("coordinates are finite"));
        points.dedup_by(|next, kept| {
            let coincide = next.0 == kept.0;
            if coincide {
                kept.1 += next.1;
            }
            coincide
        });
        let index = KdTree::build(points, SPLIT, |_| 0.0);
        let mut tree = Self { index, steps };
        for node in (0..tree.index.nodes.len()).rev() {
            tree.add_up(node);
        }
        tree
    }

    /// Adding afresh, where subtracting would drift, leaves an emptied node at exactly zero.
    fn add_up(&mut self, at: usize) {
        self.index.nodes[at].summary = match self.index.children(at) {
            Some([left, right]) => self.weight(left) + self.weight(right),
            None => self.index.entries_of(at).iter().map(|point| point.1).sum(),
        };
    }

    fn weight(&self, at: usize) -> f64 {
        self.index.nodes[at].summary
    }

    pub fn points(&self) -> &[(Place, f64)] {
        &self.index.entries
    }

    pub fn bounds(&self) -> Rectangle {
        self.index.nodes[0].bounds
    }

    pub fn total(&self) -> f64 {
        self.weight(0)
    }

    /// A point where the weight is thick.
    pub fn heavy_place(&self) -> Place {
        let mut at = 0;
        while let Some(halves @ [left, right]) = self.index.children(at) {
            at = halves[usize::from(self.weight(right) > self.weight(left))];
        }
        let points = self.index.entries_of(at).iter();
        let heaviest = points.max_by(|a, b| a.1.total_cmp(&b.1));
        heaviest.map_or([0.0; 2], |point| point.0)
    }

    /// The weight in the union of the disks.
    pub fn weigh(&self, disks: &[Disk]) -> f64 {
        self.weigh_below(0, disks)
    }

    /// Most of the time goes here, so one disk has a path of its own.
    fn weigh_one(&self, at: usize, disk: &Disk) -> f64 {
        let node = &self.index.nodes[at];
        self.steps.take(1);
        if node.summary == 0.0 || !disk.meets(&node.bounds) {
            return 0.0;
        }
        if disk.encloses(&node.bounds) {
            return node.summary;
        }
        if let Some([left, right]) = self.index.children(at) {
            return self.weigh_one(left, disk) + self.weigh_one(right, disk);
        }
        self.steps.take(node.span().len());
        let mut sum = 0.0;
        for &(place, weight) in self.index.entries_of(at) {
            sum += f64::from_bits(weight.to_bits() * u64::from(disk.holds(place))); // No branch.
        }
        sum
    }

    fn weigh_below(&self, at: usize, disks: &[Disk]) -> f64 {
        if let [disk] = disks {
            return self.weigh_one(at, disk);
        }
        let node = &self.index.nodes[at];
        self.steps.take(disks.len());
        let meets = |disk: &Disk| disk.meets(&node.bounds);
        let Some(first) = disks.iter().position(meets).filter(|_| node.summary > 0.0) else {
            return 0.0;
        };
        let disks = &disks[first..=disks.iter().rposition(meets).unwrap_or(first)];
        if disks.iter().any(|disk| disk.encloses(&node.bounds)) {
            return node.summary;
        }
        if let Some([left, right]) = self.index.children(at) {
            return self.weigh_below(left, disks) + self.weigh_below(right, disks);
        }
        self.steps.take(node.span().len());
        let mut sum = 0.0;
        for &(place, weight) in self.index.entries_of(at) {
            let covered = disks
                .iter()
                .fold(false, |covered, disk| covered | disk.holds(place));
            sum += weight * f64::from(u8::from(covered));
        }
        sum
    }

    /// The points with weight in the disk, in ascending order.
    pub fn within(&self, disk: Disk) -> Vec<usize> {
        self.between(Disk::new([0.0; 2], -1.0), disk, usize::MAX)
    }

    /// The points with weight in `outer` but not in `inner`. Stops soon after it has `enough`.
    pub fn between(&self, inner: Disk, outer: Disk, enough: usize) -> Vec<usize> {
        let mut found = Vec::new();
        self.index.walk(
            &mut found,
            |found, _, node| {
                if found.len() >= enough {
                    return false;
                }
                self.steps.take(1);
                node.summary != 0.0 && outer.meets(&node.bounds) && !inner.encloses(&node.bounds)
            },
            |found, point, &(place, weight)| {
                self.steps.take(1);
                if weight > 0.0 && outer.holds(place) && !inner.holds(place) {
                    found.push(point);
                }
            },
        );
        found
    }

    /// Gives each point in the disk the weight that `change` makes of its index and its weight.
    pub fn reweigh(&mut self, disk: Disk, mut change: impl FnMut(usize, f64) -> f64) {
        self.reweigh_below(0, disk, &mut change);
    }

    fn reweigh_below(&mut self, at: usize, disk: Disk, change: &mut impl FnMut(usize, f64) -> f64) {
        let node = &self.index.nodes[at];
        self.steps.take(1);
        if !disk.meets(&node.bounds) {
            return;
        }
        if let Some([left, right]) = self.index.children(at) {
            self.reweigh_below(left, disk, change);
            self.reweigh_below(right, disk, change);
        } else {
            self.steps.take(node.span().len());
            for point in node.span() {
                let (place, weight) = &mut self.index.entries[point];
                if disk.holds(*place) {
                    *weight = change(point, *weight);
                }
            }
        }
        self.add_up(at);
    }
}
