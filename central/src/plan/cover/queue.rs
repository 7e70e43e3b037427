//! The queue of a best-first search.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// The steps charged for an entry, so that a limit on steps also limits memory.
pub const ENTRY_STEPS: usize = 200;

/// Which of the entries with equal keys comes first.
#[derive(Clone, Copy)]
pub enum Ties {
    /// Dives, which suits a search that can solve a small cell outright.
    Newest = 1,
    /// Large cells first, so that no sliver holds the search up.
    Oldest = -1,
}

/// Yields the greatest key first.
pub struct Queue<T> {
    heap: BinaryHeap<Entry<T>>,
    ties: Ties,
    pushed: i64,
}

struct Entry<T> {
    key: f64,
    order: i64,
    item: T,
}

impl<T> Queue<T> {
    pub fn of(key: f64, item: T, ties: Ties) -> Self {
        let heap = BinaryHeap::from([Entry {
            key,
            order: 0,
            item,
        }]);
        Self {
            heap,
            ties,
            pushed: 0,
        }
    }

    pub fn push(&mut self, key: f64, item: T) {
        self.pushed += 1;
        let order = self.pushed * self.ties as i64;
        self.heap.push(Entry { key, order, item });
    }

    pub fn entries(&self) -> impl Iterator<Item = (f64, &T)> {
        self.heap.iter().map(|entry| (entry.key, &entry.item))
    }

    pub fn top(&self) -> Option<f64> {
        self.heap.peek().map(|entry| entry.key)
    }

    /// Takes the first entry if its key is above `floor`.
    pub fn pop_above(&mut self, floor: f64) -> Option<(f64, T)> {
        self.top().filter(|&key| key > floor)?;
        self.heap.pop().map(|entry| (entry.key, entry.item))
    }
}

impl<T> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key
            .total_cmp(&other.key)
            .then(self.order.cmp(&other.order))
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Entry<T> {}
