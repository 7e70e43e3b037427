//! A robot's position and attributes, where they differ from its row of the scenario.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Map, Value};
use swarmlet_sim::{Kind, Point, World};

use crate::formats::{MAX_MAGNITUDE, parse_skills};
use crate::keys::explain::alternatives;
use crate::{Attribute, Scenario};

const AXES: [&str; 3] = ["x", "y", "z"];

/// All that has changed since a node started. It serializes to its part of a log's line.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Update {
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    attributes: BTreeMap<&'static str, f64>,
}

impl Update {
    /// Applies each to its slot.
    pub fn apply<'a>(updates: impl IntoIterator<Item = (usize, &'a Self)>, world: &mut World) {
        let mut points: Option<Vec<Point>> = None;
        for (slot, update) in updates {
            if let Some((position, old)) = update.position.as_ref().zip(world.points()) {
                let points = points.get_or_insert_with(|| old.to_vec());
                points[slot][..position.len()].copy_from_slice(position);
            }
            for (name, &value) in &update.attributes {
                world.set_attribute(slot, name, value);
            }
        }
        if let Some(points) = points {
            *world = world.moved(points);
        }
    }
}

/// Checks updates by the rules of a scenario.
pub(crate) struct Updater {
    world: World,
    /// Of robots and of treasures.
    attributes: Vec<Attribute>,
}

impl Updater {
    pub fn new(scenario: &Scenario, world: &World) -> crate::Result<Self> {
        let (robots, treasures) = (Kind::Robot, Kind::Treasure);
        Ok(Self {
            world: world.clone(),
            attributes: [
                scenario.attributes(robots)?,
                scenario.attributes(treasures)?,
            ]
            .concat(),
        })
    }

    /// Whether a key gives a position, or a part of one.
    pub fn is_positional(key: &str) -> bool {
        key == "position" || AXES.contains(&key)
    }

    /// A slot's update after these keys as well, or what is wrong with them.
    pub fn extend(
        &self,
        slot: usize,
        mut update: Update,
        keys: &Map<String, Value>,
    ) -> Result<Update, String> {
        for (key, value) in keys {
            if Self::is_positional(key) {
                let old = update.position.take();
                update.position = Some(self.position(slot, old, key, value)?);
            } else {
                let attribute = self.attribute(slot, key)?;
                let value = match key.as_str() {
                    "skills" => skills(value)?,
                    _ => number(key, value, attribute.limits())?,
                };
                update.attributes.insert(attribute.name, value);
            }
        }
        Ok(update)
    }

    fn position(
        &self,
        slot: usize,
        old: Option<Vec<f64>>,
        key: &str,
        value: &Value,
    ) -> Result<Vec<f64>, String> {
        let Some((points, dimensions)) = self.world.points().zip(self.world.dimensions()) else {
            return Err(format!("it has `{key}`, but the robots are on a graph"));
        };
        let coordinate = |value| number(key, value, [-MAX_MAGNITUDE, MAX_MAGNITUDE]);
        match (AXES.iter().position(|&axis| axis == key), value) {
            (Some(axis), _) if axis < dimensions => {
                let mut position = old.unwrap_or_else(|| points[slot][..dimensions].to_vec());
                position[axis] = coordinate(value)?;
                Ok(position)
            }
            (None, Value::Array(all)) if all.len() == dimensions => {
                all.iter().map(coordinate).collect()
            }
            _ => Err(format!(
                "`{key}` does not fit the scenario, whose positions are [{}]",
                AXES[..dimensions].join(", ")
            )),
        }
    }

    fn attribute(&self, slot: usize, name: &str) -> Result<&Attribute, String> {
        let kind = self.world.profiles()[slot].kind;
        let own = || self.attributes.iter().filter(|one| one.kind == kind);
        own().find(|one| one.name == name).ok_or_else(|| {
            let keys = ["position"].into_iter().chain(own().map(|one| one.name));
            let keys = alternatives(keys.map(|key| format!("`{key}`")));
            format!("it has {name:?}, which is not {keys}")
        })
    }
}

fn number(key: &str, value: &Value, [least, most]: [f64; 2]) -> Result<f64, String> {
    let fits = value
        .as_f64()
        .filter(|value| (least..=most).contains(value));
    fits.ok_or_else(|| format!("`{key}` takes numbers from {least:?} to {most:?}, not {value}"))
}

/// As a scenario spells them, or as their bits.
fn skills(value: &Value) -> Result<f64, String> {
    let spelled = value.as_str().and_then(parse_skills).map(f64::from);
    let bits = value
        .as_f64()
        .filter(|bits| [0.0, 1.0, 2.0, 3.0].contains(bits));
    spelled
        .or(bits)
        .ok_or_else(|| format!("`skills` takes letters such as \"ab\", not {value}"))
}
