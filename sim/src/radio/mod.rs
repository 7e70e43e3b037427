//! Carries broadcasts to the robots in range, and counts what becomes of them.

mod board;
mod dormancy;
mod finder;
mod grid;
mod links;
mod mailboxes;
mod network;

use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::{Inbox, Letter, Value};

use crate::{Messages, Mode, Settings, World};
use board::Board;
use dormancy::Dormancy;
use finder::Ranges;
use links::Links;
use mailboxes::{Mailboxes, Outgoing};
use network::Propagation;
pub use network::{Burst, Fading, Network};

/// Stored links pay off once this share of the swarm has spoken in this many rounds in a row.
const BUSY_SHARE: f64 = 0.25;
const BUSY_ROUNDS: u32 = 3;

pub(crate) struct Radio<M> {
    pub counts: Messages,
    propagation: Propagation,
    ranges: Ranges,
    /// Whether the protocol's robots can be dormant, and which of them are.
    may_sleep: bool,
    dormancy: Option<Arc<Dormancy>>,
    /// The latest rounds in which many have spoken, while the world and the ranges stayed the same.
    busy_rounds: u32,
    medium: Medium<M>,
}

enum Medium<M> {
    Shared {
        board: Option<Box<Board<M>>>,
        links: Option<Arc<Links>>,
    },
    Addressed(Mailboxes<M>),
}

/// All that the swarm hears in one synchronous round.
pub struct Inboxes<M>(Delivery<M>);

enum Delivery<M> {
    Nothing,
    Board(Box<Board<M>>),
    Sorted {
        letters: Vec<Arc<Letter<M>>>,
        starts: Vec<usize>,
    },
}

impl<M> Inboxes<M> {
    /// What a slot hears. Ask once for each present slot, as this may add to `counts`.
    #[inline]
    pub fn inbox<'a>(
        &'a self,
        slot: usize,
        scratch: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> Inbox<'a, M> {
        match &self.0 {
            Delivery::Nothing => Inbox::loose(&[]),
            Delivery::Board(board) => board.inbox(slot, scratch, counts),
            Delivery::Sorted { letters, starts } => {
                Inbox::loose(&letters[starts[slot]..starts[slot + 1]])
            }
        }
    }

    /// If this slot can sleep through the round, counts what it hears and gives what it repeats.
    #[inline]
    pub(crate) fn sleep_through(
        &self,
        slot: usize,
        scratch: &mut Vec<u32>,
        counts: &mut Messages,
    ) -> Option<Option<&M>> {
        let Delivery::Board(board) = &self.0 else {
            return None;
        };
        let heard = u64::from(board.repeats_for(slot, scratch)?);
        counts.offered += heard;
        counts.delivered += heard;
        board
            .dormancy
            .as_ref()?
            .record(slot, Some(heard as usize), false);
        Some(board.message_of(slot))
    }

    /// Notes how a slot's activation ended. `heard` is the size of its inbox if it is now dormant.
    #[inline]
    pub(crate) fn record(&self, slot: usize, heard: Option<usize>, spoke: bool, busy: bool) {
        if let Delivery::Board(board) = &self.0
            && let Some(dormancy) = &board.dormancy
        {
            let said_news = (spoke && busy) || spoke != board.message_of(slot).is_some();
            dormancy.record(slot, heard, said_news);
        }
    }
}

/// Whether a run's letters wait in mailboxes, and not on a shared board.
pub(crate) fn needs_mailboxes(settings: &Settings) -> bool {
    let network = &settings.network;
    settings.schedule.mode != Mode::Sync || network.delay[1] > 0 || network.duplication > 0.0
}

impl<M: Value> Radio<M> {
    pub fn new(world: &World, settings: &Settings, may_sleep: bool) -> Self {
        Self {
            counts: Messages::default(),
            may_sleep,
            dormancy: None,
            propagation: Propagation::new(settings.network, settings.seed, world),
            ranges: Ranges {
                by_slot: Arc::new(vec![0.0; world.len()]),
                longest: 0.0,
            },
            busy_rounds: 0,
            medium: if needs_mailboxes(settings) {
                Medium::Addressed(Mailboxes::new(world.len()))
            } else {
                Medium::Shared {
                    board: None,
                    links: None,
                }
            },
        }
    }

    /// Tells the radio where this round's letters will be sent.
    pub fn open_round(
        &mut self,
        round: u32,
        world: &World,
        world_changed: bool,
        sides: Option<Arc<[u32]>>,
    ) {
        self.propagation.open_round(round, world, sides);
        if world_changed {
            self.unsettle();
        }
    }

    fn unsettle(&mut self) {
        self.busy_rounds = 0;
        match &mut self.medium {
            Medium::Shared { links, .. } => *links = None,
            Medium::Addressed(mailboxes) => mailboxes.forget_audience(),
        }
    }

    pub fn set_range(&mut self, slot: usize, range: f64) {
        Arc::make_mut(&mut self.ranges.by_slot)[slot] = range;
        self.ranges.longest = self.ranges.longest.max(range);
        self.unsettle();
    }

