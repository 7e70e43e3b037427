//! Dijkstra's algorithm, with the caller choosing which edges to follow and when to stop.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

/// What a [`Dijkstra`] search remembers of its nodes.
pub trait Labels<N> {
    /// Learns of a path, and says whether it is worth a place in the queue.
    fn offer(&mut self, node: N, distance: f64) -> bool;

    /// Gets the shortest path in the queue, and says whether it is news.
    fn settle(&mut self, node: N, distance: f64) -> bool;
}

/// The nodes settled, for a search that sees little of a large graph.
impl Labels<u32> for HashSet<u32> {
    #[inline]
    fn offer(&mut self, node: u32, _: f64) -> bool {
        !self.contains(&node)
    }

    #[inline]
    fn settle(&mut self, node: u32, _: f64) -> bool {
        self.insert(node)
    }
}

/// The least distance known to each node. The search finds only those that it lowers.
impl Labels<usize> for &mut [f64] {
    #[inline]
    fn offer(&mut self, node: usize, distance: f64) -> bool {
        let is_shorter = distance < self[node];
        if is_shorter {
            self[node] = distance;
        }
        is_shorter
    }

    #[inline]
    fn settle(&mut self, node: usize, distance: f64) -> bool {
        distance == self[node]
    }
}

/// Yields nodes and their distances, nearest first; of several, the least node.
///
/// The caller [offers](Self::offer) the paths that lead on from each.
#[derive(Debug)]
pub struct Dijkstra<N, L> {
    labels: L,
    /// The bits of floats that are not negative sort as the floats do.
    queue: BinaryHeap<Reverse<(u64, N)>>,
}

impl<N: Copy + Ord, L: Labels<N>> Dijkstra<N, L> {
    /// Starts from all these nodes at once.
    #[inline]
    pub fn new(starts: impl IntoIterator<Item = N>, mut labels: L) -> Self {
        let starts = starts.into_iter().filter(|&node| labels.offer(node, 0.0));
        let queue = starts.map(|node| Reverse((0, node))).collect();
        Self { labels, queue }
    }

    /// Queues a path if the labels want it, and says whether they did.
    #[inline]
    pub fn offer(&mut self, node: N, distance: f64) -> bool {
        let wanted = self.labels.offer(node, distance);
        if wanted {
            self.queue.push(Reverse((distance.to_bits(), node)));
        }
        wanted
    }
}

impl<N: Copy + Ord, L: Labels<N>> Iterator for Dijkstra<N, L> {
    type Item = (N, f64);

    #[inline]
    fn next(&mut self) -> Option<(N, f64)> {
        loop {
            let Reverse((bits, node)) = self.queue.pop()?;
            let distance = f64::from_bits(bits);
            if self.labels.settle(node, distance) {
                return Some((node, distance));
            }
        }
    }
}
