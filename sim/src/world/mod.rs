//! Where everything is at one moment. Only the runtime and the oracle see this.

mod attributes;
mod ball;
mod bounds;
mod dijkstra;
mod globe;
mod graph;
mod kd_tree;
mod link_table;
mod neighbours;
mod surroundings;
mod table;

use std::sync::{Arc, OnceLock};

use swarmlet_agents::{Id, Kind, Profile, in_range, range_limit};

pub use ball::Ball;
pub use bounds::Bounds;
pub use dijkstra::{Dijkstra, Labels};
pub use globe::ground_distance;
pub use graph::Graph;
pub use kd_tree::{KdTree, Located, Node, Split};
pub use link_table::LinkTable;
pub use neighbours::Reaches;
#[doc(inline)]
pub use swarmlet_agents::{Point, squared_distance};

/// Robots and treasures in a space. Cloning it is cheap.
///
/// Things are numbered by *slot*, in an order that keeps neighbours close in memory. A slot is
/// not an [`Id`], and stays the same for the whole run.
#[derive(Clone, Debug)]
pub struct World {
    profiles: Arc<[Profile]>,
    slot_by_id: Arc<[u32]>,
    present: Arc<[bool]>,
    attributes: Arc<[Attribute]>,
    links: Option<Arc<LinkTable>>,
    space: Space,
    is_globe: bool,
}

