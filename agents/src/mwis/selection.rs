//! Degener's Algorithm 3, LocalMWIS, on any conflict graph.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::log_star::Contest;
use crate::Id;

/// Where a node stands in the selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Selection {
    /// It seeks a place in the maximal independent set of this iteration of the loop.
    Undecided(u32, Contest),
    /// It won a place and was the heaviest: it is selected.
    Joined,
    /// It won a place in this iteration, but had a heavier neighbour.
    Withdrew(u32),
    /// A neighbour joined.
    Deleted,
}

impl Selection {
    pub(crate) fn is_decided(self) -> bool {
        !matches!(self, Self::Undecided(..))
    }

    /// One pulse. `is_heaviest` compares the node with its undecided neighbours.
    pub(crate) fn next(
        self,
        me: Id,
        neighbours: impl Iterator<Item = Self> + Clone,
        is_heaviest: impl FnOnce() -> bool,
    ) -> Self {
        let Self::Undecided(iteration, contest) = self else {
            return self;
        };
        let (mut dominated, mut early) = (false, false);
        for other in neighbours.clone() {
            match other {
                Self::Joined => return Self::Deleted, // line 9
                Self::Withdrew(theirs) => dominated |= theirs == iteration,
                Self::Undecided(theirs, _) => early |= theirs < iteration,
                Self::Deleted => {}
            }
        }
        // Lines 4 and 5: outside this iteration's set, wait until the neighbours are through it.
        if dominated {
            return Self::Undecided(iteration + 1, Contest::Ruled);
        }
        if early && contest == Contest::Ruled {
            return self;
        }
        let contestants = neighbours.filter_map(|other| match other {
            Self::Undecided(_, contest) => Some(contest),
            _ => None,
        });
        match contest.next(me, contestants) {
            Some(contest) => Self::Undecided(iteration, contest), // line 3
            None if is_heaviest() => Self::Joined,                // lines 7 and 8
            None => Self::Withdrew(iteration),                    // line 11
        }
    }
}

/// Orders nodes by weight. Of two equal weights, the one with the lower id counts as heavier.
pub(crate) fn rank<W: PartialOrd>(weight: W, id: Id) -> (W, Reverse<Id>) {
    (weight, Reverse(id))
}
