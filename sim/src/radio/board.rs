//! One synchronous round's broadcasts, stored once. Each receiver picks out those that it hears.

use std::sync::Arc;

use swarmlet_agents::{Id, Inbox, Letter, Ranging};

use super::Broadcasts;
use super::dormancy::Dormancy;
use super::finder::{Finder, Ranges};
use super::links::Links;
use super::network::frames_in;
use super::propagation::{Offer, Propagation};
use crate::Messages;

pub(super) struct Board<M> {
    letters: Vec<Letter<M>>,
    /// The slot that sent each letter, ascending.
    senders: Vec<u32>,
    sizes: Vec<u32>,
    finder: Finder,
    ranges: Ranges,
    propagation: Propagation,
    /// Slots whose life ended after the letters were sent; empty if there are none.
    deaf: Vec<bool>,
    pub dormancy: Option<Arc<Dormancy>>,
    /// The slots that say something other than on the last board, if any robot can sleep through.
    news: Option<Finder>,
}

impl<M> Board<M> {
    pub fn new(
        Broadcasts {
            letters,
            senders,
            sizes,
        }: Broadcasts<M>,
        links: Option<Arc<Links>>,
        ranges: Ranges,
        propagation: Propagation,
        dormancy: Option<Arc<Dormancy>>,
    ) -> Self {
        let news = dormancy.as_ref().and_then(|dormancy| dormancy.news());
        Self {
            finder: Finder::new(&propagation.world, &senders, links, &ranges),
            news: news.map(|slots| Finder::new(&propagation.world, &slots, None, &ranges)),
            letters,
            senders,
            sizes,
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
            return Inbox::loose(&[]);
        }
        let picks = if self.propagation.can_lose() {
            self.pick_survivors(slot, scratch, counts)
        } else {
            self.finder
                .find(world, slot, self.ranges.by_slot[slot], scratch)
        };
        counts.offered += picks.len() as u64;
        counts.delivered += picks.len() as u64;
        Inbox::picked(&self.letters, picks).ranged(&self.propagation, slot)
    }

    /// The letters that arrive. Counts the others.
    fn pick_survivors<'a>(
        &self,
        slot: usize,
        picks: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> &'a [u32] {
        let range = self.ranges.by_slot[slot];
        self.finder
            .write(&self.propagation.world, slot, range, picks);
        let (offered, mut kept) = (picks.len(), 0);
        for at in 0..offered {
            let message = picks[at];
            let offer = Offer {
                sender: self.senders[message as usize] as usize,
                receiver: slot,
                range,
                repeat: 0,
                message,
                frames: frames_in(
                    self.sizes[message as usize],
                    self.propagation.network.payload,
                ),
            };
            picks[kept] = message;
            kept += usize::from(!self.propagation.drops(offer, counts));
        }
        counts.offered += (offered - kept) as u64;
        &picks[..kept]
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

    /// What this slot has put on the board.
    #[inline]
    pub fn message_of(&self, slot: usize) -> Option<&M> {
        Some(&self.letters[self.finder.number_of(slot)? as usize].message)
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

impl Ranging for Propagation {
    fn distance(&self, receiver: usize, _: usize, from: Id) -> f64 {
        let sender = self.world.slot_of(from).expect("a letter has a sender");
        self.measure(sender, receiver, 0)
    }
}
