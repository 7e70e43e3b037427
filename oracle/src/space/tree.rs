//! A k-d tree that answers for a whole crowd at once. The world's index lists neighbours one by
//! one, which takes quadratic time when a radius spans the map.

use std::ops::Range;

use swarmlet_sim::world::{greater, lesser, squared_distance};
use swarmlet_sim::{Point, World, range_limit};

const LEAF_SIZE: usize = 8;
/// Below this many points, a second thread costs more than it saves.
const PARALLEL_SIZE: usize = 8192;

#[derive(Clone, Copy)]
pub struct Entry {
    pub point: Point,
    pub demand: f64,
    pub slot: usize,
}

/// A box around some entries.
#[derive(Clone, Default)]
pub struct Node {
    pub low: Point,
    pub high: Point,
    pub demand: f64,
    pub span: Range<usize>,
}

impl Node {
    fn around(entries: &[Entry], first: usize) -> Self {
        let mut node = Self {
            low: [f64::INFINITY; 3],
            high: [f64::NEG_INFINITY; 3],
            demand: 0.0,
            span: first..first + entries.len(),
        };
        for entry in entries {
            node.demand += entry.demand;
            for (axis, &at) in entry.point.iter().enumerate() {
                node.low[axis] = lesser(node.low[axis], at);
                node.high[axis] = greater(node.high[axis], at);
            }
        }
        node
    }

    /// The squared distance to the nearest point of the box.
    #[inline]
    pub fn gap(&self, place: &Point) -> f64 {
        let clamp = |i: usize| lesser(greater(place[i], self.low[i]), self.high[i]);
        squared_distance(&[clamp(0), clamp(1), clamp(2)], place)
    }

    /// The squared distance to the farthest corner.
    #[inline]
    pub fn reach(&self, place: &Point) -> f64 {
        let far = |i: usize| greater(place[i] - self.low[i], self.high[i] - place[i]);
        squared_distance(&[far(0), far(1), far(2)], &[0.0; 3])
    }

