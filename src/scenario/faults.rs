//! The `[[faults]]` sections.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Fault, FaultKind, Id, Point, Victims};
use toml::Value;

use super::population::Population;
use super::script::name_in;
use crate::Result;
use crate::formats::MAX_MAGNITUDE;
use crate::keys::Scope;
use crate::names::Names;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FaultSection {
    round: Option<u32>,
    kind: Option<FaultKind>,
    ids: Option<Vec<Value>>,
    fraction: Option<f64>,
    #[serde(rename = "box")]
    corners: Option<Vec<Vec<f64>>>,
    ball: Option<Ball>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Ball {
    centre: Vec<f64>,
    radius: f64,
}

pub(super) fn resolve(
    sections: &mut [FaultSection],
    top: &Scope,
    population: &Population,
) -> Result<Vec<Fault>> {
    sections
        .iter_mut()
        .enumerate()
        .map(|(number, section)| section.resolve(&scope_of(top, number), population))
        .collect()
}

/// The keys of the fault with this number.
pub(super) fn scope_of<'a>(top: &Scope<'a>, number: usize) -> Scope<'a> {
    top.within(&format!("faults.{number}"))
}

impl FaultSection {
    fn resolve(&mut self, scope: &Scope, population: &Population) -> Result<Fault> {
        let round = self
            .round
            .ok_or_else(|| scope.error("round", "is missing"))?;
        let round = scope.count("round", round, u32::MAX)?;
        let kind = self.kind.ok_or_else(|| {
            let help = "choose corrupt, crash, restart, join, partition or heal";
            scope.error("kind", "is missing").help(help)
        })?;
        self.keep_one_choice(scope)?;
        let victims = self.victims(scope, population)?;
        let needs_choice = matches!(
            kind,
            FaultKind::Crash | FaultKind::Join | FaultKind::Partition
        );
        if needs_choice && victims == Victims::All {
            let help = format!("add `{}`, `fraction`, `box` or `ball`", scope.key("ids"));
            return Err(scope.error("kind", "needs robots to strike").help(help));
        }
        Ok(Fault::new(round, kind, victims))
    }

    fn keep_one_choice(&mut self, scope: &Scope) -> Result<()> {
        scope.either(("ids", &mut self.ids), ("fraction", &mut self.fraction))?;
        scope.either(("ids", &mut self.ids), ("box", &mut self.corners))?;
        scope.either(("ids", &mut self.ids), ("ball", &mut self.ball))?;
        scope.either(("fraction", &mut self.fraction), ("box", &mut self.corners))?;
        scope.either(("fraction", &mut self.fraction), ("ball", &mut self.ball))?;
        scope.either(("box", &mut self.corners), ("ball", &mut self.ball))
    }

    fn victims(&self, scope: &Scope, population: &Population) -> Result<Victims> {
        Ok(if let Some(ids) = &self.ids {
            if ids.is_empty() {
                return Err(scope.error("ids", "is empty"));
            }
            let names = population.names();
            let found = ids.iter().map(|id| find(scope, &names, id));
            Victims::Ids(found.collect::<Result<_>>()?)
        } else if let Some(fraction) = self.fraction {
            Victims::Fraction(scope.between("fraction", fraction, 0.0, 1.0)?)
        } else if let Some(corners) = &self.corners {
            let [first, second] = corners.as_slice() else {
                return Err(scope.error(
                    "box",
                    "must be two opposite corners, as in [[0, 0], [5, 5]]",
                ));
            };
            let first = point(scope, "box", first, population)?;
            let second = point(scope, "box", second, population)?;
            let corner =
                |pick: fn(f64, f64) -> f64| [0, 1, 2].map(|axis| pick(first[axis], second[axis]));
            Victims::Box(corner(f64::min), corner(f64::max))
        } else if let Some(Ball { centre, radius }) = &self.ball {
            Victims::Ball(
                point(scope, "ball.centre", centre, population)?,
                scope.between("ball.radius", *radius, 0.0, MAX_MAGNITUDE)?,
            )
        } else {
            Victims::All
        })
    }
}

fn find(scope: &Scope, names: &Names, id: &Value) -> Result<Id> {
    let name = name_in(scope, "ids", id)?;
    names.find(&name).ok_or_else(|| {
        let error = scope.error(
            "ids",
            format!("names {name:?}, which is not one of `robots`"),
        );
        let known = (0..names.robots.len()).map(|rank| names.of(Id::new(rank as u32)));
        match known.min_by_key(|other| strsim::damerau_levenshtein(other, &name)) {
            Some(nearest) => error.help(format!("did you mean {nearest:?}?")),
            None => error,
        }
    })
}

fn point(scope: &Scope, name: &str, given: &[f64], population: &Population) -> Result<Point> {
    let Some(dimensions) = population.area().map(|area| area.dimensions) else {
        let error = scope.error(name, "needs positions, but `robots.file` gives none");
        return Err(error.help("choose the robots by `ids` or `fraction`"));
    };
    if given.len() != dimensions {
        let complaint = format!(
            "needs {dimensions} coordinates for a point, as `robots` have, but has {}",
            given.len()
        );
        return Err(scope.error(name, complaint));
    }
    let mut point = Point::default();
    for (coordinate, &value) in point.iter_mut().zip(given) {
        *coordinate = scope.between(name, value, -MAX_MAGNITUDE, MAX_MAGNITUDE)?;
    }
    Ok(point)
}
