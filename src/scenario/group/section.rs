//! The keys of `[robots]` and `[treasures]`, and what they are resolved against.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Kind, Point};

use super::listed::Placing;
use crate::Result;
use crate::formats::{Column, Columns, Decimal, Holds};
use crate::keys::Scope;
use crate::problem::{Attribute, STANDARD};
use crate::registry::{Choice, Registry};
use crate::scenario::Input;
use crate::scenario::layout::{Area, Layout};
use crate::scenario::values::{Given, Skills};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::scenario) struct GroupSection {
    pub file: Option<String>,
    pub(super) columns: Option<Columns>,
    pub(super) decimal: Option<Decimal>,
    pub(super) holds: Option<Holds>,
    pub(super) count: Option<usize>,
    pub(super) layout: Option<Placing>,
    pub(super) dimensions: Option<usize>,
    pub(super) size: Option<Size>,
    pub(super) density: Option<f64>,
    pub(super) clusters: Option<usize>,
    pub(super) spread: Option<f64>,
    cost: Option<Given>,
    demand: Option<Given>,
    weight: Option<Given>,
    strength: Option<Given>,
    pub(super) skills: Option<Skills>,
    /// The attributes that registered problems add.
    #[serde(flatten, skip_deserializing)]
    own: BTreeMap<&'static str, Option<Given>>,
    /// What the file held, once it is read.
    #[serde(skip)]
    pub input: Option<Input>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of one to three")]
pub(super) enum Size {
    Side(f64),
    Sides(Vec<f64>),
}

impl GroupSection {
    /// The dotted keys that [`read_own`](Self::read_own) reads, since serde knows no field for them.
    pub fn own_keys(registry: &Registry) -> Vec<String> {
        let mut keys = Vec::new();
        for kind in [Kind::Robot, Kind::Treasure] {
            let section = section_name(kind);
            for name in registry.own_attributes(kind) {
                keys.extend([
                    format!("{section}.{name}"),
                    format!("{section}.columns.{name}"),
                ]);
            }
        }
        keys
    }

    pub(super) fn read_own(&mut self, context: &Context) -> Result<()> {
        let scope = &context.scope;
        for &name in &context.own {
            *self.given(name) = scope.draft.typed_at(&scope.key(name))?;
            let column = scope
                .draft
                .typed_at(&scope.key(&format!("columns.{name}")))?;
            if let (Some(columns), Some(_)) = (&mut self.columns, &column) {
                replace_column(columns, name, column);
            }
        }
        Ok(())
    }

    /// What the section says of a numeric attribute.
    pub(super) fn given(&mut self, name: &'static str) -> &mut Option<Given> {
        match name {
            "cost" => &mut self.cost,
            "demand" => &mut self.demand,
            "weight" => &mut self.weight,
            "strength" => &mut self.strength,
            _ => self.own.entry(name).or_default(),
        }
    }
}

/// Sets an attribute's column, and returns the old one.
pub(super) fn replace_column(
    columns: &mut Columns,
    name: &'static str,
    new: Option<Column>,
) -> Option<Column> {
    let field = match (name, &new) {
        ("cost", _) => &mut columns.cost,
        ("demand", _) => &mut columns.demand,
        ("weight", _) => &mut columns.weight,
        ("strength", _) => &mut columns.strength,
        ("skills", _) => &mut columns.skills,
        (_, Some(column)) => return columns.own.insert(name, column.clone()),
        (_, None) => return columns.own.remove(name),
    };
    std::mem::replace(field, new)
}

pub(in crate::scenario) struct Context<'a> {
    pub(super) scope: Scope<'a>,
    pub(super) kind: Kind,
    pub(super) choice: Option<&'a Choice>,
    /// The attributes that any registered problem adds.
    pub(super) own: Vec<&'static str>,
}

impl<'a> Context<'a> {
    pub fn new(
        top: &Scope<'a>,
        kind: Kind,
        registry: &Registry,
        choice: Option<&'a Choice>,
    ) -> Self {
        Self {
            scope: top.within(section_name(kind)),
            kind,
            choice,
            own: registry.own_attributes(kind),
        }
    }

    /// Every attribute but the skills.
    pub(super) fn numeric(&self) -> impl Iterator<Item = &'static str> {
        let standard = STANDARD.into_iter().filter(|&name| name != "skills");
        standard.chain(self.own.iter().copied())
    }

    /// How an attribute is declared, or else the key that leaves it unused. A protocol that comes
    /// without a problem may use any standard one, and those that the runtime knows.
    pub(super) fn attribute(&self, name: &'static str) -> std::result::Result<Attribute, String> {
        match self.choice {
            Some(choice) => choice.attribute(&self.scope, self.kind, name),
            None if STANDARD.contains(&name) => Ok(Attribute::of(self.kind, name)),
            None => [Attribute::SPEED, Attribute::RELEASE]
                .into_iter()
                .find(|known| known.name == name && self.scope.get(name).is_some())
                .ok_or_else(|| "protocol.name".into()),
        }
    }
}

pub(in crate::scenario) fn section_name(kind: Kind) -> &'static str {
    if kind == Kind::Robot {
        "robots"
    } else {
        "treasures"
    }
}

#[derive(Debug)]
pub(in crate::scenario) enum Places {
    Generated(Area, Layout),
    Listed(Area, Vec<Point>),
    Edges(Vec<(u32, u32, f64)>),
}

impl Places {
    pub fn area(&self) -> Option<Area> {
        match self {
            Self::Generated(area, _) | Self::Listed(area, _) => Some(*area),
            Self::Edges(_) => None,
        }
    }
}
