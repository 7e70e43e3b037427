//! Robots and treasures together, and the world that they make.

use std::collections::BTreeMap;

use swarmlet_agents::random::Key;
use swarmlet_sim::{Id, Kind, Point, Profile, World};

use super::group::{Context, Group, GroupSection, Places, section_name};
use super::layout::Area;
use crate::formats::{Dataset, FlatMap, Geometry, project_to_metres};
use crate::keys::Scope;
use crate::names::{NameList, Names};
use crate::problem::{STANDARD, Space};
use crate::registry::{Choice, Registry};
use crate::{Result, Swarm};

/// Two copies of a profile and a point while the world is built, and the thing's share of the index.
const BYTES_PER_THING: f64 = 256.0;

fn space_of(data: Option<&Dataset>) -> Space {
    match data.map(|data| &data.geometry) {
        None | Some(Geometry::Points { .. }) => Space::Coordinates,
        Some(Geometry::Geographic(_)) => Space::Geographic,
        Some(Geometry::Graph(_)) => Space::Graph,
        Some(Geometry::Distances(_)) => Space::Distances,
    }
}

/// The robots that another file names, which count unless `[robots]` has its own.
pub(super) struct Listed {
    pub robots: Dataset,
    /// The key that names the file.
    pub key: &'static str,
    /// Where a trace takes them.
    pub area: Option<Area>,
}

/// Everything that makes a [`Swarm`] but the seed.
#[derive(Debug)]
pub(super) struct Population {
    pub space: Space,
    robots: Group,
    treasures: Option<Group>,
    /// Where a trace takes the robots.
    traced: Option<Area>,
    /// The places are too far apart for a flat map, and count from the Earth's centre.
    on_globe: bool,
}

impl Population {
    pub fn resolve(
        (robots, treasures): (&mut GroupSection, &mut Option<GroupSection>),
        top: &Scope,
        (registry, choice): (&Registry, Option<&Choice>),
        listed: Option<Listed>,
    ) -> Result<Self> {
        match choice.map(|choice| choice.problem.has_treasures) {
            Some(true) => drop(treasures.get_or_insert_default()),
            Some(false) => top.rule_out("treasures", treasures, "protocol.name")?,
            None => {}
        }
        let [for_robots, for_treasures] =
            [Kind::Robot, Kind::Treasure].map(|kind| Context::new(top, kind, registry, choice));
        let traced = listed.as_ref().and_then(|listed| listed.area);
        let is_traced_on_globe = listed.as_ref().is_some_and(|listed| listed.robots.on_globe);
        let own_key = if robots.file.is_some() {
            "robots.file"
        } else {
            "robots.layout"
        };
        let source = listed
            .as_ref()
            .filter(|_| robots.file.is_none())
            .map_or(own_key, |listed| listed.key);
        let mut robot_data = robots.read(&for_robots, listed)?;
        let space = space_of(robot_data.as_ref());
        let mut treasure_data = None;
        if let Some(section) = treasures {
            if matches!(space, Space::Graph | Space::Distances) {
                return Err(top.error(source, "gives no positions, which `treasures` need"));
            }
            treasure_data = section.read(&for_treasures, None)?;
            check_same_space(top, space, treasure_data.as_ref())?;
        }
        let on_globe = is_traced_on_globe
            || space == Space::Geographic && project([&mut robot_data, &mut treasure_data]);
        if on_globe && treasures.is_some() && treasure_data.is_none() {
            let complaint = format!(
                "cannot be placed: the robots of `{source}` are too far apart for a flat map"
            );
            return Err(top
                .error("treasures.count", complaint)
                .help("use `treasures.file`"));
        }
        if on_globe && choice.is_some_and(|choice| choice.problem.drives) {
            return Err(top.error(
                source,
                "is too wide for a flat map, which robots that steer need",
            ));
        }
        let mut robots = robots.resolve(&for_robots, robot_data, None)?;
        if let (Places::Listed(area, _), Some(traced)) = (&mut robots.places, traced) {
            let corners = [area.corners(), traced.corners()].concat();
            *area = Area::around(area.dimensions.max(traced.dimensions), &corners);
        }
        let treasures = treasures
            .as_mut()
            .map(|section| section.resolve(&for_treasures, treasure_data, robots.places.area()))
            .transpose()?;
        Ok(Self {
            space,
            robots,
            treasures,
            traced,
            on_globe,
        })
    }

    pub fn robots(&self) -> &Group {
        &self.robots
    }

    fn groups(&self) -> impl Iterator<Item = &Group> {
        std::iter::once(&self.robots).chain(&self.treasures)
    }

    pub fn names(&self) -> Names {
        let treasures = self.treasures.as_ref().map(|group| group.names.clone());
        Names {
            robots: self.robots.names.clone(),
            treasures: treasures.unwrap_or(NameList::Numbered("", 0)),
        }
    }

    pub fn len(&self) -> usize {
        self.groups().map(|group| group.names.len()).sum()
    }

    /// The least box around the robots' and the treasures' areas.
    pub fn area(&self) -> Option<Area> {
        let areas = || {
            self.groups()
                .filter_map(|group| group.places.area())
                .chain(self.traced)
        };
        let corners: Vec<Point> = areas().flat_map(|area| area.corners()).collect();
        Some(Area::around(
            areas().map(|area| area.dimensions).max()?,
            &corners,
        ))
    }

