//! A k-d tree that knows the demand in each box, and so answers for a whole crowd at once. Listing
//! neighbours one by one takes quadratic time when a radius spans the map.

use swarmlet_sim::world::{KdTree, Located, Node, Split, squared_distance};
use swarmlet_sim::{Point, World, range_limit};

const SPLIT: Split = Split::Halves(8);

#[derive(Clone, Copy)]
pub struct Entry {
    pub point: Point,
    pub demand: f64,
    pub slot: usize,
}

impl Located<3> for Entry {
    #[inline]
    fn point(&self) -> &Point {
        &self.point
    }
}

/// A node's summary is the demand of its entries.
pub type DemandTree = KdTree<3, Entry, f64>;

pub fn demand_tree(world: &World, points: &[Point], slots: &[usize]) -> DemandTree {
    let entry = |&slot: &usize| Entry {
        point: points[slot],
        demand: world.profiles()[slot].demand,
        slot,
    };
    let demand = |entries: &[Entry]| entries.iter().map(|entry| entry.demand).sum();
    KdTree::build(slots.iter().map(entry).collect(), SPLIT, demand)
}

/// The nearest entry within `range`, other than the slot `except`, and its distance.
pub fn nearest(
    tree: &DemandTree,
    place: &Point,
    except: usize,
    range: f64,
) -> Option<(usize, f64)> {
    let mut best = (usize::MAX, range_limit(range).powi(2).next_up());
    tree.approach(
        place,
        &mut best,
        |best, _, gap| gap < best.1,
        |best, entry| {
            let squared = squared_distance(&entry.point, place);
            if squared < best.1 && entry.slot != except {
                *best = (entry.slot, squared);
            }
        },
    );
    (best.0 != usize::MAX).then(|| (best.0, best.1.sqrt()))
}

/// Whether the demand within `range` is at least `target`. It looks at the rim of the ball only as
/// closely as the answer needs.
pub fn holds_demand(
    tree: &DemandTree,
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
            let node = &tree.nodes[rim[at]];
            if node.bounds.squared_gap(place) > limit {
            } else if node.bounds.squared_reach(place) <= limit {
                inside += node.summary;
            } else if let Some(children) = tree.children(rim[at]) {
                doubtful += node.summary;
                rim.extend(children);
            } else {
                let near = |entry: &&Entry| squared_distance(&entry.point, place) <= limit;
                let entries = tree.entries_of(rim[at]).iter().filter(near);
                inside += entries.map(|entry| entry.demand).sum::<f64>();
            }
        }
        if inside >= target || inside + doubtful < target {
            return inside >= target;
        }
        rim.drain(..level);
    }
}

/// A changing subset of a tree's entries.
pub struct Marks<'a> {
    tree: &'a DemandTree,
    /// The place of each slot among the entries.
    places: Vec<u32>,
    marked: Vec<bool>,
    marked_below: Vec<u32>,
}

impl<'a> Marks<'a> {
    /// All entries marked, or none. Slots are less than `slots`.
    pub fn new(tree: &'a DemandTree, slots: usize, all: bool) -> Self {
        let mut places = vec![0; slots];
        for (entry, place) in tree.entries.iter().zip(0..) {
            places[entry.slot] = place;
        }
        let count = |node: &Node<3, f64>| if all { node.span().len() as u32 } else { 0 };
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
                Some([left, _]) if place < self.tree.nodes[left].span().end => node = left,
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
            |found, at, node| {
                found.len() < enough
                    && self.marked_below[at] > 0
                    && node.bounds.squared_gap(place) <= limit
            },
            |found, _, entry| {
                if self.marked[entry.slot] && squared_distance(&entry.point, place) <= limit {
                    found.push(entry.slot);
                }
            },
        );
    }
}
