//! The neighbour index: a balanced k-d tree, which no clustering or outlier can slow down.

use std::ops::Range;

use super::{Point, squared_distance};

const LEAF_SIZE: usize = 16;
/// Below this many points, a second thread costs more than it saves.
const PARALLEL_SIZE: usize = 8192;

#[derive(Clone, Copy, Debug)]
struct Bounds {
    low: Point,
    high: Point,
}

impl Bounds {
    const EMPTY: Self = Self {
        low: [f64::INFINITY; 3],
        high: [f64::NEG_INFINITY; 3],
    };

    fn around(entries: &[(Point, u32)]) -> Self {
        entries.iter().fold(Self::EMPTY, |bounds, &(point, _)| {
            bounds.join(&Self {
                low: point,
                high: point,
            })
        })
    }

    fn join(&self, other: &Self) -> Self {
        let pick =
            |take_first: bool, first: f64, second: f64| if take_first { first } else { second };
        Self {
            low: std::array::from_fn(|i| {
                pick(self.low[i] < other.low[i], self.low[i], other.low[i])
            }),
            high: std::array::from_fn(|i| {
                pick(self.high[i] > other.high[i], self.high[i], other.high[i])
            }),
        }
    }

    fn widest_axis(&self) -> usize {
        let width = |axis: &usize| self.high[*axis] - self.low[*axis];
        (0..3)
            .max_by(|a, b| width(a).total_cmp(&width(b)))
            .unwrap_or(0)
    }

    #[inline]
    fn squared_distance(&self, point: &Point) -> f64 {
        let nearest = std::array::from_fn(|i| {
            let above = if point[i] < self.low[i] {
                self.low[i]
            } else {
                point[i]
            };
            if above > self.high[i] {
                self.high[i]
            } else {
                above
            }
        });
        squared_distance(&nearest, point)
    }
}

/// Points with a label each. Node 1 is the root, and node i has the children 2i and 2i + 1.
#[derive(Debug)]
pub struct KdTree {
    entries: Vec<(Point, u32)>,
    bounds: Vec<Bounds>,
    depth: u32,
}

/// A limit for each point of a [`KdTree`], for finding the points whose limit reaches a place.
#[derive(Debug)]
pub struct Reaches {
    squared_by_entry: Vec<f64>,
    squared_by_node: Vec<f64>,
}

impl KdTree {
    /// Indexes labelled points.
    pub fn new(mut entries: Vec<(Point, u32)>) -> Self {
        let leaves = entries.len().div_ceil(LEAF_SIZE).next_power_of_two();
        let depth = leaves.ilog2();
        let total = entries.len();
        split(&mut entries, 0..leaves, &|leaf| (leaf * total) >> depth);
        let mut tree = Self {
            entries,
            bounds: Vec::new(),
            depth,
        };
        tree.bounds = tree.summarize(|span| Bounds::around(&tree.entries[span]), Bounds::join);
        tree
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
        let largest =
            |span: Range<usize>| squared_by_entry[span].iter().copied().fold(0.0, f64::max);
        let squared_by_node = self.summarize(largest, |a, b| a.max(*b));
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
        self.approach(1, place, &mut best);
        (!self.entries.is_empty()).then(|| (best.1, best.0.sqrt()))
    }

    fn approach(&self, node: usize, place: &Point, best: &mut (f64, u32)) {
        if let Some(span) = self.leaf_span(node) {
            for (point, label) in &self.entries[span] {
                let candidate = (squared_distance(point, place), *label);
                if candidate < *best {
                    *best = candidate;
                }
            }
            return;
        }
        let [left, right] = [2 * node, 2 * node + 1]
            .map(|child| (self.bounds[child].squared_distance(place), child));
        for (gap, child) in if left <= right {
            [left, right]
        } else {
            [right, left]
        } {
            if gap <= best.0 {
                self.approach(child, place, best);
            }
        }
    }

    #[inline]
    fn search(
        &self,
        centre: &Point,
        node_limit: impl Fn(usize) -> f64,
        entry_limit: impl Fn(usize) -> f64,
        mut visit: impl FnMut(u32, f64),
    ) {
        let mut node = 1usize;
        loop {
            if self.bounds[node].squared_distance(centre) <= node_limit(node) {
                let Some(span) = self.leaf_span(node) else {
                    node *= 2;
                    continue;
                };
                for (entry, (point, label)) in span.clone().zip(&self.entries[span]) {
                    let squared = squared_distance(point, centre);
                    if squared <= entry_limit(entry) {
                        visit(*label, squared);
                    }
                }
            }
            // Climb out of right children, then step to the next sibling.
            node >>= node.trailing_ones();
            if node == 0 {
                return;
            }
            node += 1;
        }
    }

    #[inline]
    fn leaf_span(&self, node: usize) -> Option<Range<usize>> {
        let leaf = node.checked_sub(1 << self.depth)?;
        let start_of = |leaf: usize| (leaf * self.entries.len()) >> self.depth;
        Some(start_of(leaf)..start_of(leaf + 1))
    }

    /// A value for every node, from one for each leaf.
    fn summarize<T: Clone>(
        &self,
        of_leaf: impl Fn(Range<usize>) -> T,
        join: impl Fn(&T, &T) -> T,
    ) -> Vec<T> {
        let mut values = vec![of_leaf(0..0); 2 << self.depth];
        for node in (1..values.len()).rev() {
            values[node] = match self.leaf_span(node) {
                Some(span) => of_leaf(span),
                None => join(&values[2 * node], &values[2 * node + 1]),
            };
        }
        values
    }
}

fn split(
    entries: &mut [(Point, u32)],
    leaves: Range<usize>,
    start_of: &(impl Fn(usize) -> usize + Sync),
) {
    if leaves.len() == 1 {
        return;
    }
    let middle = leaves.start + leaves.len() / 2;
    let cut = start_of(middle) - start_of(leaves.start);
    let axis = Bounds::around(entries).widest_axis();
    entries.select_nth_unstable_by(cut, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let parallel = entries.len() >= PARALLEL_SIZE;
    let (left, right) = entries.split_at_mut(cut);
    let mut first = || split(left, leaves.start..middle, start_of);
    let mut second = || split(right, middle..leaves.end, start_of);
    if parallel {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}
