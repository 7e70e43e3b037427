//! Picks things one by one, each only if it keeps its distance from the earlier picks.

use swarmlet_sim::world::{Dijkstra, Graph};
use swarmlet_sim::{World, in_range};

use super::tree::{Marks, demand_tree};

/// Takes slots in order, each with the distance that must be clear. Returns the picks by slot.
pub fn spaced_out(world: &World, order: &[(usize, f64)]) -> Vec<bool> {
    if !world.is_metric() {
        return super::pairwise::spaced_out(world, order);
    }
    if let Some(graph) = world.graph() {
        return on_graph(graph, world.len(), order);
    }
    let points = world.points().unwrap_or_default();
    let slots: Vec<usize> = order.iter().map(|&(slot, _)| slot).collect();
    let tree = demand_tree(world, points, &slots);
    let mut marks = Marks::new(&tree, world.len(), false);
    let (mut picked, mut too_near) = (vec![false; world.len()], Vec::new());
    for &(slot, clearance) in order {
        too_near.clear();
        marks.find(&points[slot], clearance, 1, &mut too_near);
        picked[slot] = too_near.is_empty();
        marks.set(slot, picked[slot]);
    }
    picked
}

fn on_graph(graph: &Graph, nodes: usize, order: &[(usize, f64)]) -> Vec<bool> {
    let widest = order
        .iter()
        .map(|&(_, clearance)| clearance)
        .fold(0.0, f64::max);
    let (mut picked, mut nearest_pick) = (vec![false; nodes], vec![f64::INFINITY; nodes]);
    for &(slot, clearance) in order {
        if nearest_pick[slot].is_finite() && in_range(nearest_pick[slot], clearance) {
            continue;
        }
        picked[slot] = true;
        let mut search = Dijkstra::new([slot], &mut nearest_pick[..]);
        while let Some((node, distance)) = search.next() {
            for &(next, length) in graph.edges_at(node) {
                if in_range(distance + length, widest) {
                    search.offer(next as usize, distance + length);
                }
            }
        }
    }
    picked
}
