//! A space whose distances are the shortest paths of a graph.

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use swarmlet_agents::in_range;

use super::Dijkstra;

/// An undirected graph with lengths on its edges.
#[derive(Debug)]
pub struct Graph {
    edges: Vec<Vec<(u32, f64)>>,
    pub(super) is_direct: bool,
    /// The largest one explored around each node so far; robots ask the same questions each round.
    explored: Vec<Mutex<Option<Arc<Neighbourhood>>>>,
}

/// Every node that is nearer to a centre than `frontier`.
#[derive(Debug)]
struct Neighbourhood {
    /// Ascending by node.
    members: Vec<(u32, f64)>,
    /// The distance to the nearest node left out; infinite if there is none.
    frontier: f64,
}

impl Neighbourhood {
    fn covers(&self, radius: f64) -> bool {
        self.frontier.is_infinite() || !in_range(self.frontier, radius)
    }
}

impl Graph {
    pub(super) fn new(nodes: usize, list: impl IntoIterator<Item = (u32, u32, f64)>) -> Self {
        let mut edges = vec![Vec::new(); nodes];
        for (a, b, length) in list {
            edges[a as usize].push((b, length));
            edges[b as usize].push((a, length));
        }
        Self {
            edges,
            is_direct: false,
            explored: (0..nodes).map(|_| Mutex::default()).collect(),
        }
    }

    /// Whether the distance between two nodes is their edge, although a longer path may be shorter.
    pub fn is_direct(&self) -> bool {
        self.is_direct
    }

    /// The other end and the length of each edge at a node.
    pub fn edges_at(&self, node: usize) -> &[(u32, f64)] {
        &self.edges[node]
    }

    /// Visits every node within `radius` of `centre`, itself included, in ascending order.
    pub(crate) fn visit_within(
        &self,
        centre: usize,
        radius: f64,
        mut visit: impl FnMut(usize, f64),
    ) {
        for &(node, distance) in &self.neighbourhood(centre, radius).members {
            if in_range(distance, radius) {
                visit(node as usize, distance);
            }
        }
    }

    pub(super) fn distance_within(&self, a: usize, b: usize, range: f64) -> Option<f64> {
        let mut near = self.neighbourhood(a, 0.0);
        loop {
            if let Ok(at) = near
                .members
                .binary_search_by_key(&b, |&(node, _)| node as usize)
            {
                return Some(near.members[at].1).filter(|&distance| in_range(distance, range));
            }
            if near.covers(range) {
                return None;
            }
            near = self.neighbourhood(a, range.min(1.5 * near.frontier));
        }
    }

    /// The distance from each node to the nearest source; infinite if there is no path.
    pub(crate) fn distances_from(&self, sources: &[usize]) -> Vec<f64> {
        let mut distances = vec![f64::INFINITY; self.edges.len()];
        for (node, distance) in self.explore(sources, f64::INFINITY).members {
            distances[node as usize] = distance;
        }
        distances
    }

    fn neighbourhood(&self, centre: usize, radius: f64) -> Arc<Neighbourhood> {
        let mut explored = self.explored[centre]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        match &*explored {
            Some(near) if near.covers(radius) => Arc::clone(near),
            _ => Arc::clone(explored.insert(Arc::new(self.explore(&[centre], radius)))),
        }
    }

    fn explore(&self, centres: &[usize], radius: f64) -> Neighbourhood {
        let mut near = Neighbourhood {
            members: Vec::new(),
            frontier: f64::INFINITY,
        };
        let mut search = Dijkstra::new(centres.iter().map(|&node| node as u32), HashSet::new());
        while let Some((node, distance)) = search.next() {
            if !in_range(distance, radius) {
                near.frontier = distance;
                break;
            }
            near.members.push((node, distance));
            if self.is_direct && !centres.contains(&(node as usize)) {
                continue;
            }
            for &(next, length) in &self.edges[node as usize] {
                search.offer(next, distance + length);
            }
        }
        near.members.sort_unstable_by_key(|&(node, _)| node);
        near
    }
}
