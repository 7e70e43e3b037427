//! The published protocol: Algorithm 3 among robots that conflict when they are in range.

use super::log_star::Contest;
use super::selection::{Selection, rank};
use crate::{Id, Lockstep, Profile, Senses};

/// Degener's LocalMWIS. A robot's output says whether it is selected.
///
/// The selected robots are independent, but another may still fit among them.
#[derive(Clone, Copy, Debug)]
pub struct Classic {
    range: f64,
}

impl Classic {
    /// Robots conflict when they are within `range` of each other.
    pub fn new(range: f64) -> Self {
        Self { range }
    }
}

impl Lockstep for Classic {
    type State = Selection;
    type Payload = Selection;
    type Output = bool;

    fn range(&self, _me: &Profile) -> f64 {
        self.range
    }

    fn start(&self, senses: &Senses<'_>) -> Selection {
        Selection::Undecided(0, Contest::enter(senses.me().id))
    }

    fn payload(&self, state: &Selection) -> Selection {
        *state
    }

    fn finished(&self, state: &Selection) -> bool {
        state.is_decided()
    }

    fn advance<'a>(
        &self,
        state: &mut Selection,
        senses: &Senses<'_>,
        heard: impl Iterator<Item = (Id, &'a Selection)> + Clone,
    ) {
        let me = senses.me();
        *state = state.next(me.id, heard.clone().map(|(_, other)| *other), || {
            heard
                .filter(|(_, other)| !other.is_decided())
                .filter_map(|(id, _)| senses.find(id))
                .all(|other| rank(me.weight, me.id) > rank(other.profile.weight, other.profile.id))
        });
    }

    fn output(&self, state: &Selection) -> bool {
        *state == Selection::Joined
    }
}
