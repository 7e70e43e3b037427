//! What a map shows: things, their roles round by round, and whatever is drawn over them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use serde::{Deserialize, Serialize};
use swarmlet_sim::world::{Graph, squared_distance};
use swarmlet_sim::{Id, Kind, LinkTable, Point, Profile, World};

use super::track::{Thin, Track};
use crate::problem::STANDARD;
use crate::{Mark, Role, Swarm};

/// Of a larger swarm, the map shows a patch, in which neighbours are still neighbours.
const MOST_THINGS: usize = 20_000;
/// Shared evenly among a graph's nodes, each of which keeps its shortest edges.
const MOST_EDGES: usize = 400_000;

/// Something drawn over the robots, in their coordinates. Its label goes in the legend.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "shape", rename_all = "lowercase")]
pub(crate) enum Overlay {
    /// Places that are not robots.
    Sites { label: String, points: Vec<Point> },
    Circles {
        label: String,
        centres: Vec<Point>,
        radius: f64,
    },
    Links {
        label: String,
        ends: Vec<[Point; 2]>,
    },
    /// Where something is from each round on. It is drawn with the way that it came.
    Path {
        label: String,
        stops: Vec<(u32, Point)>,
    },
}

/// One thing in one round.
pub(crate) struct Standing {
    pub role: &'static Role,
    /// Who serves it, where it goes or whom it follows.
    pub partner: Option<Id>,
    /// How far it listens.
    pub range: f64,
}

/// How a role is drawn, and how the inspector speaks of it.
#[derive(Serialize, Deserialize)]
pub(super) struct Look {
    pub mark: Mark,
    pub partner: Option<String>,
    pub dependants: Option<String>,
}

