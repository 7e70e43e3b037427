//! The reference instances in ../shared, with optima from an independent solver.

use std::fs::read_to_string;

use swarmlet_sim::{Id, Kind, Profile, World};

use super::{FACILITY, MWIS, Problem, treasure};
use crate::Reach;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/reference");

pub struct Reference {
    pub name: String,
    pub world: World,
    pub problem: Problem,
    /// To six decimals.
    pub optimum: f64,
}

pub fn all() -> Vec<Reference> {
    let optima = read_to_string(format!("{FOLDER}/optima.tsv")).unwrap();
    let reference = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let name = fields[0].trim_end_matches(".toml").to_owned();
        let mut tables = vec![(name.clone(), Kind::Robot)];
        let problem = match fields[1] {
            "facility" => FACILITY,
            "mwis" => MWIS,
            _ => {
                tables.push((format!("{name}-sites"), Kind::Treasure));
                treasure(false)
            }
        };
        Reference {
            name,
            world: load(&tables),
            problem,
            optimum: fields[2].parse().unwrap(),
        }
    };
    optima.lines().skip(1).map(reference).collect()
}

/// The facility instances, with their optima when no robot is served from beyond a range.
pub fn in_range() -> Vec<Reference> {
    let optima = read_to_string(format!("{FOLDER}/optima-in-range.tsv")).unwrap();
    let reference = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let name = fields[0].trim_end_matches(".toml").to_owned();
        Reference {
            world: load(&[(name.clone(), Kind::Robot)]),
            name,
            problem: Problem::Facility(Reach::Within(fields[1].parse().unwrap())),
            optimum: fields[2].parse().unwrap(),
        }
    };
    optima.lines().skip(1).map(reference).collect()
}

fn load(tables: &[(String, Kind)]) -> World {
    let (mut profiles, mut points) = (Vec::new(), Vec::new());
    for (name, kind) in tables {
        let text = read_to_string(format!("{FOLDER}/{name}.csv")).unwrap();
        let header: Vec<&str> = text.lines().next().unwrap().split(',').collect();
        for line in text.lines().skip(1) {
            let value = |column: &str, default: f64| {
                let field = header
                    .iter()
                    .zip(line.split(','))
                    .find(|field| *field.0 == column);
                field.map_or(default, |field| field.1.parse().unwrap())
            };
            let mut thing = Profile::new(Id::new(profiles.len() as u32), *kind);
            [thing.cost, thing.demand, thing.weight, thing.strength] =
                ["cost", "demand", "weight", "strength"].map(|column| value(column, 1.0));
            profiles.push(thing);
            points.push(["x", "y", "z"].map(|axis| value(axis, 0.0)));
        }
    }
    World::euclidean(3, &profiles, &points)
}
