//! The reference instances and the measured links in ../shared.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::Arc;

use swarmlet_sim::testing::things;
use swarmlet_sim::{Id, Kind, LinkTable, Profile, World};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared");

/// The name, world and optimum of each instance of a problem in a table of optima.
pub fn references(optima: &str, problem: &str) -> Vec<(String, World, f64)> {
    let optima = read_to_string(format!("{FOLDER}/reference/{optima}")).unwrap();
    let reference = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        let name = fields[0].trim_end_matches(".toml");
        let mut tables = vec![(name.to_owned(), Kind::Robot)];
        if problem == "treasure" {
            tables.push((format!("{name}-sites"), Kind::Treasure));
        }
        (name.to_owned(), load(&tables), fields[2].parse().unwrap())
    };
    let lines = optima.lines().filter(|line| line.starts_with(problem));
    lines.map(reference).collect()
}

fn load(tables: &[(String, Kind)]) -> World {
    let (mut profiles, mut points) = (Vec::new(), Vec::new());
    for (name, kind) in tables {
        let text = read_to_string(format!("{FOLDER}/reference/{name}.csv")).unwrap();
        let header: Vec<&str> = text.lines().next().unwrap().split(',').collect();
        for line in text.lines().skip(1) {
            let value = |column: &str, default: f64| {
                let place = header.iter().position(|&name| name == column);
                let field = place.and_then(|place| line.split(',').nth(place));
                field.map_or(default, |field| field.parse().unwrap())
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

/// The 50 nodes of a testbed, joined where a link delivers at least half both ways.
pub fn grenoble(equip: impl FnMut(&mut Profile)) -> World {
    let path = Path::new(FOLDER).join("data/links/grenoble.k7.gz");
    let file = swarmlet_formats::links::read(&path).unwrap();
    let link = |&(from, to, share)| (Id::new(from), Id::new(to), share);
    let links = LinkTable::new(file.names.len(), file.links.iter().map(link));
    let mut profiles = things(file.names.len(), 0);
    profiles.iter_mut().for_each(equip);
    let edges = links
        .pairs(0.5)
        .map(|(a, b, _)| (a.number(), b.number(), 1.0));
    World::on_graph(&profiles, edges).with_links(Arc::new(links))
}
