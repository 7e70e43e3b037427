//! A changing set of boxes: a k-d tree that rebuilds any subtree that has lost its balance.
//!
//! The world's tree cannot serve: it is built whole, and this one changes at most events.

use std::array::from_fn;

use swarmlet_sim::world::Bounds;

const LEAF_SIZE: usize = 16;

/// Wider on every side by `radius`, and a little for rounding.
pub fn widened(bounds: Bounds, radius: f64) -> Bounds {
    bounds.grown(1.001 * radius)
}

/// Which of a robot's two boxes a search looks at.
#[derive(Clone, Copy)]
pub enum Layer {
    /// The box in which it stays.
    SafeRegion,
    /// The box in which its cube stays.
    View,
}

/// A robot's boxes, by [`Layer`].
type Boxes = [Bounds; 2];

fn enclose(all: impl Iterator<Item = Boxes>) -> Boxes {
    all.fold([Bounds::EMPTY; 2], |a, b| from_fn(|at| a[at].union(&b[at])))
}

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub slot: usize,
    pub region: Bounds,
    /// The radius of its cube.
    pub reach: f64,
}

impl Item {
    fn boxes(&self) -> Boxes {
        [self.region, widened(self.region, self.reach)]
    }

    /// The slot keeps the tree balanced where robots coincide.
    fn key(&self, axis: usize) -> (f64, usize) {
        (self.region.low[axis] + 0.0, self.slot)
    }
}

#[derive(Debug)]
pub struct Index {
    boxes: Boxes,
    count: usize,
    content: Content,
}

#[derive(Debug)]
enum Content {
    Leaf(Vec<Item>),
    Split {
        axis: usize,
        /// The least key of the second half.
        key: (f64, usize),
        halves: Box<[Index; 2]>,
    },
}

impl Index {
    pub fn new(items: &mut [Item]) -> Self {
        let count = items.len();
        if count <= LEAF_SIZE {
            return Self {
                boxes: enclose(items.iter().map(Item::boxes)),
                count,
                content: Content::Leaf(items.to_vec()),
            };
        }
        let axis = Bounds::around(items.iter().map(|item| item.region.low)).widest_axis();
        let (_, median, _) = items.select_nth_unstable_by(count / 2, |a, b| {
            let (a, b) = (a.key(axis), b.key(axis));
            a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))
        });
        let key = median.key(axis);
        let (first, second) = items.split_at_mut(count / 2);
        let halves = Box::new([Self::new(first), Self::new(second)]);
        Self {
            boxes: enclose(halves.iter().map(|half| half.boxes)),
            count,
            content: Content::Split { axis, key, halves },
        }
    }

    pub fn insert(&mut self, item: Item) {
        self.edit(&item, &|items| items.push(item));
    }

    /// Removes the item with this slot and safe region.
    pub fn remove(&mut self, item: Item) {
        self.edit(&item, &|items| items.retain(|it| it.slot != item.slot));
    }

    /// Changes the reach of the item with this slot and safe region.
    pub fn resize(&mut self, item: Item) {
        self.edit(&item, &|items| {
            items.retain(|it| it.slot != item.slot);
            items.push(item);
        });
    }

    /// Changes the leaf in which an item belongs, and mends the nodes above it.
    fn edit(&mut self, item: &Item, change: &impl Fn(&mut Vec<Item>)) {
        let balanced = match &mut self.content {
            Content::Leaf(items) => {
                change(items);
                self.count = items.len();
                self.boxes = enclose(items.iter().map(Item::boxes));
                self.count <= LEAF_SIZE
            }
            Content::Split { axis, key, halves } => {
                halves[usize::from(item.key(*axis) >= *key)].edit(item, change);
                self.count = halves[0].count + halves[1].count;
                self.boxes = enclose(halves.iter().map(|half| half.boxes));
                halves.iter().all(|half| 5 * half.count > self.count)
            }
        };
        if !balanced {
            let mut items = Vec::with_capacity(self.count);
            self.collect(&mut items);
            *self = Self::new(&mut items);
        }
    }

    fn collect(&self, all: &mut Vec<Item>) {
        match &self.content {
            Content::Leaf(items) => all.extend(items),
            Content::Split { halves, .. } => halves.iter().for_each(|half| half.collect(all)),
        }
    }

    /// The slots whose box in this layer meets the query.
    pub fn meeting(&self, layer: Layer, query: &Bounds) -> Vec<usize> {
        let mut found = Vec::with_capacity(4 * LEAF_SIZE);
        self.search(layer as usize, query, &mut found);
        found
    }

    fn search(&self, layer: usize, query: &Bounds, found: &mut Vec<usize>) {
        if !self.boxes[layer].meets(query) {
            return;
        }
        match &self.content {
            Content::Leaf(items) => {
                let meets = |item: &&Item| item.boxes()[layer].meets(query);
                found.extend(items.iter().filter(meets).map(|item| item.slot));
            }
            Content::Split { halves, .. } => {
                for half in halves.iter() {
                    half.search(layer, query, found);
                }
            }
        }
    }
}
