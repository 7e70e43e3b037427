//! Schneider and Wattenhofer's maximal independent set, in O(log* n) pulses on disk graphs.
//!
//! A competition takes three pulses: `Entered`, `Scored`, and `Ruler` or `Beaten`. A node enters
//! only while no neighbour competes, so neighbours that compete are always at the same step.

use serde::{Deserialize, Serialize};

use crate::Id;

/// Where a node stands that is neither in the set nor next to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contest {
    /// It competes with this value: its id at first, and then its last score.
    Entered(u32),
    /// Its score in this competition. Lower is better.
    Scored(u32),
    /// No neighbour scored lower, but one tied. It starts afresh among the rulers.
    Ruler,
    /// A neighbour scored lower. It competes again with its score, unless it sees a ruler.
    Beaten(u32),
    /// It waits until no neighbour competes.
    Ruled,
}

impl Contest {
    pub(crate) fn enter(me: Id) -> Self {
        Self::Entered(me.number())
    }

    /// The next standing, or `None` for a node that has won a place in the set.
    ///
    /// The caller takes a winner's neighbours out of the contest in the next pulse.
    pub(crate) fn next(self, me: Id, mut neighbours: impl Iterator<Item = Self>) -> Option<Self> {
        Some(match self {
            Self::Entered(mine) => {
                let least = least_value(neighbours).filter(|&least| least <= mine)?;
                Self::Scored(highest_differing_bit(mine, least))
            }
            Self::Scored(mine) => {
                let least = least_value(neighbours).filter(|&least| least <= mine)?;
                if least == mine {
                    Self::Ruler
                } else {
                    Self::Beaten(mine)
                }
            }
            Self::Ruler => Self::enter(me),
            Self::Beaten(_) if neighbours.any(|other| other == Self::Ruler) => Self::Ruled,
            Self::Beaten(score) => Self::Entered(score),
            Self::Ruled if neighbours.all(|other| other == Self::Ruled) => Self::enter(me),
            Self::Ruled => Self::Ruled,
        })
    }
}

fn least_value(neighbours: impl Iterator<Item = Contest>) -> Option<u32> {
    let value = |other| match other {
        Contest::Entered(value) | Contest::Scored(value) => Some(value),
        _ => None,
    };
    neighbours.filter_map(value).min()
}

/// Counted from 1, and 0 for equal values. It shrinks a value to its logarithm.
fn highest_differing_bit(a: u32, b: u32) -> u32 {
    u32::BITS - (a ^ b).leading_zeros()
}
