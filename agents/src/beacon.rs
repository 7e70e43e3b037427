//! The smallest protocol: every robot spreads the least id that it has heard.

use rand::Rng;

use crate::{Activation, Id, Profile, Protocol, Senses, Stream, Turn};

/// Each connected group agrees on its least id. No robot ever falls silent.
#[derive(Clone, Copy, Debug)]
pub struct Beacon {
    range: f64,
}

impl Beacon {
    /// Robots that hear each other within `range`.
    pub fn new(range: f64) -> Self {
        Self { range }
    }
}

impl Protocol for Beacon {
    type State = Id;
    type Message = Id;
    type Output = Id;

    #[inline]
    fn range(&self, _me: &Profile) -> f64 {
        self.range
    }

    fn start(&self, senses: &Senses<'_>) -> Id {
        senses.me().id
    }

    #[inline]
    fn activate(&self, least: &mut Id, now: &Activation<'_, Id>) -> Turn<Id> {
        let heard = now.inbox.iter().map(|letter| letter.message);
        *least = heard.fold(now.senses.me().id.min(*least), Id::min);
        // A change of output keeps the run going, so even a new id needs no announcement.
        Turn::repeat(*least)
    }

    #[inline]
    fn output(&self, least: &Id) -> Id {
        *least
    }

    fn corrupt(&self, _senses: &Senses<'_>, random: &mut Stream) -> Id {
        Id::new(random.random())
    }
}
