//! The `[protocol]` section.

use serde::{Deserialize, Serialize};

/// A built-in protocol with its parameters. It travels on the wire, so new variants go last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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
    #[default]
    Classic,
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
}
