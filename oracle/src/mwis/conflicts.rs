//! The graph of robots that exclude each other.

use swarmlet_sim::world::Graph;
use swarmlet_sim::{in_range, range_limit};

use crate::lists::Lists;
use crate::space::near::Near;

pub struct Conflicts {
    pub weights: Vec<f64>,
    /// Symmetric, and each ascending.
    pub rivals: Lists<u32>,
    /// How many vertices had more rivals than the limit allows.
    pub cut_short: usize,
}

impl Conflicts {
    /// The vertices are the slots; one that takes no part weighs nothing. Balls conflict only if
    /// everything in one conflicts with everything in the other.
    pub fn new(near: &Near<'_>, range: f64, limit: usize) -> Self {
        let count = near.world.len();
        let direct = near
            .world
            .graph()
            .filter(|graph| only_edges_conflict(graph, count, range));
        let (found, cuts) = Lists::build(count, |slot, found| {
            if !near.contains(slot) {
                return false;
            }
            if let Some(graph) = direct {
                found.extend(graph.edges_at(slot).iter().filter(|&&(other, length)| {
                    near.contains(other as usize) && in_range(length, range)
                }));
                return false;
            }
            let cut = near.in_range(slot, range - 2.0 * near.spread(slot), limit, found);
            found.retain(|&(other, gap)| {
                let across = 2.0 * (near.spread(slot) + near.spread(other as usize));
                across == 0.0 || gap + across <= range
            });
            cut
        });
        let back = found.transpose(count, |slot, (other, _)| (other as usize, slot as u32));
        let (rivals, _) = Lists::build(count, |slot, rivals| {
            rivals.extend(found[slot].iter().map(|found| found.0));
            rivals.extend(&back[slot]);
            rivals.retain(|&other| other as usize != slot);
            rivals.sort_unstable();
            rivals.dedup();
        });
        let weight = |slot: usize| match near.contains(slot) {
            true => near.world.profiles()[slot].weight,
            false => 0.0,
        };
        Self {
            weights: (0..count).map(weight).collect(),
            rivals,
            cut_short: cuts.iter().filter(|&&cut| cut).count(),
        }
    }

    /// Drops the vertices that some optimum does without: those that weigh nothing, and those that
    /// a rival, no lighter and with no other rivals than theirs, can replace.
    pub fn reduce(&mut self) {
        for _ in 0..4 {
            let mut kept: Vec<bool> = self.weights.iter().map(|&weight| weight > 0.0).collect();
            for vertex in 0..kept.len() {
                kept[vertex] = kept[vertex] && !self.is_replaceable(vertex, &kept);
            }
            if !kept.contains(&false) {
                return;
            }
            self.keep(&kept);
        }
    }

    fn is_replaceable(&self, vertex: usize, kept: &[bool]) -> bool {
        let own = &self.rivals[vertex];
        let shared = |other: &u32| {
            !kept[*other as usize] || *other as usize == vertex || own.binary_search(other).is_ok()
        };
        own.iter().map(|&rival| rival as usize).any(|rival| {
            let theirs = &self.rivals[rival];
            kept[rival]
                && self.weights[rival] >= self.weights[vertex]
                && theirs.len() <= own.len()
                // The ends of a list lie farthest apart, so they fail soonest.
                && theirs.last().is_none_or(shared)
                && theirs.iter().all(shared)
        })
    }

    fn keep(&mut self, kept: &[bool]) {
        let vertices: Vec<usize> = (0..kept.len()).filter(|&vertex| kept[vertex]).collect();
        let mut numbers = vec![None; kept.len()];
        for (&vertex, number) in vertices.iter().zip(0..) {
            numbers[vertex] = Some(number);
        }
        (self.rivals, _) = Lists::build(vertices.len(), |at, rivals| {
            let old = self.rivals[vertices[at]].iter();
            rivals.extend(old.filter_map(|&rival| numbers[rival as usize]));
        });
        self.weights = vertices
            .iter()
            .map(|&vertex| self.weights[vertex])
            .collect();
    }
}

/// Whether no path of two edges is in range.
fn only_edges_conflict(graph: &Graph, nodes: usize, range: f64) -> bool {
    let mut edges = (0..nodes).flat_map(|node| graph.edges_at(node));
    edges.all(|&(_, length)| 2.0 * length > range_limit(range))
}
