//! Losses that are listed one by one, and the log from which such a list is made.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, PoisonError};

use swarmlet_agents::Id;

/// What one thing broadcasts in one round, on its way to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Offer {
    /// The round in which it is sent.
    pub round: u32,
    /// The sender.
    pub from: Id,
    /// The receiver.
    pub to: Id,
}

/// The offers that are lost whatever the radio's chances. Cloning it is cheap.
#[derive(Clone, Debug, Default)]
pub struct Losses {
    listed: Arc<BTreeSet<Offer>>,
    /// Whether each offer of the run arrived, if that is wanted.
    log: Option<Arc<Mutex<BTreeMap<Offer, bool>>>>,
}

impl Losses {
    /// These offers are lost.
    pub fn new(listed: impl IntoIterator<Item = Offer>) -> Self {
        Self {
            listed: Arc::new(listed.into_iter().collect()),
            log: None,
        }
    }

    /// By round.
    pub fn listed(&self) -> impl DoubleEndedIterator<Item = Offer> {
        self.listed.iter().copied()
    }

    /// The most rounds in a row that one link loses.
    pub fn longest_silence(&self) -> u32 {
        let mut lengths = BTreeMap::new();
        for offer in self.listed() {
            let round = offer.round.wrapping_sub(1);
            let earlier = lengths.remove(&Offer { round, ..offer });
            lengths.insert(offer, earlier.unwrap_or(0) + 1);
        }
        lengths.into_values().max().unwrap_or(0)
    }

    /// From now on, this and its clones note every offer.
    pub fn start_log(&mut self) {
        self.log = Some(Arc::default());
    }

    /// Every offer that was noted, and whether it arrived.
    pub fn take_log(&self) -> BTreeMap<Offer, bool> {
        let take = |log: &Mutex<_>| {
            std::mem::take(&mut *log.lock().unwrap_or_else(PoisonError::into_inner))
        };
        self.log.as_deref().map(take).unwrap_or_default()
    }

    pub(crate) fn last_round(&self) -> u32 {
        self.listed.last().map_or(0, |offer| offer.round)
    }

    /// Whether each offer must be shown to [`arrives`](Self::arrives).
    #[inline]
    pub(super) fn is_active(&self) -> bool {
        self.log.is_some() || !self.listed.is_empty()
    }

    /// Whether an offer arrives, given whether it survived the radio's chances.
    pub(super) fn arrives(&self, offer: Offer, survived: bool) -> bool {
        let arrives = survived && !self.listed.contains(&offer);
        if let Some(log) = &self.log {
            let mut log = log.lock().unwrap_or_else(PoisonError::into_inner);
            *log.entry(offer).or_insert(true) &= arrives;
        }
        arrives
    }
}
