//! Phase 2: what a robot makes of a neighbour's winning bids. It is the paper's Table I.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::Id;

/// The paper's y and z of one task: the highest bid known, and whose it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Winner {
    pub bid: f64,
    pub robot: Option<Id>,
}

impl Winner {
    /// The lower id wins a tie.
    pub fn beats(self, other: Self) -> bool {
        self.bid > other.bid
            || (self.bid == other.bid && self.robot.is_some() && self.robot < other.robot)
    }
}

/// The paper's s: when news last came from each robot.
pub(super) type Stamps = BTreeMap<Id, u32>;

/// A robot's id, its stamps, and what it believes of a task.
pub(super) type Belief<'a> = (Id, &'a Stamps, Winner);

/// What receiver i believes after hearing sender k.
pub(super) fn resolve((i, mine, own): Belief<'_>, (k, theirs, told): Belief<'_>) -> Winner {
    let is_newer = |robot: Id| theirs.get(&robot) > mine.get(&robot);
    let is_older = |robot: Id| theirs.get(&robot) < mine.get(&robot);
    let (update, leave, reset) = (told, own, Winner::default());
    let update_if = |condition: bool| if condition { update } else { leave };
    let is_higher = told.beats(own);
    match (told.robot, own.robot) {
        (Some(z), believed) if z == k => match believed {
            Some(z) if z == i => update_if(is_higher),
            Some(m) if m != k => update_if(is_newer(m) || is_higher),
            _ => update,
        },
        (Some(z), believed) if z == i => match believed {
            Some(z) if z == k => reset,
            Some(m) if m != i && is_newer(m) => reset,
            _ => leave,
        },
        (Some(m), Some(z)) if z == i => update_if(is_newer(m) && is_higher),
        (Some(m), Some(z)) if z == k => {
            if is_newer(m) {
                update
            } else {
                reset
            }
        }
        (Some(m), Some(n)) if n != m => match () {
            _ if is_newer(m) && (is_newer(n) || is_higher) => update,
            _ if is_newer(n) && is_older(m) => reset,
            _ => leave,
        },
        (Some(m), _) => update_if(is_newer(m)),
        (None, Some(z)) if z == k => update,
        (None, Some(m)) => update_if(m != i && is_newer(m)),
        (None, None) => leave,
    }
}
