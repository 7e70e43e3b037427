//! The `[protocol]` section.

use serde::{Deserialize, Serialize};
use swarmlet_sim::Kind;

use super::Scope;
use super::swarm::Space;
use crate::Result;

/// A built-in protocol with its parameters. It travels on the wire, so new variants go last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ProtocolSpec {
    Facility {
        variant: Variant,
    },
    Mwis {
        variant: Variant,
        range: f64,
    },
    Treasure {
        variant: Variant,
        range: f64,
        skills: bool,
    },
    Beacon {
        range: f64,
    },
}

/// Which algorithm solves a protocol's problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Variant {
    /// As published.
    Classic,
    /// A local search that ends near the optimum.
    #[default]
    Refined,
}

impl ProtocolSpec {
    /// The name as a scenario spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Facility { .. } => "facility",
            Self::Mwis { .. } => "mwis",
            Self::Treasure { .. } => "treasure",
            Self::Beacon { .. } => "beacon",
        }
    }

    /// Whether the protocol decides once, and never looks at its decision again.
    pub fn is_one_shot(&self) -> bool {
        match *self {
            Self::Mwis { variant, .. } | Self::Treasure { variant, .. } => {
                variant == Variant::Classic
            }
            Self::Facility { .. } | Self::Beacon { .. } => false,
        }
    }

    /// The algorithms that a scenario can choose from.
    pub fn variants(&self) -> &'static [Variant] {
        match self {
            Self::Beacon { .. } => &[],
            _ => &[Variant::Classic, Variant::Refined],
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ProtocolSection {
    name: Option<Name>,
    variant: Option<Variant>,
    range: Option<f64>,
    skills: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Name {
    Facility,
    Mwis,
    Treasure,
    Beacon,
}

impl ProtocolSection {
    fn name(&self, scope: &Scope) -> Result<Name> {
        let help = "choose \"facility\", \"mwis\", \"treasure\" or \"beacon\"";
        self.name
            .ok_or_else(|| scope.error("name", "is missing").help(help))
    }

    pub fn has_treasures(&self, scope: &Scope) -> Result<bool> {
        Ok(self.name(scope)? == Name::Treasure)
    }

    /// The key that leaves an attribute unused, unless the protocol uses it.
    pub fn ignores(&self, kind: Kind, attribute: &str) -> Option<&'static str> {
        let by_skills = self.skills == Some(true);
        match (self.name?, kind, attribute) {
            (Name::Facility, _, "cost" | "demand") | (Name::Mwis, _, "weight") => None,
            (Name::Treasure, Kind::Robot, "strength")
            | (Name::Treasure, Kind::Treasure, "weight") => by_skills.then_some("protocol.skills"),
            (Name::Treasure, _, "skills") => (!by_skills).then_some("protocol.skills"),
            _ => Some("protocol.name"),
        }
    }

    pub fn resolve(&mut self, scope: &Scope, space: Space) -> Result<ProtocolSpec> {
        let name = self.name(scope)?;
        let variant = self.variant.unwrap_or_default();
        if name == Name::Beacon {
            scope.rule_out("variant", &mut self.variant, "protocol.name")?;
        } else {
            self.variant = Some(variant);
        }
        if name != Name::Treasure {
            scope.rule_out("skills", &mut self.skills, "protocol.name")?;
        }
        Ok(match name {
            Name::Facility => {
                scope.rule_out("range", &mut self.range, "protocol.name")?;
                ProtocolSpec::Facility { variant }
            }
            Name::Mwis => ProtocolSpec::Mwis {
                variant,
                range: self.range(scope, space)?,
            },
            Name::Treasure => ProtocolSpec::Treasure {
                variant,
                range: self.range(scope, space)?,
                skills: *self.skills.get_or_insert(false),
            },
            Name::Beacon => ProtocolSpec::Beacon {
                range: self.range(scope, space)?,
            },
        })
    }

    fn range(&mut self, scope: &Scope, space: Space) -> Result<f64> {
        match space {
            Space::Graph => {
                let help =
                    "remove it: on a graph, the robots in range are those that share an edge";
                let ruled_out = scope.rule_out("range", &mut self.range, "robots.file");
                ruled_out.map(|()| 1.0).map_err(|error| error.help(help))
            }
            Space::Geographic if self.range.is_none() => {
                let help = "give it in metres, since `robots.file` holds latitudes and longitudes";
                Err(scope.error("range", "is missing").help(help))
            }
            _ => scope.positive("range", *self.range.get_or_insert(1.0)),
        }
    }
}
