//! The invariant of the kinetic data structure, from the positions and the flags alone.
//!
//! Cubes are closed and have no margin. The only doubt is that of [`Radius`].

use swarmlet_sim::world::Bounds;
use swarmlet_sim::{Point, World};

use super::radii::{Radius, radii_by};
use crate::Verdict;
use crate::space::tree::{DemandTree, Entry, demand_tree};

pub fn check(
    world: &World,
    robots: &[usize],
    open: &[usize],
    closed: &[usize],
    verdict: &mut Verdict,
) {
    let (Some(points), Some(dimensions)) = (world.points(), world.dimensions()) else {
        return verdict.reject(world, "the kinetic invariant needs coordinates", &[]);
    };
    let everyone = demand_tree(world, points, robots);
    let factor = (4.0 * (dimensions as f64).sqrt()).log2().ceil().exp2();
    let radii: Vec<Radius> = radii_by(world, robots, factor, |slot, radius, target, _| {
        Cube::new(points[slot], radius).demand(&everyone, 0) >= target
    });
    let facilities = demand_tree(world, points, open);
    for &slot in open {
        let radius = radii[slot].least;
        let is_rival = |other: usize| other != slot && radii[other].most <= radius;
        if let Some(rival) = Cube::new(points[slot], 2.0 * radius).find(&facilities, is_rival) {
            let rule = "an open robot has another of at most its radius in its cube of two radii";
            verdict.reject(world, rule, &[slot, rival]);
        }
    }
    for &slot in closed {
        let radius = radii[slot].most;
        let cube = Cube::new(points[slot], 4.0 * radius);
        let serves = |other: usize| radii[other].least <= radius;
        if cube.find(&facilities, serves).is_none() {
            let rule =
                "a closed robot has no open one of at most its radius in its cube of four radii";
            verdict.reject(world, rule, &[slot]);
        }
    }
}

struct Cube {
    centre: Point,
    radius: f64,
}

impl Cube {
    fn new(centre: Point, radius: f64) -> Self {
        Self { centre, radius }
    }

    fn holds(&self, point: &Point) -> bool {
        (0..3).all(|axis| (point[axis] - self.centre[axis]).abs() <= self.radius)
    }

    fn meets(&self, bounds: &Bounds) -> bool {
        (0..3).all(|axis| {
            bounds.low[axis] - self.centre[axis] <= self.radius
                && self.centre[axis] - bounds.high[axis] <= self.radius
        })
    }

    /// The demand in the cube, of the entries below a node.
    fn demand(&self, tree: &DemandTree, at: usize) -> f64 {
        let node = &tree.nodes[at];
        if !self.meets(&node.bounds) {
            0.0
        } else if self.holds(&node.bounds.low) && self.holds(&node.bounds.high) {
            node.summary
        } else if let Some([left, right]) = tree.children(at) {
            self.demand(tree, left) + self.demand(tree, right)
        } else {
            let inside = |entry: &&Entry| self.holds(&entry.point);
            let entries = tree.entries_of(at).iter().filter(inside);
            entries.map(|entry| entry.demand).sum()
        }
    }

    /// Any wanted slot in the cube.
    fn find(&self, tree: &DemandTree, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let mut found = None;
        tree.walk(
            &mut found,
            |found, _, node| found.is_none() && self.meets(&node.bounds),
            |found, _, entry| {
                if self.holds(&entry.point) && wanted(entry.slot) {
                    *found = Some(entry.slot);
                }
            },
        );
        found
    }
}
