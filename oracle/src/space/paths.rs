//! Shortest paths. The bits of floats that are not negative sort as the floats do.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use swarmlet_sim::in_range;
use swarmlet_sim::world::Graph;

/// For each node, the two nearest sources within `range` and their distances, nearest first.
pub fn two_nearest(
    graph: &Graph,
    nodes: usize,
    sources: &[usize],
    range: f64,
) -> Vec<[Option<(usize, f64)>; 2]> {
    type Found = [Option<(usize, f64)>; 2];
    let wants =
        |found: &Found, source| found[1].is_none() && found[0].is_none_or(|f| f.0 != source);
    let mut found = vec![[None; 2]; nodes];
    let mut queue: BinaryHeap<_> = sources.iter().map(|&s| Reverse((0, s, s))).collect();
    while let Some(Reverse((bits, node, source))) = queue.pop() {
        if !wants(&found[node], source) {
            continue;
        }
        let distance = f64::from_bits(bits);
        let rank = usize::from(found[node][0].is_some());
        found[node][rank] = Some((source, distance));
        for &(next, length) in graph.edges_at(node) {
            if in_range(distance + length, range) && wants(&found[next as usize], source) {
                queue.push(Reverse((
                    (distance + length).to_bits(),
                    next as usize,
                    source,
                )));
            }
        }
    }
    found
}

/// Visits the nodes within `range`, nearest first, while `visit` says to go on. It follows at most
/// `edge_limit` edges besides the centre's own. Returns the distance at which it stopped, below
/// which it missed nothing, or `None` if it visited all.
pub fn explore(
    graph: &Graph,
    centre: usize,
    range: f64,
    edge_limit: usize,
    mut visit: impl FnMut(usize, f64) -> bool,
) -> Option<f64> {
    let mut edges_left = edge_limit.saturating_add(graph.edges_at(centre).len());
    let mut settled = HashSet::new();
    let mut queue = BinaryHeap::from([Reverse((0, centre))]);
    let mut horizon: Option<f64> = None;
    while let Some(Reverse((bits, node))) = queue.pop() {
        let distance = f64::from_bits(bits);
        if !settled.insert(node) {
            continue;
        }
        if horizon.is_some_and(|horizon| distance > horizon) {
            break;
        }
        if !visit(node, distance) {
            return Some(distance);
        }
        let edges = graph.edges_at(node);
        if edges.len() > edges_left {
            horizon = Some(distance);
            continue;
        }
        for &(next, length) in edges {
            if in_range(distance + length, range) && !settled.contains(&(next as usize)) {
                edges_left -= 1;
                queue.push(Reverse(((distance + length).to_bits(), next as usize)));
            }
        }
    }
    horizon
}