    /// Refuses a swarm whose world alone takes more than the `available` bytes.
    pub fn check_memory(&self, top: &Scope, available: f64) -> Result<()> {
        let needed = self.len() as f64 * BYTES_PER_THING;
        if needed <= available {
            return Ok(());
        }
        let largest = self
            .groups()
            .max_by_key(|group| group.names.len())
            .unwrap_or(&self.robots);
        let key = if matches!(largest.names, NameList::Listed(_)) {
            "file"
        } else {
            "count"
        };
        let (needed, available) = (needed / 1e9, available / 1e9);
        let complaint = format!(
            "makes a swarm that needs {needed:.1} GB of memory or more, but {available:.1} GB are available"
        );
        Err(top.within(section_name(largest.kind)).error(key, complaint))
    }

    /// By id.
    pub fn profiles(&self, seed: u64) -> Vec<Profile> {
        let mut profiles = Vec::with_capacity(self.len());
        self.groups()
            .for_each(|group| add_profiles(group, seed, &mut profiles));
        profiles
    }

    /// With `by_adjacency`, every edge of a graph has length 1.
    pub fn swarm(&self, seed: u64, by_adjacency: bool) -> Swarm {
        let (profiles, mut points) = (self.profiles(seed), Vec::new());
        for group in self.groups() {
            add_points(group, seed, &mut points);
        }
        let world = match &self.robots.places {
            Places::Edges(table) if self.space == Space::Distances => {
                World::on_table(&profiles, table)
            }
            Places::Edges(edges) => {
                let unit = by_adjacency.then_some(1.0);
                let edge = |&(a, b, length)| (a, b, unit.unwrap_or(length));
                World::on_graph(&profiles, edges.iter().map(edge))
            }
            _ => {
                let dimensions = self.area().map_or(1, |area| area.dimensions);
                let world = World::euclidean(dimensions, &profiles, &points);
                if self.on_globe {
                    world.on_globe()
                } else {
                    world
                }
            }
        };
        Swarm {
            world: world.with_attributes(self.own_attributes(seed)),
            names: self.names(),
        }
    }

    /// The values by id of the attributes that a profile has no field for.
    fn own_attributes(&self, seed: u64) -> Vec<(&'static str, Vec<Option<f64>>)> {
        let mut columns = BTreeMap::new();
        let mut first = 0;
        for group in self.groups() {
            let count = group.names.len();
            let own = group
                .attributes
                .iter()
                .filter(|(name, _)| !STANDARD.contains(name));
            for (name, values) in own {
                let column = columns
                    .entry(*name)
                    .or_insert_with(|| vec![None; self.len()]);
                let key = key(seed, group, name);
                for (rank, value) in column[first..first + count].iter_mut().enumerate() {
                    *value = Some(values.of(rank, count, key));
                }
            }
            first += count;
        }
        columns.into_iter().collect()
    }
}

fn check_same_space(top: &Scope, robots: Space, treasures: Option<&Dataset>) -> Result<()> {
    let complaint = match space_of(treasures) {
        space if treasures.is_none() || space == robots => return Ok(()),
        Space::Graph | Space::Distances => "gives no positions, which treasures need",
        Space::Geographic => {
            "holds latitudes and longitudes, so it needs a `robots.file` that does too"
        }
        Space::Coordinates => {
            "holds plain coordinates, but `robots.file` holds latitudes and longitudes"
        }
    };
    Err(top.error("treasures.file", complaint))
}

/// Turns degrees into metres with one projection for all, and says whether that took the globe.
fn project(datasets: [&mut Option<Dataset>; 2]) -> bool {
    let mut datasets: Vec<_> = datasets.into_iter().flatten().collect();
    let mut all = Vec::new();
    for data in &mut datasets {
        if let Geometry::Geographic(points) = &mut data.geometry {
            all.append(points);
        }
    }
    let on_globe = FlatMap::around(&all).is_none();
    let dimensions = project_to_metres(&mut all);
    for data in datasets {
        let points = all.drain(..data.names.len()).collect();
        data.geometry = Geometry::Points { dimensions, points };
    }
    on_globe
}

fn key(seed: u64, group: &Group, purpose: &str) -> Key {
    Key::new(seed, &format!("{}.{purpose}", section_name(group.kind)))
}

fn add_profiles(group: &Group, seed: u64, profiles: &mut Vec<Profile>) {
    let (first, count) = (profiles.len(), group.names.len());
    profiles.extend((first..first + count).map(|id| Profile::new(Id::new(id as u32), group.kind)));
    for (name, values) in &group.attributes {
        let set: fn(&mut Profile, f64) = match *name {
            "cost" => |profile, value| profile.cost = value,
            "demand" => |profile, value| profile.demand = value,
            "weight" => |profile, value| profile.weight = value,
            "strength" => |profile, value| profile.strength = value,
            "skills" => |profile, bits| profile.skills = bits as u8,
            _ => continue,
        };
        let key = key(seed, group, name);
        for (rank, profile) in profiles[first..].iter_mut().enumerate() {
            set(profile, values.of(rank, count, key));
        }
    }
}

fn add_points(group: &Group, seed: u64, points: &mut Vec<Point>) {
    match &group.places {
        Places::Generated(area, layout) => {
            let key = key(seed, group, "layout");
            points.extend((0..group.names.len()).map(|rank| layout.point(rank, area, key)));
        }
        Places::Listed(_, listed) => points.extend(listed),
        Places::Edges(_) => {}
    }
}
