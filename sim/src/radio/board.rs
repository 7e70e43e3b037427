//! One synchronous round's broadcasts, stored once. Each receiver picks out those that it hears.

use std::sync::Arc;

use swarmlet_agents::{Inbox, Letter, range_limit};

use super::links::Links;
use super::network::{Fates, Offer};
use crate::Messages;
use crate::world::KdTree;

const SILENT: u32 = u32::MAX;

pub(super) struct Board<M> {
    letters: Vec<Letter<M>>,
    /// The slot that sent each letter, ascending.
    senders: Vec<u32>,
    lookup: Lookup,
    ranges: Arc<Vec<f64>>,
    fates: Fates,
    /// Slots whose life ended after the letters were sent; empty if there are none.
    deaf: Vec<bool>,
}

/// How a receiver finds the letters in its range.
enum Lookup {
    /// Every slot has sent one, so a letter's number is its slot.
    Everyone(Arc<Links>),
    /// With each slot's letter, or `SILENT`.
    Linked(Arc<Links>, Vec<u32>),
    /// The letters, by where they were sent.
    Tree(KdTree),
    /// Each slot's letter, or `SILENT`.
    Graph(Vec<u32>),
}

impl<M> Board<M> {
    pub fn new(
        letters: Vec<Letter<M>>,
        senders: Vec<u32>,
        links: Option<Arc<Links>>,
        ranges: Arc<Vec<f64>>,
        fates: Fates,
    ) -> Self {
        let letter_by_slot = || {
            let mut numbers = vec![SILENT; ranges.len()];
            (senders.iter().zip(0..)).for_each(|(&slot, number)| numbers[slot as usize] = number);
            numbers
        };
        let lookup = match (links, fates.world.points()) {
            (Some(links), _) if senders.len() == ranges.len() => Lookup::Everyone(links),
            (Some(links), _) => Lookup::Linked(links, letter_by_slot()),
            (None, Some(points)) => {
                let places = senders.iter().map(|&slot| points[slot as usize]);
                Lookup::Tree(KdTree::new(places.zip(0..).collect()))
            }
            (None, None) => Lookup::Graph(letter_by_slot()),
        };
        Self {
            letters,
            senders,
            lookup,
            ranges,
            fates,
            deaf: Vec::new(),
        }
    }

    /// What this slot hears. Counts the offers to it.
    #[inline]
    pub fn inbox<'a>(
        &'a self,
        slot: usize,
        picks: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> Inbox<'a, M> {
        if self.deaf.get(slot) == Some(&true) {
            return Inbox::loose(&[]);
        }
        let picks = match &self.lookup {
            Lookup::Everyone(links) if !self.fates.can_lose() => links.heard_by(slot),
            _ => {
                let lost = self.pick(slot, picks);
                counts.offered += lost;
                counts.dropped += lost;
                picks
            }
        };
        counts.offered += picks.len() as u64;
        counts.delivered += picks.len() as u64;
        Inbox::picked(&self.letters, picks)
    }

    /// Fills `picks` with the letters that arrive, and returns how many more were lost.
    fn pick(&self, slot: usize, picks: &mut Vec<u32>) -> u64 {
        picks.clear();
        let (world, range) = (&self.fates.world, self.ranges[slot]);
        if !world.present()[slot] {
            return 0;
        }
        match &self.lookup {
            Lookup::Everyone(links) => picks.extend(links.heard_by(slot)),
            Lookup::Linked(links, numbers) => {
                let heard = links.heard_by(slot).iter();
                picks.extend(heard.map(|&other| numbers[other as usize]));
                picks.retain(|&number| number != SILENT);
            }
            Lookup::Tree(tree) => {
                let place = &world.points().unwrap_or_default()[slot];
                tree.visit_within(place, range_limit(range), |number, _| {
                    if self.senders[number as usize] as usize != slot {
                        picks.push(number);
                    }
                });
            }
            Lookup::Graph(numbers) => {
                world.visit_within(slot, range, |other, _| picks.push(numbers[other]));
                picks.retain(|&number| number != SILENT);
            }
        }
        let offered = picks.len();
        if self.fates.can_lose() {
            picks.retain(|&number| {
                !self.fates.loses(Offer {
                    sender: self.senders[number as usize] as usize,
                    receiver: slot,
                    range,
                    repeat: 0,
                })
            });
        }
        (offered - picks.len()) as u64
    }

    /// Drops what was addressed to this slot.
    pub fn forget(&mut self, slot: usize, counts: &mut Messages) {
        let mut unread = Messages::default();
        self.inbox(slot, &mut Vec::new(), &mut unread);
        counts.offered += unread.offered;
        counts.dropped += unread.offered;
        self.deaf.resize(self.ranges.len(), false);
        self.deaf[slot] = true;
    }
}
