//! The `[protocol]` section.

use serde::{Deserialize, Serialize};
use swarmlet_central::Strategy;
use swarmlet_sim::Kind;

use super::Scope;
use super::swarm::{Population, Space};
use crate::Result;

const DEFAULT_EPSILON: f64 = 0.1;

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
    Centre {
        strategy: Strategy,
        speed: f64,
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
    /// A central kinetic data structure, for `facility` only.
    Kinetic,
}

impl ProtocolSpec {
    /// The name as a scenario spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Facility { .. } => "facility",
            Self::Mwis { .. } => "mwis",
            Self::Treasure { .. } => "treasure",
            Self::Beacon { .. } => "beacon",
            Self::Centre { .. } => "centre",
        }
    }

    /// If the algorithm runs centrally and not in the robots, the setting that chose it.
    pub fn central_choice(&self) -> Option<&'static str> {
        match self {
            Self::Centre { .. } => Some("protocol.name = \"centre\""),
            Self::Facility {
                variant: Variant::Kinetic,
            } => Some("protocol.variant = \"kinetic\""),
            _ => None,
        }
    }

    /// Whether the protocol decides once, and never looks at its decision again.
    pub fn is_one_shot(&self) -> bool {
        match *self {
            Self::Mwis { variant, .. } | Self::Treasure { variant, .. } => {
                variant == Variant::Classic
            }
            Self::Facility { .. } | Self::Beacon { .. } | Self::Centre { .. } => false,
        }
    }

    /// The algorithms that a scenario can choose from.
    pub fn variants(&self) -> &'static [Variant] {
        match self {
            Self::Beacon { .. } | Self::Centre { .. } => &[],
            Self::Facility { .. } => &[Variant::Classic, Variant::Refined, Variant::Kinetic],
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
    strategy: Option<Strategy>,
    speed: Option<f64>,
    epsilon: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Name {
    Facility,
    Mwis,
    Treasure,
    Beacon,
    Centre,
}

impl ProtocolSection {
    fn name(&self, scope: &Scope) -> Result<Name> {
        let help = "choose \"facility\", \"mwis\", \"treasure\", \"beacon\" or \"centre\"";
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

    pub fn resolve(&mut self, scope: &Scope, population: &Population) -> Result<ProtocolSpec> {
        let (name, space) = (self.name(scope)?, population.space);
        let variant = self.variant.unwrap_or_default();
        if matches!(name, Name::Beacon | Name::Centre) {
            // A beacon's result calls it classic, so a scenario may too.
            self.variant
                .take_if(|variant| (name, *variant) == (Name::Beacon, Variant::Classic));
            scope.rule_out("variant", &mut self.variant, "protocol.name")?;
        } else if variant == Variant::Kinetic && name != Name::Facility {
            let error = scope.error("variant", "is \"kinetic\", which only facility has");
            return Err(error.help("choose \"classic\" or \"refined\""));
        } else {
            self.variant = Some(variant);
        }
        if name != Name::Treasure {
            scope.rule_out("skills", &mut self.skills, "protocol.name")?;
        }
        if name != Name::Centre {
            scope.rule_out("strategy", &mut self.strategy, "protocol.name")?;
            scope.rule_out("speed", &mut self.speed, "protocol.name")?;
            scope.rule_out("epsilon", &mut self.epsilon, "protocol.name")?;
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
            Name::Centre => self.centre(scope, population.area().map_or(1, |a| a.dimensions))?,
        })
    }

    fn centre(&mut self, scope: &Scope, dimensions: usize) -> Result<ProtocolSpec> {
        scope.rule_out("range", &mut self.range, "protocol.name")?;
        let strategy = *self.strategy.get_or_insert(Strategy::Chase);
        if strategy != Strategy::Chase {
            scope.rule_out("epsilon", &mut self.epsilon, "protocol.strategy")?;
        }
        scope.either(("speed", &mut self.speed), ("epsilon", &mut self.epsilon))?;
        let speed = match (self.speed, strategy) {
            (Some(speed), _) => scope.positive("speed", speed)?,
            (None, Strategy::Chase) => {
                let epsilon = *self.epsilon.get_or_insert(DEFAULT_EPSILON);
                Strategy::chase_speed(scope.between("epsilon", epsilon, 1e-9, 1.0)?)
            }
            (None, Strategy::Mix) => {
                let halfway = 1.0_f64.midpoint(Strategy::Box.least_speed(dimensions));
                *self.speed.insert(halfway)
            }
            (None, _) => *self.speed.insert(strategy.least_speed(dimensions)),
        };
        Ok(ProtocolSpec::Centre { strategy, speed })
    }

    fn range(&mut self, scope: &Scope, space: Space) -> Result<f64> {
        match space {
            Space::Graph => {
                self.range.take_if(|hops| *hops == 1.0);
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
