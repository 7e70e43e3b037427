//! Searches around a slot, among points or on a graph, whose radius shrinks as they go.

use std::collections::BinaryHeap;

use swarmlet_sim::world::{ground_distance, squared_distance};
use swarmlet_sim::{World, in_range, range_limit};

use super::paths;
use super::tree::{DemandTree, demand_tree};

/// A graph search may follow this many edges for each slot that it may find.
const EDGES_PER_FIND: usize = 64;

/// A slot and its distance.
pub type Found = (u32, f64);

/// An index over some slots.
pub struct Near<'a> {
    pub world: &'a World,
    pub slots: &'a [usize],
    member: Vec<bool>,
    tree: Option<DemandTree>,
    /// By slot, where things are balls and not points. Distances are then between their rims.
    spreads: &'a [f64],
    /// The greatest spread below each node of the tree.
    widest: Vec<f64>,
}

impl<'a> Near<'a> {
    pub fn new(world: &'a World, slots: &'a [usize]) -> Self {
        Self::of_balls(world, slots, &[])
    }

    pub fn of_balls(world: &'a World, slots: &'a [usize], spreads: &'a [f64]) -> Self {
        let mut member = vec![false; world.len()];
        slots.iter().for_each(|&slot| member[slot] = true);
        let tree = world
            .points()
            .map(|points| demand_tree(world, points, slots));
        let widest = match &tree {
            Some(tree) if !spreads.is_empty() => (0..tree.nodes.len())
                .map(|node| tree.entries_of(node).iter())
                .map(|entries| entries.map(|entry| spreads[entry.slot]).fold(0.0, f64::max))
                .collect(),
            _ => Vec::new(),
        };
        Self {
            world,
            slots,
            member,
            tree,
            spreads,
            widest,
        }
    }

    #[inline]
    pub fn contains(&self, slot: usize) -> bool {
        self.member[slot]
    }

    #[inline]
    pub fn spread(&self, slot: usize) -> f64 {
        self.spreads.get(slot).copied().unwrap_or(0.0)
    }

    /// Lists the slots nearer than a radius, which `shrink` may lower at each find, and at most
    /// `limit` of them. Returns the final radius, below which nothing is missing, and whether the
    /// limit decided it.
    pub fn list(
        &self,
        centre: usize,
        mut radius: f64,
        limit: usize,
        found: &mut Vec<Found>,
        mut shrink: impl FnMut(usize, f64) -> f64,
    ) -> (f64, bool) {
        let mut cut = f64::INFINITY;
        let stopped = self.search(centre, radius, limit, |slot, distance| {
            found.push((slot as u32, distance));
            radius = radius.min(shrink(slot, distance));
            if found.len() > limit.saturating_mul(2) {
                cut = cut.min(keep_nearest(found, limit));
            }
            radius.min(cut)
        });
        cut = cut.min(keep_nearest(found, limit)).min(stopped);
        found.retain(|&(_, distance)| distance < radius && distance <= cut);
        (radius.min(cut), cut < radius)
    }

    /// Lists the nearest `limit` slots in range, and says whether that may have left some out.
    pub fn in_range(
        &self,
        centre: usize,
        range: f64,
        limit: usize,
        found: &mut Vec<Found>,
    ) -> bool {
        let outer = (range_limit(range) * (1.0 + 1e-12)).next_up();
        let (_, cut_short) = self.list(centre, outer, limit, found, |_, _| outer);
        found.retain(|&(slot, distance)| match self.tree {
            // The world compares squares, so it has the last word on the rim.
            Some(_) if distance >= range => self
                .world
                .distance_within(centre, slot as usize, range)
                .is_some(),
            _ => in_range(distance, range),
        });
        cut_short
    }

    /// Visits the slots nearer than a radius, roughly nearest first; `visit` returns the next
    /// radius. On a graph `limit` bounds the work. Returns the distance at which it gave up, or
    /// infinity.
    pub fn search(
        &self,
        centre: usize,
        mut radius: f64,
        limit: usize,
        mut visit: impl FnMut(usize, f64) -> f64,
    ) -> f64 {
        if let (Some(tree), Some(points)) = (&self.tree, self.world.points()) {
            let (place, spread) = (&points[centre], self.spread(centre));
            tree.approach(
                place,
                &mut radius,
                |&radius, node, gap| {
                    let widest = self.widest.get(node).copied().unwrap_or(0.0);
                    radius > 0.0 && gap.sqrt() - spread - widest < radius
                },
                |radius, entry| {
                    let centres = match self.world.is_globe() {
                        true => ground_distance(&entry.point, place),
                        false => squared_distance(&entry.point, place).sqrt(),
                    };
                    let distance = (centres - spread - self.spread(entry.slot)).max(0.0);
                    if distance < *radius {
                        *radius = visit(entry.slot, distance);
                    }
                },
            );
            return f64::INFINITY;
        }
        let edges = limit.saturating_mul(EDGES_PER_FIND);
        let stopped = self.world.graph().and_then(|graph| {
            paths::explore(graph, centre, radius, edges, |slot, distance| {
                if distance < radius && self.member[slot] {
                    radius = visit(slot, distance);
                }
                distance < radius
            })
        });
        stopped.filter(|&at| at < radius).unwrap_or(f64::INFINITY)
    }

    /// The radius r at which a robot's surroundings pay `cost`: the sum of demand × (r − distance)
    /// over the nearer ones. Past `limit` robots it stops looking, which errs on the high side.
    pub fn paying_radius(&self, centre: usize, cost: f64, limit: usize) -> f64 {
        let demand_of = |slot: usize| self.world.profiles()[slot].demand;
        let (mut owed, mut demand) = (cost, demand_of(centre));
        // The bits of floats that are not negative sort as the floats do.
        let mut payers = BinaryHeap::new();
        let mut visits = 0;
        self.search(centre, owed / demand, limit, |slot, distance| {
            if slot != centre {
                payers.push((distance.to_bits(), slot));
                owed += demand_of(slot) * distance;
                demand += demand_of(slot);
            }
            while let Some(&(bits, farthest)) = payers.peek()
                && f64::from_bits(bits) > owed / demand
            {
                payers.pop();
                owed -= demand_of(farthest) * f64::from_bits(bits);
                demand -= demand_of(farthest);
            }
            visits += 1;
            if visits < limit { owed / demand } else { 0.0 }
        });
        // Summed afresh, as the subtractions lose digits.
        let own = (cost, demand_of(centre));
        let (owed, demand) = payers.iter().fold(own, |(owed, demand), &(bits, slot)| {
            let added = demand_of(slot);
            (owed + added * f64::from_bits(bits), demand + added)
        });
        owed / demand
    }
}

/// Returns the least distance that it dropped.
fn keep_nearest(found: &mut Vec<Found>, limit: usize) -> f64 {
    if found.len() <= limit {
        return f64::INFINITY;
    }
    let (_, &mut (_, dropped), _) = found.select_nth_unstable_by(limit, |a, b| a.1.total_cmp(&b.1));
    found.truncate(limit);
    dropped
}
