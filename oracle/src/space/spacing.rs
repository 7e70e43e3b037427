//! Picks things one by one, each only if it keeps its distance from the earlier picks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use swarmlet_sim::world::Graph;
use swarmlet_sim::{World, in_range};

use super::tree::{Marks, Tree};

/// Takes slots in order, each with the distance that must be clear. Returns the picks by slot.
pub fn spaced_out(world: &World, order: &[(usize, f64)]) -> Vec<bool> {
    if let Some(graph) = world.graph() {
        return on_graph(graph, world.len(), order);
    }
    let points = world.points().unwrap_or_default();
    let slots: Vec<usize> = order.iter().map(|&(slot, _)| slot).collect();
    let tree = Tree::new(world, points, &slots);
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
        // The bits of floats that are not negative sort as the floats do.
        let mut queue = BinaryHeap::from([Reverse((0, slot))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance < nearest_pick[node] {
                nearest_pick[node] = distance;
                let onward = graph.edges_at(node).iter();
                let onward = onward.filter(|edge| in_range(distance + edge.1, widest));
                queue.extend(onward.map(|&(next, length)| {
                    Reverse(((distance + length).to_bits(), next as usize))
                }));
            }
        }
    }
    picked
}
