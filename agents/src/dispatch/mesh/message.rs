//! What treasures and robots say, once a round. Up to 65,000 things and rounds, it fits in 60 bytes.

use serde::{Deserialize, Serialize};

use crate::dispatch::field::Spot;
use crate::{Id, Point};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Message {
    Treasure(Call),
    Robot(Status, Rumour),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Call {
    pub(super) place: Point,
    pub(super) weight: f64,
    /// Rounds since it appeared.
    pub(super) age: u32,
    /// The rounds until it is served, if it hears a whole team coming.
    pub(super) due: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub(super) place: Spot,
    pub(super) speed: f32,
    pub(super) strength: f64,
    pub(super) goal: Goal,
}

/// Where a robot drives, and in how many rounds it expects the treasure to be served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Goal {
    #[default]
    None,
    /// It is strong enough, or hears robots that make up the rest.
    Sure(Id, u32),
    /// It takes the word of one that is sure. Nobody takes its own, so no two can hold each other.
    Trusting(Id, u32),
    /// It keeps an appointment, whoever else comes.
    Appointed(Id),
}

impl Goal {
    pub fn treasure(self) -> Option<Id> {
        match self {
            Self::None => None,
            Self::Sure(id, _) | Self::Trusting(id, _) | Self::Appointed(id) => Some(id),
        }
    }

    pub fn rounds(self) -> u32 {
        match self {
            Self::None | Self::Appointed(_) => u32::MAX,
            Self::Sure(_, rounds) | Self::Trusting(_, rounds) => rounds,
        }
    }
}

/// What a robot passes on of one treasure. `staleness` is the rounds since anyone heard it first-hand.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Rumour {
    None,
    /// It lacks a team.
    Open {
        id: Id,
        staleness: u32,
        place: Spot,
        weight: f32,
        age: u32,
    },
    /// It has a team, or with `None` is gone. This only answers an older rumour that it is open.
    Closed {
        id: Id,
        staleness: u32,
        due: Option<u32>,
    },
}
