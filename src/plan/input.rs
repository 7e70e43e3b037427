//! The points that a plan serves.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use swarmlet_sim::{Id, Kind, Point, Profile, World};

use crate::formats::{self, Dataset, FlatMap, Geometry, ReadOptions, id_key};
use crate::scenario::sort_by_name;
use crate::{Error, Names, Result, Swarm};

/// One file. A point's index is the rank of its name in natural order, and so also its [`Id`].
pub struct Input {
    pub path: PathBuf,
    /// Never [`Geometry::Geographic`]: degrees have become metres.
    pub data: Dataset,
    /// The way back to degrees, unless the places are too far apart for a flat map.
    flat_map: Option<FlatMap>,
}

impl Input {
    /// Reads files whose degrees, if they have any, all go on one map.
    pub fn read_all(paths: &[PathBuf], options: &ReadOptions) -> Result<Vec<Self>> {
        let read = |path: &PathBuf| Ok(Self::new(path, formats::read(path, options)?));
        let mut inputs = paths.iter().map(read).collect::<Result<Vec<_>>>()?;
        let mut places = Vec::new();
        for input in &inputs {
            if let Geometry::Geographic(degrees) = &input.data.geometry {
                places.extend(degrees);
            }
        }
        let flat_map = FlatMap::around(&places);
        let dimensions = formats::project_to_metres(&mut places);
        let mut places = places.into_iter();
        let is_geographic =
            |input: &&mut Self| matches!(input.data.geometry, Geometry::Geographic(_));
        for input in inputs.iter_mut().filter(is_geographic) {
            let points = places.by_ref().take(input.len()).collect();
            input.data.geometry = Geometry::Points { dimensions, points };
            input.data.on_globe = flat_map.is_none();
            input.flat_map = flat_map;
        }
        Ok(inputs)
    }

    pub fn new(path: &Path, mut data: Dataset) -> Self {
        sort_by_name(&mut data);
        Self {
            path: path.into(),
            flat_map: None,
            data,
        }
    }

    /// Spells as `model` does the ids that differ only as `7.0` does from `7`, or in how an accent
    /// is encoded. Returns each point's index before, since the order may change.
    pub fn spell_like(&mut self, model: &Self) -> Vec<usize> {
        let spellings: HashMap<_, _> = model
            .data
            .names
            .iter()
            .map(|name| (id_key(name), name))
            .collect();
        for name in &mut self.data.names {
            if let Some(&spelling) = spellings.get(&*id_key(name)) {
                name.clone_from(spelling);
            }
        }
        let before: HashMap<_, _> = self.data.names.iter().cloned().zip(0..).collect();
        sort_by_name(&mut self.data);
        self.data.names.iter().map(|name| before[name]).collect()
    }

    pub fn len(&self) -> usize {
        self.data.names.len()
    }

    /// Forgets heights, unless the points lie on the globe.
    pub fn flatten(&mut self) {
        let on_globe = self.data.on_globe;
        if !on_globe && let Geometry::Points { dimensions, points } = &mut self.data.geometry {
            *dimensions = 2.min(*dimensions);
            points.iter_mut().for_each(|point| point[2] = 0.0);
        }
    }

    /// The points, for a planner that needs them in a plane. They may share any one height.
    pub fn plane(&self) -> Result<Vec<[f64; 2]>> {
        let refusal = |what: &str| {
            Error::input(format!("{what}, and this plan needs points in a plane"))
                .in_file(&self.path)
        };
        let Geometry::Points { points, .. } = &self.data.geometry else {
            return Err(refusal("the file gives a graph or distances"));
        };
        if self.data.on_globe {
            let error = refusal("the places are too far apart for a flat map");
            return Err(error.help("plan each region of up to 2,000 km by itself"));
        }
        if points.iter().any(|point| point[2] != points[0][2]) {
            return Err(refusal("the points differ in height").help("--flat ignores heights"));
        }
        Ok(points.iter().map(|&[x, y, _]| [x, y]).collect())
    }

    /// A place in the [`plane`](Self::plane), at the points' height.
    pub fn lift(&self, [x, y]: [f64; 2]) -> Point {
        match &self.data.geometry {
            Geometry::Points { points, .. } => [x, y, points[0][2]],
            _ => [x, y, 0.0],
        }
    }

    /// The latitude and longitude of a place in the plane, if the file gave degrees.
    pub fn degrees(&self, place: [f64; 2]) -> Option<[f64; 2]> {
        Some(self.flat_map?.degrees(place))
    }

    /// The place in the plane of a latitude and longitude, if the file gave degrees.
    pub fn metres(&self, [latitude, longitude]: [f64; 2]) -> Option<[f64; 2]> {
        let [x, y, _] = self.flat_map?.metres(&[latitude, longitude, 0.0]);
        Some([x, y])
    }

    /// The points as robots. A slot's index is `world.profiles()[slot].id.number()`.
    pub fn swarm(&self) -> Swarm {
        let data = &self.data;
        let profile = |index: usize| {
            let value = |column: &Option<Vec<f64>>| column.as_ref().map_or(1.0, |all| all[index]);
            let mut profile = Profile::new(Id::new(index as u32), Kind::Robot);
            profile.cost = value(&data.cost);
            profile.demand = value(&data.demand);
            profile.weight = value(&data.weight);
            profile
        };
        let profiles: Vec<_> = (0..self.len()).map(profile).collect();
        let world = match &data.geometry {
            Geometry::Points { dimensions, points } => {
                World::euclidean(*dimensions, &profiles, points)
            }
            Geometry::Graph(edges) | Geometry::Distances(edges) => {
                World::on_graph(&profiles, edges.iter().copied())
            }
            Geometry::Geographic(_) => unreachable!("degrees become metres as they are read"),
        };
        let names = Names::of_robots(data.names.clone());
        Swarm { world, names }
    }
}
