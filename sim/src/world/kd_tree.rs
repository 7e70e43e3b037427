//! A balanced k-d tree, which no clustering or outlier can slow down.

use std::ops::Range;

use super::{Bounds, Point};

/// Below this many points, a second thread costs more than it saves.
const PARALLEL_SIZE: usize = 8192;

/// An entry of a [`KdTree`].
pub trait Located<const D: usize>: Send {
    /// Where it is.
    fn point(&self) -> &[f64; D];
}

impl<const D: usize> Located<D> for [f64; D] {
    #[inline]
    fn point(&self) -> &[f64; D] {
        self
    }
}

impl<const D: usize, T: Send> Located<D> for ([f64; D], T) {
    #[inline]
    fn point(&self) -> &[f64; D] {
        &self.0
    }
}

/// Where a [`KdTree`] splits, and the most entries in a leaf.
///
/// The rules are equally good, but each orders the entries in its own way. Slots, sums and counts
/// of steps follow that order, so a tree that changes its rule changes results.
#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// The leaves are at one depth, and each run of them has its share of the entries.
    Shares(usize),
    /// The leaves are at one depth, and each node is halved.
    Halves(usize),
    /// Each node is halved until it is small enough.
    UntilSmall(usize),
}

/// A box around some entries of a [`KdTree`].
#[derive(Clone, Debug)]
pub struct Node<const D: usize, S> {
    /// The smallest box that holds them.
    pub bounds: Bounds<D>,
    /// What the tree's owner keeps about them.
    pub summary: S,
    span: Range<u32>,
    /// The places that its subtree takes among the nodes, unused ones included.
    size: u32,
    is_leaf: bool,
}

impl<const D: usize, S> Node<D, S> {
    /// The places of its entries.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.span.start as usize..self.span.end as usize
    }
}

/// Entries `E` in `D` dimensions, with a summary `S` in each node.
#[derive(Clone, Debug)]
pub struct KdTree<const D: usize = 3, E = (Point, u32), S = ()> {
    /// In an order that keeps near points near each other. Their points must not change.
    pub entries: Vec<E>,
    /// In preorder, so the root is node 0. Those below a leaf are empty and never reached.
    pub nodes: Vec<Node<D, S>>,
}

impl<const D: usize, E: Located<D>, S: Clone + Send> KdTree<D, E, S> {
    /// Sorts the entries into a tree. `summarize` gets each node's entries before it is split.
    pub fn build(mut entries: Vec<E>, split: Split, summarize: impl Fn(&[E]) -> S + Sync) -> Self {
        let (Split::Shares(most) | Split::Halves(most) | Split::UntilSmall(most)) = split;
        let total = entries.len();
        let leaves = total.div_ceil(most).next_power_of_two();
        let empty = Node {
            bounds: Bounds::EMPTY,
            summary: summarize(&[]),
            span: 0..0,
            size: 1,
            is_leaf: true,
        };
        let mut nodes = vec![empty; 2 * leaves - 1];
        let builder = Builder {
            split,
            total,
            depth: leaves.ilog2(),
            summarize,
        };
        builder.fill(&mut nodes, &mut entries, 0, 0);
        Self { entries, nodes }
    }
}

impl<const D: usize, E, S> KdTree<D, E, S> {
    /// A node's two halves, unless it is a leaf.
    #[inline]
    pub fn children(&self, node: usize) -> Option<[usize; 2]> {
        let Node { size, is_leaf, .. } = self.nodes[node];
        (!is_leaf).then_some([node + 1, node + 1 + size as usize / 2])
    }

    /// The entries at and below a node.
    #[inline]
    pub fn entries_of(&self, node: usize) -> &[E] {
        &self.entries[self.nodes[node].span()]
    }