    pub fn ranges(&self) -> &[f64] {
        &self.ranges.by_slot
    }

    pub fn longest_range(&self) -> f64 {
        self.ranges.longest
    }

    /// Call when anything but the robots themselves has changed what they sense, hear or hold.
    pub fn wake_everyone(&mut self) {
        self.dormancy = None;
        if let Medium::Shared {
            board: Some(board), ..
        } = &mut self.medium
        {
            board.dormancy = None;
        }
    }

    /// Drops whatever is on its way to a slot whose life has ended.
    pub fn forget(&mut self, slot: usize) {
        match &mut self.medium {
            Medium::Shared { board: None, .. } => {}
            Medium::Shared {
                board: Some(board), ..
            } => board.forget(slot, &mut self.counts),
            Medium::Addressed(mailboxes) => self.counts.dropped += mailboxes.clear(slot),
        }
    }

    /// Takes everything that is due in this synchronous round.
    pub fn deliver_all(&mut self) -> Inboxes<M> {
        Inboxes(match &mut self.medium {
            Medium::Shared { board, .. } => board.take().map_or(Delivery::Nothing, Delivery::Board),
            Medium::Addressed(mailboxes) => {
                let (mut letters, mut starts) = (Vec::new(), vec![0]);
                for slot in 0..self.propagation.world.len() {
                    mailboxes.collect(slot, self.propagation.round, &mut letters, &mut self.counts);
                    starts.push(letters.len());
                }
                Delivery::Sorted { letters, starts }
            }
        })
    }

    /// Sends a synchronous round's letters. `senders` are their slots, ascending.
    pub fn send_all(&mut self, letters: Vec<Letter<M>>, senders: Vec<u32>) {
        match &mut self.medium {
            Medium::Shared { .. } if letters.is_empty() => self.dormancy = None,
            Medium::Shared { board, links } => {
                let busy = letters.len() as f64 >= BUSY_SHARE * self.propagation.world.len() as f64;
                self.busy_rounds = if busy { self.busy_rounds + 1 } else { 0 };
                let links = (self.busy_rounds >= BUSY_ROUNDS).then(|| {
                    let find =
                        || Arc::new(Links::new(&self.propagation.world, &self.ranges.by_slot));
                    Arc::clone(links.get_or_insert_with(find))
                });
                let dormancy = (self.may_sleep && !self.propagation.can_lose()).then(|| {
                    let all_awake = || Arc::new(Dormancy::new(self.propagation.world.len()));
                    Arc::clone(self.dormancy.get_or_insert_with(all_awake))
                });
                let (ranges, propagation) = (self.ranges.clone(), self.propagation.clone());
                *board = Some(Box::new(Board::new(
                    (letters, senders),
                    links,
                    ranges,
                    propagation,
                    dormancy,
                )));
            }
            Medium::Addressed(_) => {
                for (letter, sender) in letters.into_iter().zip(senders) {
                    self.inboxes(
                        sender as usize,
                        0,
                        self.propagation.round.saturating_add(1),
                        letter,
                    );
                }
            }
        }
    }

    /// Takes what is due for one robot that is about to act alone.
    pub fn deliver(&mut self, slot: usize, inbox: &mut Vec<Arc<Letter<M>>>) {
        if let Medium::Addressed(mailboxes) = &mut self.medium {
            mailboxes.collect(slot, self.propagation.round, inbox, &mut self.counts);
        }
    }

    /// Sends the letter of a robot that acted alone.
    pub fn send(&mut self, sender: usize, repeat: u32, letter: Letter<M>) {
        self.inboxes(sender, repeat, self.propagation.round, letter);
    }

    fn inboxes(&mut self, sender: usize, repeat: u32, due: u32, letter: Letter<M>) {
        if let Medium::Addressed(mailboxes) = &mut self.medium {
            let outgoing = Outgoing {
                sender,
                repeat,
                due,
                letter,
            };
            mailboxes.inboxes(
                outgoing,
                &self.ranges.by_slot,
                &self.propagation,
                &mut self.counts,
            );
        }
    }

    /// The final counts, with whatever is still unread as in flight.
    pub fn close(mut self) -> Messages {
        let slots = 0..self.propagation.world.len();
        match &mut self.medium {
            Medium::Shared { board: None, .. } => {}
            Medium::Shared {
                board: Some(board), ..
            } => {
                let count = |(mut counts, mut picks), slot| {
                    board.inbox(slot, &mut picks, &mut counts);
                    (counts, picks)
                };
                let parts = slots.into_par_iter().fold(Default::default, count);
                for (mut part, _) in parts.collect::<Vec<(Messages, Vec<u32>)>>() {
                    part.in_flight = std::mem::take(&mut part.delivered);
                    self.counts += part;
                }
            }
            Medium::Addressed(mailboxes) => {
                self.counts.in_flight = slots.map(|slot| mailboxes.clear(slot)).sum();
            }
        }
        self.counts
    }
}
