//! What a robot tells its neighbours, and which of two rivals gives way.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::heirs::Heirs;
use crate::mesh::Neighbour;
use crate::{Id, Profile, Stream, tie_break};

/// At most 39 bytes on the air.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub(super) weight: f64,
    pub(super) phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Phase {
    /// Not selected. An heir could enter if just one head left.
    Out { is_heir: bool },
    /// Wants to enter, unless a rival wants it more.
    Bidding { gain: f64 },
    /// Has won, and tells the heads around it to leave.
    Ousting { gain: f64 },
    /// Selected.
    Head { heirs: Heirs },
}

impl Phase {
    /// Whether the robot is on its way in.
    pub fn is_entering(self) -> bool {
        matches!(self, Self::Bidding { .. } | Self::Ousting { .. })
    }

    /// Whether the robot is selected, or has won the right to be.
    pub fn holds(self) -> bool {
        matches!(self, Self::Ousting { .. } | Self::Head { .. })
    }
}

impl Status {
    pub(super) fn gives_way(self, me: Id, rival: &Neighbour<Self>) -> bool {
        use Phase::{Bidding, Head, Ousting};
        let (mine, theirs) = match (self.phase, rival.status.phase) {
            (Bidding { .. } | Head { .. }, Ousting { .. }) => return true,
            (Bidding { gain: mine }, Bidding { gain: theirs })
            | (Ousting { gain: mine }, Ousting { gain: theirs }) => (mine, theirs),
            (Head { .. }, Head { .. }) => (self.weight, rival.status.weight),
            _ => return false,
        };
        (mine, tie_break(me)) < (theirs, tie_break(rival.id))
    }

    pub(super) fn arbitrary(me: &Profile, random: &mut Stream) -> Self {
        let gain = me.weight * random.random_range(-4.0..4.0);
        let (is_heir, heirs) = (random.random(), Heirs::arbitrary(me.id, random));
        let phase = match random.random_range(0..4) {
            0 => Phase::Out { is_heir },
            1 => Phase::Bidding { gain },
            2 => Phase::Ousting { gain },
            _ => Phase::Head { heirs },
        };
        let weight = me.weight * random.random_range(0.0..4.0);
        Self { weight, phase }
    }
}
