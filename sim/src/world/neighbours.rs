//! The neighbour index: searches among labelled points.

use super::{KdTree, Point, Split, squared_distance};

const SPLIT: Split = Split::Shares(16);

/// A limit for each point of a [`KdTree`], for finding the points whose limit reaches a place.
#[derive(Debug)]
pub struct Reaches {
    squared_by_entry: Vec<f64>,
    squared_by_node: Vec<f64>,
}

impl KdTree {
    /// Indexes labelled points.
    pub fn new(entries: Vec<(Point, u32)>) -> Self {
        Self::build(entries, SPLIT, |_| ())
    }

    /// The labels, in an order that keeps near points near each other.
    pub fn labels(&self) -> impl Iterator<Item = u32> {
        self.entries.iter().map(|&(_, label)| label)
    }

    /// Visits the label and squared distance of every point at most `limit` from `centre`.
    #[inline]
    pub fn visit_within(&self, centre: &Point, limit: f64, visit: impl FnMut(u32, f64)) {
        let squared = limit * limit;
        self.search(centre, |_| squared, |_| squared, visit);
    }

    /// Gives each point the limit that `limit_of` has for its label.
    pub fn reaches(&self, limit_of: impl Fn(u32) -> f64) -> Reaches {
        let squared_by_entry: Vec<f64> =
            self.labels().map(|label| limit_of(label).powi(2)).collect();
        let mut squared_by_node = vec![0.0; self.nodes.len()];
        for (at, node) in self.nodes.iter().enumerate().rev() {
            let parts = match self.children(at) {
                Some(children) => &children.map(|child| squared_by_node[child])[..],
                None => &squared_by_entry[node.span()],
            };
            squared_by_node[at] = parts.iter().copied().fold(0.0, f64::max);
        }
        Reaches {
            squared_by_entry,
            squared_by_node,
        }
    }

    /// Visits the label and squared distance of every point that is within its own limit of `place`.
    pub fn visit_reaching(&self, place: &Point, reaches: &Reaches, visit: impl FnMut(u32, f64)) {
        self.search(
            place,
            |node| reaches.squared_by_node[node],
            |entry| reaches.squared_by_entry[entry],
            visit,
        );
    }

    /// The label and distance of the nearest point; of several, the least label.
    pub fn nearest(&self, place: &Point) -> Option<(u32, f64)> {
        let mut best = (f64::INFINITY, u32::MAX);
        self.approach(
            place,
            &mut best,
            |best, _, gap| gap <= best.0,
            |best, (point, label)| {
                let candidate = (squared_distance(point, place), *label);
                if candidate < *best {
                    *best = candidate;
                }
            },
        );
        (!self.entries.is_empty()).then(|| (best.1, best.0.sqrt()))
    }

    #[inline]
    fn search(
        &self,
        centre: &Point,
        node_limit: impl Fn(usize) -> f64,
        entry_limit: impl Fn(usize) -> f64,
        mut visit: impl FnMut(u32, f64),
    ) {
        self.walk(
            &mut visit,
            |_, at, node| node.bounds.squared_gap(centre) <= node_limit(at),
            |visit, at, (point, label)| {
                let squared = squared_distance(point, centre);
                if squared <= entry_limit(at) {
                    visit(*label, squared);
                }
            },
        );
    }
}
