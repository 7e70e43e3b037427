//! Things whose places the scenario itself lists.

use std::collections::BTreeSet;
use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use swarmlet_sim::{Kind, Point};

use super::section::{Context, GroupSection};
use crate::Result;
use crate::formats::{Dataset, Geometry, MAX_MAGNITUDE, MAX_THINGS};
use crate::keys::Scope;
use crate::scenario::layout::Shape;

/// The key `layout` as typed.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Placing {
    Shape(Shape),
    Listed(Listing),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Listing {
    points: Option<Vec<Vec<f64>>>,
    edges: Option<Vec<Vec<toml::Value>>>,
}

impl GroupSection {
    /// The things that `layout` lists, if it does.
    pub(super) fn read_listing(&mut self, context: &Context) -> Result<Option<Dataset>> {
        let (scope, within) = (&context.scope, &context.scope.within("layout"));
        let Some(Placing::Listed(listing)) = &mut self.layout else {
            return Ok(None);
        };
        within.either(
            ("points", &mut listing.points),
            ("edges", &mut listing.edges),
        )?;
        let (count, geometry) = match (&listing.points, &listing.edges, self.count) {
            (Some(points), _, Some(count)) if count != points.len() => {
                let complaint = format!(
                    "is {count}, but `{}` has {}",
                    within.key("points"),
                    points.len()
                );
                return Err(scope.error("count", complaint));
            }
            (Some(points), ..) => (points.len(), read_points(within, points)?),
            (_, Some(edges), Some(count)) => {
                let count = scope.count("count", count, MAX_THINGS)?;
                (count, read_edges(within, edges, count)?)
            }
            (_, Some(_), None) => {
                let complaint = format!("is missing, and `{}` needs it", within.key("edges"));
                return Err(scope.error("count", complaint));
            }
            _ => return Err(scope.error("layout", "needs `points` or `edges`")),
        };
        self.rule_out_area(scope, &scope.key("layout"))?;
        let prefix = name_prefix(context.kind);
        let names = (1..=count).map(|number| format!("{prefix}{number}"));
        Ok(Some(Dataset::new(names.collect(), geometry)))
    }
}

/// What stands before the number of a thing that no file names.
pub(super) fn name_prefix(kind: Kind) -> &'static str {
    if kind == Kind::Robot { "" } else { "t" }
}

fn read_points(scope: &Scope, listed: &[Vec<f64>]) -> Result<Geometry> {
    let dimensions = listed.first().map_or(0, Vec::len);
    if !(1..=3).contains(&dimensions) || listed.iter().any(|point| point.len() != dimensions) {
        let complaint = "must list points that all have one, two or three coordinates";
        return Err(scope.error("points", complaint));
    }
    let mut points = vec![Point::default(); listed.len()];
    for (point, given) in points.iter_mut().zip(listed) {
        for (coordinate, &value) in point.iter_mut().zip(given) {
            *coordinate = scope.between("points", value, -MAX_MAGNITUDE, MAX_MAGNITUDE)?;
        }
    }
    Ok(Geometry::Points { dimensions, points })
}

fn read_edges(scope: &Scope, listed: &[Vec<toml::Value>], count: usize) -> Result<Geometry> {
    let (mut edges, mut seen) = (Vec::new(), BTreeSet::new());
    for (number, edge) in listed.iter().enumerate() {
        let key = format!("edges.{number}");
        let end = |place: usize| {
            let number = edge.get(place)?.as_integer()?;
            (1..=count as i64)
                .contains(&number)
                .then(|| number as u32 - 1)
        };
        let length = edge
            .get(2)
            .map_or(Some(1.0), |length| length.clone().try_into().ok());
        let (Some(a), Some(b), Some(length), ..=3) = (end(0), end(1), length, edge.len()) else {
            let complaint = format!("must be two numbers from 1 to {count}, and perhaps a length");
            return Err(scope.error(&key, complaint));
        };
        if a == b || !seen.insert((a.min(b), a.max(b))) {
            return Err(scope.error(&key, "is a loop, or repeats an edge"));
        }
        let length = scope.between(&key, length, 0.0, MAX_MAGNITUDE)?;
        edges.push((a.min(b), a.max(b), length));
    }
    edges.sort_unstable_by_key(|&(from, to, _)| (from, to));
    Ok(Geometry::Graph(edges))
}

// An untagged enum would hide which names there are.
impl<'de> Deserialize<'de> for Placing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(PlacingVisitor)
    }
}

struct PlacingVisitor;

impl<'de> Visitor<'de> for PlacingVisitor {
    type Value = Placing;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a layout's name in quotes, or a table such as { points = [[0, 0], [1, 0]] }")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> std::result::Result<Placing, E> {
        Shape::deserialize(StrDeserializer::new(name)).map(Placing::Shape)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<Placing, A::Error> {
        Listing::deserialize(MapAccessDeserializer::new(map)).map(Placing::Listed)
    }
}
