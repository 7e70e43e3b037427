//! What is fixed about a robot, and so can be sensed.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A robot's or treasure's unique number. Ids rank the names in the input, in natural order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Id(u32);

impl Id {
    /// The id with this number.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    /// This id's number.
    #[inline]
    pub const fn number(self) -> u32 {
        self.0
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What sort of thing a node of the swarm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A robot.
    Robot,
    /// A task for robots. It computes and talks as they do.
    Treasure,
}

/// A thing's id and fixed attributes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// Its id.
    pub id: Id,
    /// Whether it is a robot or a treasure.
    pub kind: Kind,
    /// The skills that a robot has or a treasure needs: bit 0 is a, bit 1 is b.
    pub skills: u8,
    /// What it costs to open a facility here.
    pub cost: f64,
    /// What each unit of distance to a facility costs. Positive.
    pub demand: f64,
    /// A robot's worth in an independent set, or the strength that lifts a treasure.
    pub weight: f64,
    /// What it adds to a team.
    pub strength: f64,
}

impl Profile {
    /// A thing with no skills, and 1 for every attribute.
    pub fn new(id: Id, kind: Kind) -> Self {
        Self {
            id,
            kind,
            skills: 0,
            cost: 1.0,
            demand: 1.0,
            weight: 1.0,
            strength: 1.0,
        }
    }

    /// The field of this name, if there is one.
    #[doc(hidden)]
    pub fn attribute(&self, name: &str) -> Option<f64> {
        match name {
            "cost" => Some(self.cost),
            "demand" => Some(self.demand),
            "weight" => Some(self.weight),
            "strength" => Some(self.strength),
            "skills" => Some(self.skills.into()),
            _ => None,
        }
    }
}