    /// Walks down in the order of the entries. `enter` says whether to look inside a node, and
    /// `visit` gets the place and the entry for all in the leaves entered. Both share `state`.
    #[inline]
    pub fn walk<T>(
        &self,
        state: &mut T,
        enter: impl Fn(&T, usize, &Node<D, S>) -> bool,
        mut visit: impl FnMut(&mut T, usize, &E),
    ) {
        let mut at = 0;
        while let Some(node) = self.nodes.get(at) {
            if enter(state, at, node) {
                if !node.is_leaf {
                    at += 1;
                    continue;
                }
                for (place, entry) in node.span().zip(&self.entries[node.span()]) {
                    visit(state, place, entry);
                }
            }
            at += node.size as usize;
        }
    }

    /// Walks down, taking the half that is nearer to `place` first. `enter` gets each node but the
    /// root, and the squared distance to it. Otherwise as [`walk`](Self::walk).
    #[inline]
    pub fn approach<T>(
        &self,
        place: &[f64; D],
        state: &mut T,
        enter: impl Fn(&T, usize, f64) -> bool,
        mut visit: impl FnMut(&mut T, &E),
    ) {
        self.approach_below(0, place, state, &enter, &mut visit);
    }

    fn approach_below<T>(
        &self,
        node: usize,
        place: &[f64; D],
        state: &mut T,
        enter: &impl Fn(&T, usize, f64) -> bool,
        visit: &mut impl FnMut(&mut T, &E),
    ) {
        let Some(children) = self.children(node) else {
            for entry in self.entries_of(node) {
                visit(state, entry);
            }
            return;
        };
        let [a, b] = children.map(|child| (self.nodes[child].bounds.squared_gap(place), child));
        for (gap, child) in if a.0 <= b.0 { [a, b] } else { [b, a] } {
            if enter(state, child, gap) {
                self.approach_below(child, place, state, enter, visit);
            }
        }
    }
}

struct Builder<F> {
    split: Split,
    total: usize,
    depth: u32,
    summarize: F,
}

impl<F> Builder<F> {
    /// Makes a subtree of the entries from the place `first`, and of the leaves from `first_leaf`.
    fn fill<const D: usize, E: Located<D>, S: Send>(
        &self,
        nodes: &mut [Node<D, S>],
        entries: &mut [E],
        first: usize,
        first_leaf: usize,
    ) where
        F: Fn(&[E]) -> S + Sync,
    {
        let boxes = entries.iter().map(|entry| Bounds::at(*entry.point()));
        let bounds = boxes.fold(Bounds::EMPTY, |all, one| one.union(&all));
        let is_leaf = match self.split {
            Split::Shares(_) | Split::Halves(_) => nodes.len() == 1,
            Split::UntilSmall(most) => entries.len() <= most,
        };
        nodes[0] = Node {
            bounds,
            summary: (self.summarize)(entries),
            span: first as u32..(first + entries.len()) as u32,
            size: nodes.len() as u32,
            is_leaf,
        };
        if is_leaf {
            return;
        }
        let half = nodes.len() / 2;
        let middle_leaf = first_leaf + half.div_ceil(2);
        let last_widest = (1..D).fold(0, |widest, axis| bounds.wider_of(axis, widest));
        let (axis, cut) = match self.split {
            Split::Shares(_) => (
                last_widest,
                ((middle_leaf * self.total) >> self.depth) - first,
            ),
            Split::Halves(_) => (last_widest, entries.len() / 2),
            Split::UntilSmall(_) => (bounds.widest_axis(), entries.len() / 2),
        };
        entries.select_nth_unstable_by(cut, |a, b| a.point()[axis].total_cmp(&b.point()[axis]));
        let parallel = entries.len() >= PARALLEL_SIZE;
        let (nodes, entries) = (nodes[1..].split_at_mut(half), entries.split_at_mut(cut));
        let mut left = || self.fill(nodes.0, entries.0, first, first_leaf);
        let mut right = || self.fill(nodes.1, entries.1, first + cut, middle_leaf);
        if parallel {
            rayon::join(left, right);
        } else {
            left();
            right();
        }
    }
}
