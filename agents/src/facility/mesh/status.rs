//! What a robot tells its neighbours.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::amount::Amount;
use crate::mesh::arbitrary_id;
use crate::{Id, Profile, Stream};

/// At most 42 bytes on the air.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub(super) phase: Phase,
    pub(super) demand: Amount,
    pub(super) bill: Bill,
    /// If it is open, what the swarm saves if it closes.
    pub(super) saving: Amount,
    /// The highest bid that concerns it.
    pub(super) vote: Amount,
}

/// What a robot pays to be served. It never pays more than its own cost, for which it could open.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Bill {
    pub server: Option<Id>,
    pub price: Amount,
    /// The price if the server closes.
    pub fallback: Amount,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Phase {
    Closed,
    /// Closed, and bids to open.
    Opening {
        bid: Amount,
    },
    /// Open, and asks another to close.
    Replacing {
        old: Id,
    },
    Open,
    /// Open, and bids to close.
    Closing {
        bid: Amount,
    },
}

impl Phase {
    pub fn is_open(self) -> bool {
        !matches!(self, Self::Closed | Self::Opening { .. })
    }

    /// 0 if the robot does not bid.
    pub fn bid(self) -> Amount {
        match self {
            Self::Opening { bid } | Self::Closing { bid } => bid,
            _ => Amount::default(),
        }
    }
}

impl Status {
    pub(super) fn arbitrary(me: &Profile, random: &mut Stream) -> Self {
        let [bid, demand, price, fallback, saving, vote] =
            [(); 6].map(|()| Amount::new(me.cost * random.random_range(-1.0..4.0)));
        let [old, server] = [(); 2].map(|()| arbitrary_id(me.id, random));
        let phase = match random.random_range(0..5) {
            0 => Phase::Closed,
            1 => Phase::Opening { bid },
            2 => Phase::Replacing { old },
            3 => Phase::Open,
            _ => Phase::Closing { bid },
        };
        let server = random.random::<bool>().then_some(server);
        Self {
            phase,
            demand,
            bill: Bill {
                server,
                price,
                fallback,
            },
            saving,
            vote,
        }
    }
}
