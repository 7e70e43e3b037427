//! Crazyswarm's `crazyflies.yaml`: a list under `crazyflies`, or in version 2 a map under `robots`.

use std::collections::HashMap;

use yaml_rust2::parser::{Event, Parser};

use super::source::{Quantity, Source, shown};
use super::{Dataset, Geometry};
use crate::Result;

const FLEET_KEYS: [&str; 2] = ["crazyflies", "robots"];
const POSITION_KEYS: [&str; 2] = ["initialPosition", "initial_position"];

pub(super) fn recognises(text: &str) -> bool {
    let opens_fleet = |line: &str| {
        line.split_once(':')
            .is_some_and(|(key, _)| FLEET_KEYS.contains(&key.trim_matches([' ', '"', '\''])))
    };
    let has_drone = || {
        POSITION_KEYS
            .iter()
            .chain(&["uri:", "id:"])
            .any(|key| text.contains(key))
    };
    text.lines().take(10_000).any(opens_fleet) && has_drone()
}

pub(super) fn read(source: &Source) -> Result<Dataset> {
    let tree = Tree::parse(source)?;
    let fleet = tree
        .nodes
        .first()
        .and_then(|root| tree.get(root, &FLEET_KEYS))
        .ok_or_else(|| source.file_error("this YAML file has no `crazyflies` or `robots` key"))?;
    let drones: Vec<_> = match fleet.kind {
        Kind::Map => tree
            .pairs(fleet)
            .map(|(name, drone)| (Some(name), drone))
            .collect(),
        _ => tree
            .children(fleet)
            .map(|drone| (tree.get(drone, &["id"]), drone))
            .collect(),
    };
    let (mut names, mut lines, mut points) = (Vec::new(), Vec::new(), Vec::new());
    for (name, drone) in drones {
        if !is_enabled(source, tree.get(drone, &["enabled"]))? {
            continue;
        }
        let name = name
            .filter(|name| !name.text.is_empty())
            .ok_or_else(|| source.error(drone.line, "this drone has no `id`"))?;
        points.push(position(source, &tree, name, drone)?);
        names.push(name.text.clone());
        lines.push(name.line);
    }
    if names.is_empty() {
        return Err(source.error(fleet.line, "the file lists no drone that is enabled"));
    }
    source.distinct(&names, &lines)?;
    let geometry = Geometry::Points {
        dimensions: 3,
        points,
    };
    Ok(Dataset {
        format: "Crazyswarm",
        ..Dataset::new(names, geometry)
    })
}

fn is_enabled(source: &Source, flag: Option<&Node>) -> Result<bool> {
    let Some(flag) = flag else { return Ok(true) };
    match flag.text.to_ascii_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => {
            let cause = format!("`enabled` is {}, not true or false", shown(&flag.text));
            Err(source.error(flag.line, cause))
        }
    }
}

fn position(source: &Source, tree: &Tree, name: &Node, drone: &Node) -> Result<[f64; 3]> {
    let list = tree
        .get(drone, &POSITION_KEYS)
        .filter(|list| list.kind == Kind::List && list.children.len() == 3)
        .ok_or_else(|| {
            let cause = format!(
                "drone {} has no initial position [x, y, z]",
                shown(&name.text)
            );
            source.error(name.line, cause)
        })?;
    let mut point = [0.0; 3];
    for (value, node) in point.iter_mut().zip(tree.children(list)) {
        *value = source.number(
            node.line,
            "the coordinate",
            &node.text,
            Quantity::Coordinate,
        )?;
    }
    Ok(point)
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Scalar,
    List,
    Map,
}

struct Node {
    kind: Kind,
    line: usize,
    text: String,
    /// A list's items, or a map's keys and values in turn.
    children: Vec<usize>,
}

/// A YAML document. Unlike the crate's own tree it keeps line numbers and the spelling of ids, and
/// an alias shares its anchor's node, so that nested aliases cannot exhaust memory.
struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    fn parse(source: &Source) -> Result<Self> {
        let mut parser = Parser::new_from_str(source.text);
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<usize>::new());
        let mut anchors = HashMap::new();
        loop {
            let (event, mark) = parser.next_token().map_err(|error| {
                source.error(
                    error.marker().line(),
                    format!("invalid YAML: {}", error.info()),
                )
            })?;
            let (kind, text, anchor) = match event {
                Event::StreamEnd | Event::DocumentEnd => return Ok(Self { nodes }),
                Event::Scalar(text, _, anchor, _) => (Kind::Scalar, text, anchor),
                Event::SequenceStart(anchor, _) => (Kind::List, String::new(), anchor),
                Event::MappingStart(anchor, _) => (Kind::Map, String::new(), anchor),
                Event::SequenceEnd | Event::MappingEnd => {
                    open.pop();
                    continue;
                }
                Event::Alias(anchor) => {
                    if let Some(&parent) = open.last() {
                        nodes[parent].children.extend(anchors.get(&anchor));
                    }
                    continue;
                }
                _ => continue,
            };
            let index = nodes.len();
            nodes.push(Node {
                kind,
                line: mark.line(),
                text,
                children: Vec::new(),
            });
            anchors.insert(anchor, index);
            if let Some(&parent) = open.last() {
                nodes[parent].children.push(index);
            }
            if kind != Kind::Scalar {
                open.push(index);
            }
        }
    }

    fn children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        node.children.iter().map(|&child| &self.nodes[child])
    }

    fn pairs<'a>(&'a self, map: &'a Node) -> impl Iterator<Item = (&'a Node, &'a Node)> {
        let children = if map.kind == Kind::Map {
            &map.children[..]
        } else {
            &[]
        };
        children
            .chunks_exact(2)
            .map(|pair| (&self.nodes[pair[0]], &self.nodes[pair[1]]))
    }

    /// The value under one of `keys`, in the map itself or in those that it merges with `<<`.
    fn get<'a>(&'a self, map: &'a Node, keys: &[&str]) -> Option<&'a Node> {
        // An anchor may merge itself.
        const MOST_MERGES: usize = 32;
        let mut pending = vec![map];
        for _ in 0..MOST_MERGES {
            for (key, value) in self.pairs(pending.pop()?) {
                match (key.text.as_str(), value.kind) {
                    (key, _) if keys.contains(&key) => return Some(value),
                    ("<<", Kind::List) => {
                        pending.extend(value.children.iter().rev().map(|&map| &self.nodes[map]));
                    }
                    ("<<", _) => pending.push(value),
                    _ => {}
                }
            }
        }
        None
    }
}