    pub fn centre(&self) -> Point {
        [0, 1, 2].map(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    /// The squared length of the diagonal.
    #[inline]
    pub fn size(&self) -> f64 {
        squared_distance(&self.low, &self.high)
    }
}

/// Nodes in preorder: the root is node 0.
pub struct Tree {
    pub entries: Vec<Entry>,
    pub nodes: Vec<Node>,
    /// The number of nodes at and below each node.
    sizes: Vec<u32>,
}

impl Tree {
    pub fn new(world: &World, points: &[Point], slots: &[usize]) -> Self {
        let entry = |&slot: &usize| Entry {
            point: points[slot],
            demand: world.profiles()[slot].demand,
            slot,
        };
        let mut entries: Vec<Entry> = slots.iter().map(entry).collect();
        let count = 2 * slots.len().div_ceil(LEAF_SIZE).next_power_of_two() - 1;
        let (mut nodes, mut sizes) = (vec![Node::default(); count], vec![0; count]);
        build(&mut entries, 0, &mut nodes, &mut sizes);
        Self {
            entries,
            nodes,
            sizes,
        }
    }

    #[inline]
    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        let size = self.sizes[node] as usize;
        (size > 1).then_some([node + 1, node + 1 + size / 2])
    }

    #[inline]
    pub fn entries_of(&self, node: usize) -> &[Entry] {
        &self.entries[self.nodes[node].span.clone()]
    }

    /// Walks down from the root. `enter` says whether to look inside a node; `visit` gets the
    /// entries of the leaves entered. Both share `state`.
    #[inline]
    pub fn walk<S>(
        &self,
        state: &mut S,
        enter: impl Fn(&mut S, usize) -> bool,
        visit: impl Fn(&mut S, &Entry),
    ) {
        let mut node = 0;
        while node < self.nodes.len() {
            if !enter(state, node) {
                node += self.sizes[node] as usize;
                continue;
            }
            if self.sizes[node] == 1 {
                self.entries_of(node)
                    .iter()
                    .for_each(|entry| visit(state, entry));
            }
            node += 1;
        }
    }

    /// The entry with the least score below `ceiling`. `floor` is at most any score in a node.
    #[inline]
    pub fn least(
        &self,
        ceiling: f64,
        floor: impl Fn(usize) -> f64,
        score: impl Fn(&Entry) -> f64,
    ) -> Option<(usize, f64)> {
        let mut best = (usize::MAX, ceiling);
        self.descend(0, &floor, &score, &mut best);
        (best.0 != usize::MAX).then_some(best)
    }

    fn descend(
        &self,
        node: usize,
        floor: &impl Fn(usize) -> f64,
        score: &impl Fn(&Entry) -> f64,
        best: &mut (usize, f64),
    ) {
        let Some(children) = self.children(node) else {
            for entry in self.entries_of(node) {
                let score = score(entry);
                if score < best.1 {
                    *best = (entry.slot, score);
                }
            }
            return;
        };
        let [a, b] = children.map(|child| (floor(child), child));
        for (least, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if least < best.1 {
                self.descend(child, floor, score, best);
            }
        }
    }

    /// The nearest entry within `range`, other than the slot `except`, and its distance.
    pub fn nearest(&self, place: &Point, except: usize, range: f64) -> Option<(usize, f64)> {
        let score = |entry: &Entry| match entry.slot == except {
            true => f64::INFINITY,
            false => squared_distance(&entry.point, place),
        };
        let ceiling = range_limit(range).powi(2).next_up();
        self.least(ceiling, |node| self.nodes[node].gap(place), score)
            .map(|(slot, squared)| (slot, squared.sqrt()))
    }

    /// Whether the demand within `range` is at least `target`. It looks at the rim of the ball
    /// only as closely as the answer needs.
    pub fn holds_demand(
        &self,
        place: &Point,
        range: f64,
        target: f64,
        rim: &mut Vec<usize>,
    ) -> bool {
        let limit = range_limit(range).powi(2);
        let mut inside = 0.0;
        rim.clear();
        rim.push(0);
        loop {
            let mut doubtful = 0.0;
            let level = rim.len();
            for at in 0..level {
                let node = &self.nodes[rim[at]];
                if node.gap(place) > limit {
                } else if node.reach(place) <= limit {
                    inside += node.demand;
                } else if let Some(children) = self.children(rim[at]) {
                    doubtful += node.demand;
                    rim.extend(children);
                } else {
                    let near = |entry: &&Entry| squared_distance(&entry.point, place) <= limit;
                    let entries = self.entries_of(rim[at]).iter().filter(near);
                    inside += entries.map(|entry| entry.demand).sum::<f64>();
                }
            }
            if inside >= target || inside + doubtful < target {
                return inside >= target;
            }
            rim.drain(..level);
        }
    }
}

fn build(entries: &mut [Entry], first: usize, nodes: &mut [Node], sizes: &mut [u32]) {
    nodes[0] = Node::around(entries, first);
    sizes[0] = nodes.len() as u32;
    if nodes.len() == 1 {
        return;
    }
    let width = |axis: &usize| nodes[0].high[*axis] - nodes[0].low[*axis];
    let axis = (0..3)
        .max_by(|a, b| width(a).total_cmp(&width(b)))
        .unwrap_or(0);
    let (middle, half) = (entries.len() / 2, nodes.len() / 2);
    entries.select_nth_unstable_by(middle, |a, b| a.point[axis].total_cmp(&b.point[axis]));
    let parallel = entries.len() >= PARALLEL_SIZE;
    let (entries, nodes, sizes) = (
        entries.split_at_mut(middle),
        nodes[1..].split_at_mut(half),
        sizes[1..].split_at_mut(half),
    );
    let mut left = || build(entries.0, first, nodes.0, sizes.0);
    let mut right = || build(entries.1, first + middle, nodes.1, sizes.1);
    if parallel {
        rayon::join(left, right);
    } else {
        left();
        right();
    }
}

/// A changing subset of a tree's entries.
pub struct Marks<'a> {
    tree: &'a Tree,
    /// The place of each slot among the entries.
    places: Vec<u32>,
    marked: Vec<bool>,
    marked_below: Vec<u32>,
}

impl<'a> Marks<'a> {
    /// All entries marked, or none. Slots are less than `slots`.
    pub fn new(tree: &'a Tree, slots: usize, all: bool) -> Self {
        let mut places = vec![0; slots];
        for (entry, place) in tree.entries.iter().zip(0..) {
            places[entry.slot] = place;
        }
        let count = |node: &Node| if all { node.span.len() as u32 } else { 0 };
        Self {
            tree,
            places,
            marked: vec![all; slots],
            marked_below: tree.nodes.iter().map(count).collect(),
        }
    }

    /// Marks a slot or takes its mark away, and says whether that changed anything.
    pub fn set(&mut self, slot: usize, marked: bool) -> bool {
        if std::mem::replace(&mut self.marked[slot], marked) == marked {
            return false;
        }
        let (place, mut node) = (self.places[slot] as usize, 0);
        loop {
            let count = &mut self.marked_below[node];
            *count = if marked { *count + 1 } else { *count - 1 };
            match self.tree.children(node) {
                Some([left, _]) if place < self.tree.nodes[left].span.end => node = left,
                Some([_, right]) => node = right,
                None => return true,
            }
        }
    }

    /// Appends marked slots within `range` to `found`, until it holds at least `enough`.
    pub fn find(&self, place: &Point, range: f64, enough: usize, found: &mut Vec<usize>) {
        let limit = range_limit(range).powi(2);
        self.tree.walk(
            found,
            |found, node| {
                found.len() < enough
                    && self.marked_below[node] > 0
                    && self.tree.nodes[node].gap(place) <= limit
            },
            |found, entry| {
                if self.marked[entry.slot] && squared_distance(&entry.point, place) <= limit {
                    found.push(entry.slot);
                }
            },
        );
    }
}
