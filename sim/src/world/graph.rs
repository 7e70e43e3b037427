//! A space whose distances are the shortest paths of a graph.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use swarmlet_agents::in_range;

/// An undirected graph with lengths on its edges.
#[derive(Debug)]
pub struct Graph {
    edges: Vec<Vec<(u32, f64)>>,
    /// The largest ball explored around each node so far; robots ask the same questions each round.
    explored: Vec<Mutex<Option<Arc<Ball>>>>,
}

/// Every node that is nearer to a centre than `frontier`.
#[derive(Debug)]
struct Ball {
    /// Ascending by node.
    members: Vec<(u32, f64)>,
    /// The distance to the nearest node left out; infinite if there is none.
    frontier: f64,
}

impl Ball {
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
            explored: (0..nodes).map(|_| Mutex::default()).collect(),
        }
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
        for &(node, distance) in &self.ball(centre, radius).members {
            if in_range(distance, radius) {
                visit(node as usize, distance);
            }
        }
    }

    pub(super) fn distance_within(&self, a: usize, b: usize, range: f64) -> Option<f64> {
        let mut ball = self.ball(a, 0.0);
        loop {
            if let Ok(at) = ball
                .members
                .binary_search_by_key(&b, |&(node, _)| node as usize)
            {
                return Some(ball.members[at].1).filter(|&distance| in_range(distance, range));
            }
            if ball.covers(range) {
                return None;
            }
            ball = self.ball(a, range.min(1.5 * ball.frontier));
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

    fn ball(&self, centre: usize, radius: f64) -> Arc<Ball> {
        let mut explored = self.explored[centre]
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        match &*explored {
            Some(ball) if ball.covers(radius) => Arc::clone(ball),
            _ => Arc::clone(explored.insert(Arc::new(self.explore(&[centre], radius)))),
        }
    }

    /// Dijkstra's algorithm, stopped at `radius`.
    fn explore(&self, centres: &[usize], radius: f64) -> Ball {
        let mut ball = Ball {
            members: Vec::new(),
            frontier: f64::INFINITY,
        };
        let mut settled = HashSet::new();
        // The bits of floats that are not negative sort as the floats do.
        let mut queue: BinaryHeap<_> = centres.iter().map(|&c| Reverse((0, c as u32))).collect();
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if !settled.insert(node) {
                continue;
            }
            if !in_range(distance, radius) {
                ball.frontier = distance;
                break;
            }
            ball.members.push((node, distance));
            let onward = self.edges[node as usize]
                .iter()
                .filter(|(next, _)| !settled.contains(next));
            queue.extend(
                onward.map(|&(next, length)| Reverse(((distance + length).to_bits(), next))),
            );
        }
        ball.members.sort_unstable_by_key(|&(node, _)| node);
        ball
    }
}