impl From<&Role> for Look {
    fn from(role: &Role) -> Self {
        Self {
            mark: role.mark,
            partner: role.partner.map(String::from),
            dependants: role.dependants.map(String::from),
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Map {
    /// The slot of each thing shown, in the order of their ids.
    #[serde(skip)]
    slots: Vec<usize>,
    /// The things in the swarm, shown or not.
    total: usize,
    ids: Vec<Id>,
    names: Vec<String>,
    /// The things from this one on are treasures.
    robots: usize,
    /// Those on which the things differ from the default.
    attributes: BTreeMap<String, Vec<Option<f64>>>,
    /// On a graph: two things and a length.
    edges: Vec<(u32, u32, f32)>,
    edges_thinned: bool,
    /// Coordinates count from here, so that single precision is enough.
    origin: Point,
    /// None on a graph.
    axes: Vec<Track<f32>>,
    pub(super) role_names: Vec<String>,
    /// One for each name.
    #[serde(default)]
    pub(super) looks: Vec<Look>,
    roles: Track<u16>,
    partners: Track<Option<Id>>,
    ranges: Track<f32>,
    /// Where measured links say who hears whom: a sender and a receiver.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    links: Option<Vec<(u32, u32)>>,
    /// Whether robots steered themselves, so that their trips are drawn.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) trips: bool,
    pub overlays: Vec<Overlay>,
}

impl Map {
    /// A map of one moment, in which `standing` describes each slot.
    pub fn still(swarm: &Swarm, standing: impl FnMut(usize) -> Standing) -> Self {
        let mut map = Self::new(&swarm.world);
        let standings: Vec<_> = map.slots.iter().copied().map(standing).collect();
        map.record(0, &swarm.world, &standings);
        map.name(swarm);
        map
    }

    pub(super) fn new(world: &World) -> Self {
        let mut slots = patch(world);
        slots.sort_unstable_by_key(|&slot| world.profiles()[slot].id);
        let things: Vec<Profile> = slots.iter().map(|&slot| world.profiles()[slot]).collect();
        let first = world.points().zip(slots.first());
        let mut map = Self {
            total: world.len(),
            ids: things.iter().map(|thing| thing.id).collect(),
            robots: things.partition_point(|thing| thing.kind == Kind::Robot),
            attributes: attributes(world, &slots),
            origin: first.map_or([0.0; 3], |(points, &slot)| points[slot]),
            slots,
            ..Self::default()
        };
        map.axes
            .resize_with(world.dimensions().unwrap_or(0), Track::default);
        if let Some(graph) = world.graph() {
            map.link(graph);
        }
        map.links = world.links().map(|links| map.shown_links(links));
        map
    }

    fn link(&mut self, graph: &Graph) {
        let shown: BTreeMap<usize, u32> = self.slots.iter().copied().zip(0..).collect();
        let most = MOST_EDGES / shown.len().max(1);
        for (&slot, &from) in &shown {
            let mut edges: Vec<_> = graph
                .edges_at(slot)
                .iter()
                .filter_map(|&(other, length)| Some((*shown.get(&(other as usize))?, length)))
                .map(|(to, length)| (from.min(to), from.max(to), single(length)))
                .collect();
            edges.sort_by(|a, b| a.2.total_cmp(&b.2));
            self.edges_thinned |= edges.len() > most;
            self.edges.extend(edges.into_iter().take(most));
        }
        self.edges.sort_by_key(|&(from, to, _)| (from, to));
        self.edges.dedup();
    }

    fn shown_links(&self, links: &LinkTable) -> Vec<(u32, u32)> {
        let most = MOST_EDGES / self.ids.len().max(1);
        let heard_by = |(&receiver, to): (&Id, u32)| {
            let shown = links
                .heard_by(receiver)
                .iter()
                .flat_map(|link| self.ids.binary_search(&link.0));
            shown.take(most).map(move |from| (from as u32, to))
        };
        self.ids.iter().zip(0..).flat_map(heard_by).collect()
    }

    pub(super) fn slots(&self) -> &[usize] {
        &self.slots
    }

    pub(super) fn name(&mut self, swarm: &Swarm) {
        self.names = self.ids.iter().map(|&id| swarm.name_of(id)).collect();
    }

    /// Shows a further value of each thing, given by slot.
    pub(super) fn add_attribute(&mut self, name: &str, values: &[f64]) {
        let shown = self.slots.iter().map(|&slot| Some(values[slot]));
        self.attributes.insert(name.into(), shown.collect());
    }

    /// Notes a round. There is a standing for each of [`slots`](Self::slots).
    pub(super) fn record(&mut self, round: u32, world: &World, standings: &[Standing]) {
        let points = world.points().unwrap_or_default();
        for (axis, track) in self.axes.iter_mut().enumerate() {
            let offset = |&slot: &usize| single(points[slot][axis] - self.origin[axis]);
            track.record(round, self.slots.iter().map(offset));
        }
        let (names, looks) = (&mut self.role_names, &mut self.looks);
        let number = |thing: &Standing| {
            let known = names.iter().position(|name| name == thing.role.name);
            known.unwrap_or_else(|| {
                names.push(thing.role.name.into());
                looks.push(thing.role.into());
                names.len() - 1
            }) as u16
        };
        self.roles.record(round, standings.iter().map(number));
        self.partners
            .record(round, standings.iter().map(|thing| thing.partner));
        self.ranges
            .record(round, standings.iter().map(|thing| single(thing.range)));
    }

    pub(super) fn tracks(&mut self) -> impl Iterator<Item = &mut dyn Thin> {
        let others: [&mut dyn Thin; 3] = [&mut self.roles, &mut self.partners, &mut self.ranges];
        let axes = self.axes.iter_mut().map(|track| track as &mut dyn Thin);
        axes.chain(others)
    }

    /// Whether its parts agree on how many things there are.
    pub(super) fn is_whole(&self) -> bool {
        let things = self.ids.len();
        self.names.len() == things
            && self
                .links
                .iter()
                .flatten()
                .all(|&(from, to)| (from.max(to) as usize) < things)
            && self.looks.len() == self.role_names.len()
            && self.roles.fits(things)
            && self.partners.fits(things)
            && self
                .axes
                .iter()
                .chain([&self.ranges])
                .all(|track| track.fits(things))
            && self
                .edges
                .iter()
                .all(|&(from, to, _)| (from.max(to) as usize) < things)
    }
}

/// JSON has no infinity.
fn single(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}

fn attributes(world: &World, slots: &[usize]) -> BTreeMap<String, Vec<Option<f64>>> {
    let differs = |&name: &&str| {
        let default = if name == "skills" { 0.0 } else { 1.0 };
        slots
            .iter()
            .any(|&slot| world.attribute(slot, name) != Some(default))
    };
    let mut names: BTreeSet<_> = STANDARD.into_iter().filter(differs).collect();
    for &slot in slots {
        names.extend(world.own_attributes(slot).map(|(name, _)| name));
    }
    let column = |name| {
        slots
            .iter()
            .map(|&slot| world.attribute(slot, name))
            .collect()
    };
    names
        .into_iter()
        .map(|name| (name.into(), column(name)))
        .collect()
}

/// The slots to show: all, or those nearest to the middle.
fn patch(world: &World) -> Vec<usize> {
    let mut slots: Vec<usize> = (0..world.len()).collect();
    if slots.len() <= MOST_THINGS {
        return slots;
    }
    if let Some(graph) = world.graph() {
        return breadth_first(graph, world.len());
    }
    let points = world.points().unwrap_or_default();
    let mean = |axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64;
    let middle = [0, 1, 2].map(mean);
    let remoteness: Vec<f64> = points
        .iter()
        .map(|at| squared_distance(at, &middle))
        .collect();
    slots.select_nth_unstable_by(MOST_THINGS, |&a, &b| {
        remoteness[a].total_cmp(&remoteness[b])
    });
    slots.truncate(MOST_THINGS);
    slots
}

fn breadth_first(graph: &Graph, nodes: usize) -> Vec<usize> {
    let (mut seen, mut found, mut queue) = (vec![false; nodes], Vec::new(), VecDeque::new());
    let mut roots = 0..nodes;
    while found.len() < MOST_THINGS
        && let Some(node) = queue.pop_front().or_else(|| roots.next())
    {
        if !std::mem::replace(&mut seen[node], true) {
            found.push(node);
            queue.extend(graph.edges_at(node).iter().map(|edge| edge.0 as usize));
        }
    }
    found
}
