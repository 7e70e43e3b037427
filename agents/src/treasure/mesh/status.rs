//! What robots and treasures say.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::mesh::arbitrary_id;
use crate::{Id, Stream};

/// The most robots that one call names. Larger teams take several calls.
pub(super) const MOST_NAMED: usize = 6;

/// All that a thing has to say, in at most 44 bytes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Status {
    Robot(Offer),
    Treasure(Notice),
}

/// What a robot can do, and for whom it does it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub(super) strength: f64,
    pub(super) skills: u8,
    /// How much use the treasures in range have for it.
    pub(super) demand: u8,
    pub(super) pledge: Option<Pledge>,
}

/// The treasure that a robot has joined. Other treasures may not hear it, and learn its weight here.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pledge {
    pub(super) treasure: Id,
    pub(super) weight: f32,
    /// Whether that treasure has free robots that could stand in.
    pub(super) is_replaceable: bool,
}

/// What a treasure needs, and what it asks of the robots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Notice {
    /// With skills, how many it needs. Only ranks depend on this, so it may be rounded.
    pub(super) weight: f32,
    /// Whether those who have pledged can lift it, and so should go.
    pub(super) is_lifted: bool,
    pub(super) call: Call,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Call {
    /// Everyone is free to go.
    Disband,
    /// These are to join, if they are free, replaceable or with the rival.
    Invite {
        robots: Box<[Id]>,
        rival: Option<Id>,
    },
    /// All stay but the dismissed. Other treasures may borrow the replaceable.
    Keep {
        dismissed: Box<[Id]>,
        replaceable: Box<[Id]>,
    },
}

impl Offer {
    pub(super) fn treasure(&self) -> Option<Id> {
        self.pledge.map(|pledge| pledge.treasure)
    }
}

impl Call {
    pub(super) fn releases(&self, robot: Id) -> bool {
        match self {
            Self::Disband => true,
            Self::Invite { .. } => false,
            Self::Keep { dismissed, .. } => dismissed.contains(&robot),
        }
    }

    pub(super) fn can_replace(&self, robot: Id) -> bool {
        matches!(self, Self::Keep { replaceable, .. } if replaceable.contains(&robot))
    }

    pub(super) fn invites(&self, robot: Id, pledge: Option<Pledge>) -> bool {
        let Self::Invite { robots, rival } = self else {
            return false;
        };
        let may_leave = |pledge: Pledge| pledge.is_replaceable || Some(pledge.treasure) == *rival;
        robots.contains(&robot) && pledge.is_none_or(may_leave)
    }
}

impl Status {
    pub(super) fn arbitrary(me: Id, random: &mut Stream) -> Self {
        let weight = random.random_range(0.0..10.0);
        let (robots, other) = (
            arbitrary_ids(me, random).into(),
            arbitrary_choice(me, random),
        );
        if random.random() {
            return Self::Robot(Offer {
                strength: random.random_range(0.0..10.0),
                skills: random.random(),
                demand: random.random(),
                pledge: other.map(|treasure| Pledge {
                    treasure,
                    weight,
                    is_replaceable: random.random(),
                }),
            });
        }
        let call = match random.random_range(0..3) {
            0 => Call::Disband,
            1 => Call::Invite {
                robots,
                rival: other,
            },
            _ => Call::Keep {
                dismissed: robots,
                replaceable: arbitrary_ids(me, random).into(),
            },
        };
        Self::Treasure(Notice {
            weight,
            is_lifted: random.random(),
            call,
        })
    }
}

pub(super) fn arbitrary_ids(me: Id, random: &mut Stream) -> Vec<Id> {
    let count = random.random_range(0..20);
    (0..count).map(|_| arbitrary_id(me, random)).collect()
}

pub(super) fn arbitrary_choice(me: Id, random: &mut Stream) -> Option<Id> {
    random.random_bool(0.8).then(|| arbitrary_id(me, random))
}
