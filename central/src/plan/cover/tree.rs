//! A k-d tree that weighs what disks cover, while the weights change.

use std::cell::Cell;
use std::ops::Range;

use super::shapes::{Disk, Place, Rectangle};

const LEAF_SIZE: usize = 16;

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

#[derive(Clone, Default)]
struct Node {
    bounds: Rectangle,
    weight: f64,
    span: Range<usize>,
}

impl Node {
    fn is_leaf(&self) -> bool {
        self.span.len() <= LEAF_SIZE
    }
}

/// Node 1 is the root, and the children of node i are 2i and 2i + 1.
#[derive(Clone)]
pub struct Tree<'a> {
    /// Distinct places, with their weights.
    points: Vec<(Place, f64)>,
    nodes: Vec<Node>,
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
        let count = points.len();
        let nodes = vec![Node::default(); 2 * count.div_ceil(LEAF_SIZE).next_power_of_two()];
        let mut tree = Self {
            points,
            nodes,
            steps,
        };
        tree.build(1, 0..count);
        tree
    }

    fn build(&mut self, index: usize, span: Range<usize>) {
        let points = &mut self.points[span.clone()];
        let bounds = Rectangle::around(points.iter().map(|point| point.0));
        if points.len() > LEAF_SIZE {
            let (axis, half) = (bounds.longer_axis(), points.len() / 2);
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            self.build(2 * index, span.start..span.start + half);
            self.build(2 * index + 1, span.start + half..span.end);
        }
        self.nodes[index] = Node {
            bounds,
            weight: 0.0,
            span,
        };
        self.add_up(index);
    }

    /// Adding afresh, where subtracting would drift, leaves an emptied node at exactly zero.
    fn add_up(&mut self, index: usize) {
        let node = &self.nodes[index];
        self.nodes[index].weight = if node.is_leaf() {
            self.points[node.span.clone()]
                .iter()
                .map(|point| point.1)
                .sum()
        } else {
            self.nodes[2 * index].weight + self.nodes[2 * index + 1].weight
        };
    }

    pub fn points(&self) -> &[(Place, f64)] {
        &self.points
    }

    pub fn bounds(&self) -> Rectangle {
        self.nodes[1].bounds
    }

    pub fn total(&self) -> f64 {
        self.nodes[1].weight
    }

    /// A point where the weight is thick.
    pub fn heavy_place(&self) -> Place {
        let mut index = 1;
        while !self.nodes[index].is_leaf() {
            let (left, right) = (&self.nodes[2 * index], &self.nodes[2 * index + 1]);
            index = 2 * index + usize::from(right.weight > left.weight);
        }
        let points = self.points[self.nodes[index].span.clone()].iter();
        let heaviest = points.max_by(|a, b| a.1.total_cmp(&b.1));
        heaviest.map_or([0.0; 2], |point| point.0)
    }

    /// The weight in the union of the disks.
    pub fn weigh(&self, disks: &[Disk]) -> f64 {
        self.weigh_below(1, disks)
    }

    /// Most of the time goes here, so one disk has a path of its own.
    fn weigh_one(&self, index: usize, disk: &Disk) -> f64 {
        let node = &self.nodes[index];
        self.steps.take(1);
        if node.weight == 0.0 || !disk.meets(&node.bounds) {
            return 0.0;
        }
        if disk.encloses(&node.bounds) {
            return node.weight;
        }
        if !node.is_leaf() {
            return self.weigh_one(2 * index, disk) + self.weigh_one(2 * index + 1, disk);
        }
        self.steps.take(node.span.len());
        let mut sum = 0.0;
        for &(place, weight) in &self.points[node.span.clone()] {
            sum += f64::from_bits(weight.to_bits() * u64::from(disk.holds(place))); // No branch.
        }
        sum
    }

    fn weigh_below(&self, index: usize, disks: &[Disk]) -> f64 {
        if let [disk] = disks {
            return self.weigh_one(index, disk);
        }
        let node = &self.nodes[index];
        self.steps.take(disks.len());
        let meets = |disk: &Disk| disk.meets(&node.bounds);
        let Some(first) = disks.iter().position(meets).filter(|_| node.weight > 0.0) else {
            return 0.0;
        };
        let disks = &disks[first..=disks.iter().rposition(meets).unwrap_or(first)];
        if disks.iter().any(|disk| disk.encloses(&node.bounds)) {
            return node.weight;
        }
        if !node.is_leaf() {
            return self.weigh_below(2 * index, disks) + self.weigh_below(2 * index + 1, disks);
        }
        self.steps.take(node.span.len());
        let mut sum = 0.0;
        for &(place, weight) in &self.points[node.span.clone()] {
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
        let (mut found, mut pending) = (Vec::new(), vec![1]);
        while let Some(index) = pending.pop().filter(|_| found.len() < enough) {
            let node = &self.nodes[index];
            self.steps.take(1);
            if node.weight == 0.0 || !outer.meets(&node.bounds) || inner.encloses(&node.bounds) {
                continue;
            }
            if node.is_leaf() {
                self.steps.take(node.span.len());
                found.extend(node.span.clone().filter(|&point| {
                    let (place, weight) = self.points[point];
                    weight > 0.0 && outer.holds(place) && !inner.holds(place)
                }));
            } else {
                pending.extend([2 * index + 1, 2 * index]);
            }
        }
        found
    }

    /// Gives each point in the disk the weight that `change` makes of its index and its weight.
    pub fn reweigh(&mut self, disk: Disk, mut change: impl FnMut(usize, f64) -> f64) {
        self.reweigh_below(1, disk, &mut change);
    }

    fn reweigh_below(
        &mut self,
        index: usize,
        disk: Disk,
        change: &mut impl FnMut(usize, f64) -> f64,
    ) {
        let node = &self.nodes[index];
        self.steps.take(1);
        if !disk.meets(&node.bounds) {
            return;
        }
        if node.is_leaf() {
            self.steps.take(node.span.len());
            for point in node.span.clone() {
                let (place, weight) = &mut self.points[point];
                if disk.holds(*place) {
                    *weight = change(point, *weight);
                }
            }
        } else {
            self.reweigh_below(2 * index, disk, change);
            self.reweigh_below(2 * index + 1, disk, change);
        }
        self.add_up(index);
    }
}
