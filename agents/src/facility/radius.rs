//! The radius of Lemma 9.1: a power of two near the distance at which neighbours pay a robot's cost.

use serde::{Deserialize, Serialize};

use crate::{Sensed, Senses, in_range};

/// How many halvings below the largest possible ball a first search starts. Starting small keeps a
/// costly robot in a crowd from looking at the whole crowd.
const FIRST_GUESS_BELOW: i16 = 8;

/// Two to the power of this number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Radius(pub(super) i16);

impl Radius {
    const ZERO: Self = Self(i16::MIN);

    pub(super) fn length(self) -> f64 {
        2f64.powi(self.0.into())
    }

    /// 2^(k+1), for the least k at which the demand within 2^k, times 2^k, pays the robot's cost.
    /// `guess` only says where to start looking.
    pub(super) fn measure(senses: &Senses<'_>, guess: Option<Self>) -> Self {
        let me = senses.me();
        if me.cost == 0.0 {
            return Self::ZERO;
        }
        let pays = |k: i16, seen: &[Sensed<'_>]| {
            let ball = Self(k).length();
            let inside = seen.iter().filter(|other| in_range(other.distance, ball));
            inside.fold(me.demand, |sum, other| sum + other.profile.demand) * ball >= me.cost
        };
        let alone = (me.cost / me.demand).log2().ceil().clamp(-1000.0, 1000.0) as i16;
        let mut k = guess.map_or(alone - FIRST_GUESS_BELOW, |guess| {
            guess.0.clamp(alone - 64, alone + 1) - 1
        });
        let mut seen = senses.within(Self(k).length());
        while !pays(k, &seen) {
            k += 1;
            seen = senses.within(Self(k).length());
        }
        while pays(k - 1, &seen) {
            k -= 1;
        }
        Self(k + 1)
    }
}
