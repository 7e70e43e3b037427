//! What a check may do to a swarm, and what it leaves out.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::Serialize;
use swarmlet_sim::{FaultKind, Mode};

use super::Check;
use crate::keys::explain::unknown_value;
use crate::problem::Space;
use crate::{Error, Result, Scenario};

/// Something that a [`Check`] does to a swarm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Hazard {
    /// Equal attributes, shared positions, and distances that equal a range.
    Ties,
    /// All robots act at once.
    Sync,
    /// Robots act one at a time, in any order.
    Async,
    /// Messages are lost.
    Loss,
    /// Messages come late, and overtake each other.
    Delay,
    /// Messages arrive twice.
    Duplication,
    /// Robots stop for good.
    Crash,
    /// Robots start afresh.
    Restart,
    /// Robots appear late.
    Join,
    /// The radio is divided for a while.
    Partition,
    /// Robots get an arbitrary state.
    Corruption,
    /// Robots move for a while.
    Motion,
    /// Attributes have values that nothing in the scenario has.
    Values,
}

use Hazard::*;

#[rustfmt::skip]
const NAMES: [&str; 13] = [
    "ties", "sync", "async", "loss", "delay", "duplication", "crash", "restart", "join", "partition",
    "corruption", "motion", "values",
];

impl Hazard {
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 13] = [
        Ties, Sync, Async, Loss, Delay, Duplication, Crash, Restart, Join, Partition, Corruption,
        Motion, Values,
    ];

    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    pub(super) fn of_fault(kind: FaultKind) -> Self {
        match kind {
            FaultKind::Crash => Crash,
            FaultKind::Restart => Restart,
            FaultKind::Join => Join,
            FaultKind::Partition | FaultKind::Heal => Partition,
            _ => Corruption,
        }
    }
}

impl fmt::Display for Hazard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Hazard {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|hazard| hazard.name() == name);
        found.ok_or_else(|| unknown_value("hazard", &name.into(), NAMES.into_iter()))
    }
}

/// The hazards of one check.
pub(super) struct Hazards {
    /// Each with the reason.
    pub left_out: BTreeMap<Hazard, &'static str>,
}

impl Hazards {
    /// `declared` is what the protocol says it fails under. Asking for a hazard overrides that.
    pub fn choose(scenario: &Scenario, check: &Check, declared: &[Hazard]) -> Result<Self> {
        let mut left_out = BTreeMap::new();
        for hazard in Hazard::ALL {
            let is_asked = check.only.as_ref().map(|only| only.contains(&hazard));
            let reason = match (obstacle(scenario, hazard)?, is_asked) {
                (_, Some(true)) if check.without.contains(&hazard) => {
                    return Err(Error::input(format!(
                        "{hazard} is both asked for and left out"
                    )));
                }
                (Some(reason), Some(true)) => {
                    return Err(Error::input(format!("{hazard} cannot be tried: {reason}")));
                }
                (Some(reason), _) => reason,
                _ if check.without.contains(&hazard) || is_asked == Some(false) => "as asked",
                (_, None) if declared.contains(&hazard) => "more than the protocol survives",
                _ => continue,
            };
            left_out.insert(hazard, reason);
        }
        if left_out.contains_key(&Sync) && left_out.contains_key(&Async) {
            let is_sync = scenario.settings.schedule.mode == Mode::Sync;
            left_out.remove(if is_sync { &Sync } else { &Async });
        }
        Ok(Self { left_out })
    }

    pub fn none() -> Self {
        let left_out = Hazard::ALL.map(|hazard| (hazard, "as asked")).into();
        Self { left_out }
    }

    pub fn has(&self, hazard: Hazard) -> bool {
        !self.left_out.contains_key(&hazard)
    }
}

/// Why no scenario like this one can have a hazard.
fn obstacle(scenario: &Scenario, hazard: Hazard) -> Result<Option<&'static str>> {
    let variant = scenario.choice()?.variant();
    Ok(match hazard {
        Async | Loss | Delay | Duplication | Partition | Corruption if variant.is_central => {
            Some("the algorithm is central")
        }
        Restart | Join | Corruption | Motion if variant.is_one_shot => {
            Some("the variant decides once")
        }
        Motion if scenario.choice()?.problem.drives => Some("the robots steer themselves"),
        Motion if scenario.space() == Space::Graph => Some("the swarm is a graph"),
        _ => None,
    })
}
