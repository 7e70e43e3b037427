//! Shortest paths.

use std::collections::HashSet;

use swarmlet_sim::in_range;
use swarmlet_sim::world::{Dijkstra, Graph, Labels};

/// A node's two nearest sources and their distances, nearest first.
type Nearest = [Option<(usize, f64)>; 2];

/// Labels for paths that are named by their last node and their source.
struct TwoNearest<'a>(&'a mut [Nearest]);

impl Labels<(usize, usize)> for TwoNearest<'_> {
    fn offer(&mut self, (node, source): (usize, usize), _: f64) -> bool {
        let [first, second] = self.0[node];
        second.is_none() && first.is_none_or(|first| first.0 != source)
    }

    fn settle(&mut self, (node, source): (usize, usize), distance: f64) -> bool {
        let wanted = self.offer((node, source), distance);
        if wanted {
            let found = &mut self.0[node];
            found[usize::from(found[0].is_some())] = Some((source, distance));
        }
        wanted
    }
}

/// For each node, the two nearest sources within `range`.
pub fn two_nearest(graph: &Graph, nodes: usize, sources: &[usize], range: f64) -> Vec<Nearest> {
    let mut found = vec![[None; 2]; nodes];
    let starts = sources.iter().map(|&source| (source, source));
    let mut search = Dijkstra::new(starts, TwoNearest(&mut found));
    while let Some(((node, source), distance)) = search.next() {
        for &(next, length) in graph.edges_at(node) {
            if in_range(distance + length, range) {
                search.offer((next as usize, source), distance + length);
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
    let mut search = Dijkstra::new([centre as u32], HashSet::new());
    let mut horizon: Option<f64> = None;
    while let Some((node, distance)) = search.next() {
        if horizon.is_some_and(|horizon| distance > horizon) {
            break;
        }
        if !visit(node as usize, distance) {
            return Some(distance);
        }
        if graph.is_direct() && node as usize != centre {
            continue;
        }
        let edges = graph.edges_at(node as usize);
        if edges.len() > edges_left {
            horizon = Some(distance);
            continue;
        }
        for &(next, length) in edges {
            if in_range(distance + length, range) && search.offer(next, distance + length) {
                edges_left -= 1;
            }
        }
    }
    horizon
}
