//! Disturbances at given rounds, and whom they hit.

use rand::seq::SliceRandom;
use serde::{Deserialize, Serialize};
use swarmlet_agents::random::Key;

use crate::world::{Bounds, squared_distance};
use crate::{Id, Point, World, range_limit};

/// A disturbance that strikes at the start of a round.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// The round, from 1.
    pub round: u32,
    /// What happens.
    pub kind: FaultKind,
    /// To whom.
    pub victims: Victims,
}

impl Fault {
    /// A fault of this kind.
    pub fn new(round: u32, kind: FaultKind, victims: Victims) -> Self {
        Self {
            round,
            kind,
            victims,
        }
    }
}

/// What a fault does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FaultKind {
    /// Robots get an arbitrary state, remembered messages included.
    Corrupt,
    /// Robots stop, and are no longer sensed.
    Crash,
    /// Robots start afresh, whether they were running or had crashed.
    Restart,
    /// Robots that were absent from the start appear.
    Join,
    /// The radio no longer carries between these things and the others.
    Partition,
    /// These things return to the undivided radio.
    Heal,
}

/// Whom a fault hits, of those that it can hit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Victims {
    /// Everyone; for a restart, everyone who has crashed.
    All,
    /// These.
    Ids(Vec<Id>),
    /// This share, drawn by the seed, and rounded up.
    Fraction(f64),
    /// Those in a closed box, given by its lowest and highest corner.
    Box(Point, Point),
    /// Those within a radius of a point.
    Ball(Point, f64),
}

impl Victims {
    /// The chosen slots among those that are `eligible`, ascending.
    pub(crate) fn choose(
        &self,
        world: &World,
        key: Key,
        eligible: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut slots: Vec<usize> = match self {
            Self::Ids(ids) => ids.iter().filter_map(|&id| world.slot_of(id)).collect(),
            _ => world.slots_by_id().collect(),
        };
        slots.retain(|&slot| eligible(slot));
        let mut keep_at = |inside: &dyn Fn(&Point) -> bool| {
            slots.retain(|&slot| world.points().is_some_and(|points| inside(&points[slot])));
        };
        match self {
            Self::All | Self::Ids(_) => {}
            Self::Box(low, high) => keep_at(&|point| Bounds::new(*low, *high).contains(*point)),
            Self::Ball(centre, radius) => {
                keep_at(&|point| squared_distance(point, centre) <= range_limit(*radius).powi(2));
            }
            Self::Fraction(share) => {
                // The margin keeps 0.07 of 100 at 7, though the product is a hair above.
                let count = (share * slots.len() as f64 * (1.0 - 1e-12)).ceil() as usize;
                slots.shuffle(&mut key.stream());
                slots.truncate(count);
            }
        }
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}