/// An attribute that a [`Profile`] has no field for: its name, and the values by id.
type Attribute = (&'static str, Vec<Option<f64>>);

#[derive(Clone, Debug)]
enum Space {
    Euclidean(Arc<Positions>),
    Graph(Arc<Graph>),
}

#[derive(Debug)]
struct Positions {
    dimensions: usize,
    points: Vec<Point>,
    index: OnceLock<KdTree>,
}

impl Positions {
    fn space(dimensions: usize, points: Vec<Point>) -> Space {
        Space::Euclidean(Arc::new(Self {
            dimensions,
            points,
            index: OnceLock::new(),
        }))
    }

    fn index(&self) -> &KdTree {
        // Built outside `get_or_init`: a rayon worker that waits in there could steal a task
        // which asks for the index again.
        self.index.get().unwrap_or_else(|| {
            let built = index_of(&self.points);
            self.index.get_or_init(|| built)
        })
    }
}

fn index_of(points: &[Point]) -> KdTree {
    KdTree::new(points.iter().copied().zip(0..).collect())
}

impl Default for World {
    /// A world with nothing in it.
    fn default() -> Self {
        Self::euclidean(1, &[], &[])
    }
}

impl World {
    /// Things at points, in 1 to 3 dimensions.
    ///
    /// # Panics
    /// Unless there is a point for each profile, and the ids are 0 to n − 1 in some order.
    pub fn euclidean(dimensions: usize, profiles: &[Profile], points: &[Point]) -> Self {
        assert_eq!(profiles.len(), points.len(), "one point for each profile");
        let order: Vec<u32> = index_of(points).labels().collect();
        let points = order.iter().map(|&i| points[i as usize]).collect();
        let world = Self::new(
            order.iter().map(|&i| profiles[i as usize]).collect(),
            Positions::space(dimensions, points),
        );
        world.index();
        world
    }

    /// Things at the nodes of an undirected graph. An edge is two indices into `profiles`, which
    /// become the slots, and a length.
    ///
    /// # Panics
    /// Unless every edge's ends exist, and the ids are 0 to n − 1 in some order.
    pub fn on_graph(
        profiles: &[Profile],
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Self {
        Self::new(
            profiles.into(),
            Space::Graph(Arc::new(Graph::new(profiles.len(), edges))),
        )
    }

    fn new(profiles: Arc<[Profile]>, space: Space) -> Self {
        let mut slot_by_id = vec![u32::MAX; profiles.len()];
        for (profile, slot) in profiles.iter().zip(0..) {
            slot_by_id[profile.id.number() as usize] = slot;
        }
        assert!(!slot_by_id.contains(&u32::MAX), "ids are distinct");
        Self {
            present: vec![true; profiles.len()].into(),
            slot_by_id: slot_by_id.into(),
            attributes: Arc::default(),
            links: None,
            is_globe: false,
            profiles,
            space,
        }
    }

    /// The same things at other points, by slot. A graph stays as it is.
    #[must_use]
    pub fn moved(&self, points: Vec<Point>) -> Self {
        assert_eq!(points.len(), self.len(), "one point for each slot");
        match &self.space {
            Space::Euclidean(old) => Self {
                space: Positions::space(old.dimensions, points),
                ..self.clone()
            },
            Space::Graph(_) => self.clone(),
        }
    }

    /// The same world, with only these slots present.
    #[must_use]
    pub fn with_present(&self, present: Vec<bool>) -> Self {
        assert_eq!(present.len(), self.len(), "one flag for each slot");
        Self {
            present: present.into(),
            ..self.clone()
        }
    }

    /// The same world, with attributes that a [`Profile`] has no field for. The values are by id.
    #[doc(hidden)]
    #[must_use]
    pub fn with_attributes(self, attributes: Vec<Attribute>) -> Self {
        Self {
            attributes: attributes.into(),
            ..self
        }
    }

    /// The same world, in which these links say who hears whom.
    #[must_use]
    pub fn with_links(self, links: Arc<LinkTable>) -> Self {
        Self {
            links: Some(links),
            ..self
        }
    }

    /// The measured links, if they say who hears whom.
    #[inline]
    pub fn links(&self) -> Option<&LinkTable> {
        self.links.as_deref()
    }

    /// A slot's value of the attribute of this name, if it has one.
    pub fn attribute(&self, slot: usize, name: &str) -> Option<f64> {
        let declared = || Some(self.own_attributes(slot).find(|own| own.0 == name)?.1);
        self.profiles[slot].attribute(name).or_else(declared)
    }

    /// A slot's attributes that its [`Profile`] has no field for.
    #[doc(hidden)]
    pub fn own_attributes(&self, slot: usize) -> impl Iterator<Item = (&'static str, f64)> {
        let id = self.profiles[slot].id.number() as usize;
        let columns = self.attributes.iter();
        columns.filter_map(move |(name, values)| Some((*name, (*values.get(id)?)?)))
    }

    /// The number of slots, absent things included.
    #[inline]
    pub fn len(&self) -> usize {
        self.profiles.len()
    }

    /// Whether there are no slots.
    pub fn is_empty(&self) -> bool {
        self.profiles.is_empty()
    }

    /// Every thing's id and attributes, by slot.
    #[inline]
    pub fn profiles(&self) -> &[Profile] {
        &self.profiles
    }

    /// The slot of the thing with this id.
    #[inline]
    pub fn slot_of(&self, id: Id) -> Option<usize> {
        self.slot_by_id
            .get(id.number() as usize)
            .map(|&slot| slot as usize)
    }

    /// Every slot, in the order of the ids.
    pub fn slots_by_id(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.slot_by_id.iter().map(|&slot| slot as usize)
    }

    /// Whether each slot takes part. A crashed robot, or one that has yet to join, does not.
    #[inline]
    pub fn present(&self) -> &[bool] {
        &self.present
    }

    /// The slots that take part, ascending.
    pub fn present_slots(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&slot| self.present[slot])
    }

    /// The slots of the things of one kind that take part, ascending.
    pub fn slots_of(&self, kind: Kind) -> Vec<usize> {
        let of_kind = |&slot: &usize| self.profiles[slot].kind == kind;
        self.present_slots().filter(of_kind).collect()
    }

    /// The points by slot, unless the space is a graph.
    #[inline]
    pub fn points(&self) -> Option<&[Point]> {
        self.positions().map(|positions| &positions.points[..])
    }

    /// The number of dimensions, unless the space is a graph.
    pub fn dimensions(&self) -> Option<usize> {
        self.positions().map(|positions| positions.dimensions)
    }

    /// The index over all slots, absent ones too, unless the space is a graph.
    pub fn index(&self) -> Option<&KdTree> {
        self.positions().map(Positions::index)
    }

    /// The graph over the slots, if the space is one. Paths also lead through absent nodes.
    pub fn graph(&self) -> Option<&Graph> {
        match &self.space {
            Space::Euclidean(_) => None,
            Space::Graph(graph) => Some(graph),
        }
    }

    #[inline]
    fn positions(&self) -> Option<&Positions> {
        match &self.space {
            Space::Euclidean(positions) => Some(positions),
            Space::Graph(_) => None,
        }
    }

    /// The distance between two slots, if it is within `range`, which may be infinite.
    #[inline]
    pub fn distance_within(&self, a: usize, b: usize, range: f64) -> Option<f64> {
        match &self.space {
            Space::Euclidean(positions) if self.is_globe => {
                let distance = ground_distance(&positions.points[a], &positions.points[b]);
                in_range(distance, range).then_some(distance)
            }
            Space::Euclidean(positions) => {
                let squared = squared_distance(&positions.points[a], &positions.points[b]);
                (squared <= range_limit(range).powi(2)).then(|| squared.sqrt())
            }
            Space::Graph(graph) => graph.distance_within(a, b, range),
        }
    }

    /// The slots of the other present things within `range` of a slot, ascending.
    pub fn neighbours(&self, centre: usize, range: f64) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit_within(centre, range, |slot, _| found.push(slot));
        found.sort_unstable();
        found
    }

    /// Visits the slot and distance of every other present thing within `radius` of a slot.
    #[inline]
    pub fn visit_within(&self, centre: usize, radius: f64, mut visit: impl FnMut(usize, f64)) {
        let wanted = |slot: usize| slot != centre && self.present[slot];
        match &self.space {
            Space::Euclidean(positions) if self.is_globe => {
                let (index, place) = (positions.index(), &positions.points[centre]);
                index.visit_within(place, range_limit(radius), |slot, _| {
                    let distance = ground_distance(place, &positions.points[slot as usize]);
                    if wanted(slot as usize) && in_range(distance, radius) {
                        visit(slot as usize, distance);
                    }
                });
            }
            Space::Euclidean(positions) => {
                positions.index().visit_within(
                    &positions.points[centre],
                    range_limit(radius),
                    |slot, squared| {
                        if wanted(slot as usize) {
                            visit(slot as usize, squared.sqrt());
                        }
                    },
                );
            }
            Space::Graph(graph) => graph.visit_within(centre, radius, |slot, distance| {
                if wanted(slot) {
                    visit(slot, distance);
                }
            }),
        }
    }
}
