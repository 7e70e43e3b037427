//! Who would take a head's place: what lets a robot look one move ahead.

use rand::Rng;
use serde::{Deserialize, Serialize};

use crate::mesh::arbitrary_id;
use crate::{Id, Stream};

/// As many as fit in a frame with the longest ids.
const MOST_HEIRS: usize = 5;
/// The share of an heir that weighs as much as its head.
const WHOLE: f64 = 128.0;

/// The heaviest robots that only one head keeps out, heaviest first.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heirs {
    ids: [Id; MOST_HEIRS],
    /// Each one's weight in parts of the head's. A place with 0 is empty.
    shares: [u8; MOST_HEIRS],
}

impl Heirs {
    /// The heaviest of a head's `dependants`.
    pub fn among(dependants: impl Iterator<Item = (Id, f64)>, head_weight: f64) -> Self {
        let (mut ids, mut shares) = ([Id::new(0); MOST_HEIRS], [0; MOST_HEIRS]);
        for (id, weight) in dependants {
            let share = (weight / head_weight * WHOLE) as u8;
            if let Some(place) = shares.iter().position(|&other| other < share) {
                ids[place..].rotate_right(1);
                shares[place..].rotate_right(1);
                (ids[place], shares[place]) = (id, share);
            }
        }
        Self { ids, shares }
    }

    /// The weight of the heaviest heir that `fits`, or 0.
    pub fn heaviest(&self, head_weight: f64, fits: impl Fn(Id) -> bool) -> f64 {
        let heirs = self.ids.into_iter().zip(self.shares);
        heirs
            .take_while(|&(_, share)| share > 0)
            .find(|&(id, _)| fits(id))
            .map_or(0.0, |(_, share)| f64::from(share) / WHOLE * head_weight)
    }

    pub fn arbitrary(me: Id, random: &mut Stream) -> Self {
        Self {
            ids: [(); MOST_HEIRS].map(|()| arbitrary_id(me, random)),
            shares: random.random(),
        }
    }
}
