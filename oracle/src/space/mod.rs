//! Questions about distance, in near-linear time however the robots crowd.

pub mod cells;
pub mod near;
pub mod pairwise;
pub mod paths;
pub mod spacing;
pub mod tree;

use rayon::prelude::*;
use swarmlet_sim::{World, in_range};

use tree::{Marks, demand_tree};

/// The fewest items that are worth a task of their own.
pub const GRAIN: usize = 2048;

/// For each slot in `asking`, the nearest other slot in `sources` within `range`, and its distance.
///
/// The range may be infinite. It takes near-linear time among points and on a graph, however the
/// things crowd. Absent slots count if they are listed.
pub fn nearest_other(
    world: &World,
    sources: &[usize],
    asking: &[usize],
    range: f64,
) -> Vec<Option<(usize, f64)>> {
    if !world.is_metric() {
        return pairwise::nearest_other(world, sources, asking, range);
    }
    if let Some(graph) = world.graph() {
        let found = paths::two_nearest(graph, world.len(), sources, range);
        let other = |&slot: &usize| found[slot].into_iter().flatten().find(|f| f.0 != slot);
        return asking.iter().map(other).collect();
    }
    let points = world.points().unwrap_or_default();
    let tree = demand_tree(world, points, sources);
    let nearest = |&slot: &usize| tree::nearest(&tree, &points[slot], slot, range);
    asking.par_iter().with_min_len(GRAIN).map(nearest).collect()
}

/// The groups of `slots` that hops of at most `range` connect.
pub fn components(world: &World, slots: &[usize], range: f64) -> Vec<Vec<usize>> {
    if !world.is_metric() {
        return pairwise::components(world, slots, range);
    }
    let Some(graph) = world.graph() else {
        return flood(world, slots, range);
    };
    // Along a path of at most `range`, each change of nearest source is itself such a hop.
    let found = paths::two_nearest(graph, world.len(), slots, range);
    let mut sets = Sets::new(world.len());
    for (node, near) in found.iter().enumerate() {
        let Some((source, before)) = near[0] else {
            continue;
        };
        sets.join(node, source);
        for &(next, length) in graph.edges_at(node) {
            match found[next as usize][0] {
                Some((other, after)) if in_range(before + length + after, range) => {
                    sets.join(source, other);
                }
                _ => {}
            }
        }
    }
    sets.groups(slots.iter().copied())
}

fn flood(world: &World, slots: &[usize], range: f64) -> Vec<Vec<usize>> {
    let points = world.points().unwrap_or_default();
    let tree = demand_tree(world, points, slots);
    let mut unreached = Marks::new(&tree, world.len(), true);
    let mut components = Vec::new();
    for &start in slots {
        if !unreached.set(start, false) {
            continue;
        }
        let (mut members, mut next) = (vec![start], 0);
        while let Some(&slot) = members.get(next) {
            let known = members.len();
            unreached.find(&points[slot], range, usize::MAX, &mut members);
            for &reached in &members[known..] {
                unreached.set(reached, false);
            }
            next += 1;
        }
        components.push(members);
    }
    components
}

/// Disjoint sets of numbers.
pub struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    fn root(&mut self, mut item: usize) -> usize {
        while self.0[item] as usize != item {
            self.0[item] = self.0[self.0[item] as usize];
            item = self.0[item] as usize;
        }
        item
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }

    /// The items, grouped by set, in the order given.
    pub fn groups(mut self, items: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut group_of_root = vec![usize::MAX; self.0.len()];
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for item in items {
            let group = &mut group_of_root[self.root(item)];
            if *group == usize::MAX {
                *group = groups.len();
                groups.push(Vec::new());
            }
            groups[*group].push(item);
        }
        groups
    }
}
