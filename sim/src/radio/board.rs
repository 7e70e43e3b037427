//! One synchronous round's broadcasts, stored once. Each receiver picks out those that it hears.

use std::sync::Arc;

use swarmlet_agents::{Inbox, Letter, Ranging};

use super::Broadcasts;
use super::dormancy::Dormancy;
use super::finder::{Finder, Ranges};
use super::links::Links;
use super::propagation::{Listener, Propagation};
use crate::Messages;

pub(super) struct Board<M> {
    /// By ascending sender.
    sent: Broadcasts<M>,
    finder: Finder,
    ranges: Ranges,
    propagation: Propagation,
    /// Slots whose life ended after the letters were sent; empty if there are none.
    deaf: Vec<bool>,
    pub dormancy: Option<Arc<Dormancy>>,
    /// The slots that say something other than on the last board, if any robot can sleep through.
    news: Option<Finder>,
}

impl<M: Sync> Board<M> {
    pub fn new(
        sent: Broadcasts<M>,
        links: Option<Arc<Links>>,
        ranges: Ranges,
        propagation: Propagation,
        dormancy: Option<Arc<Dormancy>>,
    ) -> Self {
        let news = dormancy.as_ref().and_then(|dormancy| dormancy.news());
        Self {
            finder: Finder::new(&propagation.world, &sent.senders, links, &ranges),
            news: news.map(|slots| Finder::new(&propagation.world, &slots, None, &ranges)),
            sent,
            ranges,
            propagation,
            deaf: Vec::new(),
            dormancy,
        }
    }

    /// What this slot hears. Counts the offers to it.
    #[inline]
    pub fn inbox<'a>(
        &'a self,
        slot: usize,
        scratch: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> Inbox<'a, M> {
        let world = &self.propagation.world;
        if self.deaf.get(slot) == Some(&true) || !world.present()[slot] {
            return Inbox::empty();
        }
        let (radio, range) = (&self.propagation, self.ranges.by_slot[slot]);
        let picks = if radio.can_lose() {
            self.finder.write(world, slot, range, scratch);
            let mark = |message| self.sent.postmark(message, radio.round);
            radio.survivors(scratch, mark, Listener::new(world, slot, range), counts)
        } else {
            let picks = self.finder.find(world, slot, range, scratch);
            counts.offered += picks.len() as u64;
            picks
        };
        counts.delivered += picks.len() as u64;
        Inbox::picked(&self.sent.letters, picks).ranged(self, slot)
    }

    /// How many letters a dormant slot hears, if they are the very same as the last time.
    #[inline]
    pub fn repeats_for(&self, slot: usize, scratch: &mut Vec<u32>) -> Option<u32> {
        let news = self.news.as_ref()?;
        let heard = self.dormancy.as_ref()?.letters_heard(slot)?;
        let range = self.ranges.by_slot[slot];
        news.find(&self.propagation.world, slot, range, scratch)
            .is_empty()
            .then_some(heard)
    }

    /// What this slot has put on the board, and its size.
    #[inline]
    pub fn letter_of(&self, slot: usize) -> Option<(&Letter<M>, u32)> {
        let number = self.finder.number_of(slot)? as usize;
        Some((&self.sent.letters[number], self.sent.sizes[number]))
    }

    /// Drops what was addressed to this slot.
    pub fn forget(&mut self, slot: usize, counts: &mut Messages) {
        let mut unread = Messages::default();
        self.inbox(slot, &mut Vec::new(), &mut unread);
        counts.offered += unread.offered;
        counts.dropped += unread.offered;
        counts.collided += unread.collided;
        self.deaf.resize(self.propagation.world.len(), false);
        self.deaf[slot] = true;
    }
}

impl<M: Sync> Ranging for Board<M> {
    fn distance(&self, receiver: usize, _: usize, pick: u32) -> f64 {
        let sender = self.sent.senders[pick as usize] as usize;
        self.propagation.measure(sender, receiver, 0)
    }
}
