//! Carries broadcasts to the robots in range, and counts what becomes of them.

mod access;
mod air;
mod board;
mod channel;
mod dormancy;
mod finder;
mod grid;
mod inboxes;
mod links;
mod mailboxes;
mod network;
mod propagation;

use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::{Letter, Value};

use crate::{Messages, Mode, Settings, World};
use air::Air;
use board::Board;
pub use channel::{Access, Airtime, Channel};
use dormancy::Dormancy;
use finder::Ranges;
use inboxes::Delivery;
pub use inboxes::Inboxes;
use links::Links;
pub(crate) use links::visit_heard;
pub use mailboxes::Mail;
use mailboxes::{Mailboxes, Outgoing};
use network::frames_in;
pub use network::{Burst, Fading, Network};
use propagation::Propagation;

/// Stored links pay off once this share of the swarm has spoken in this many rounds in a row.
const BUSY_SHARE: f64 = 0.25;
const BUSY_ROUNDS: u32 = 3;

/// Letters as they leave, with the slot that sent each and its encoded size.
pub(crate) struct Broadcasts<M> {
    pub letters: Vec<Letter<M>>,
    pub senders: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl<M> Broadcasts<M> {
    pub fn with_room(letters: usize) -> Self {
        Self {
            letters: Vec::with_capacity(letters),
            senders: Vec::with_capacity(letters),
            sizes: Vec::with_capacity(letters),
        }
    }

    pub fn extend(&mut self, more: Self) {
        self.letters.extend(more.letters);
        self.senders.extend(more.senders);
        self.sizes.extend(more.sizes);
    }

    /// In the order of the senders. One sender's stay in theirs.
    fn sorted(self) -> Self {
        if self.senders.is_sorted() {
            return self;
        }
        let mut all: Vec<_> = self
            .senders
            .into_iter()
            .zip(self.sizes.into_iter().zip(self.letters))
            .collect();
        all.sort_by_key(|&(sender, _)| sender);
        let (senders, (sizes, letters)) = all.into_iter().unzip();
        Self {
            letters,
            senders,
            sizes,
        }
    }
}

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
    air: Option<Air>,
}

enum Medium<M> {
    Shared {
        board: Option<Box<Board<M>>>,
        links: Option<Arc<Links>>,
    },
    Addressed(Mailboxes<M>),
}

/// Whether a run's letters wait in mailboxes, and not on a shared board.
pub(crate) fn needs_mailboxes(settings: &Settings) -> bool {
    let network = &settings.network;
    settings.schedule.mode != Mode::Sync || network.delay[1] > 0 || network.duplication > 0.0
}

impl<M: Value> Radio<M> {
    pub fn new(world: &World, settings: &Settings, may_sleep: bool) -> Self {
        let network = &settings.network;
        Self {
            counts: Messages::default(),
            may_sleep,
            dormancy: None,
            propagation: Propagation::new(settings, world),
            air: network
                .channel
                .map(|channel| Air::new(channel, network.payload, settings.seed, world.len())),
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
        self.air.iter_mut().for_each(Air::forget_earshot);
        match &mut self.medium {
            Medium::Shared { links, .. } => *links = None,
            Medium::Addressed(mailboxes) => mailboxes.forget_audience(),
        }
    }

    /// No robot listens farther than frames carry.
    pub fn set_range(&mut self, slot: usize, wanted: f64) {
        let range = self
            .propagation
            .network
            .range
            .map_or(wanted, |limit| wanted.min(limit));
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
                let (mut mail, mut starts) = (Mail::default(), vec![0]);
                for slot in 0..self.propagation.world.len() {
                    mailboxes.collect(slot, self.propagation.round, &mut mail, &mut self.counts);
                    starts.push(mail.letters.len());
                }
                Delivery::Sorted { mail, starts }
            }
        })
    }

    /// Sends the letters that wait for the end of a round. It is called once in each.
    pub fn send_all(&mut self, broadcasts: Broadcasts<M>) {
        let broadcasts = broadcasts.sorted();
        self.put_on_air(&broadcasts);
        let Medium::Shared { board, links } = &mut self.medium else {
            return self.post_all(broadcasts);
        };
        if broadcasts.letters.is_empty() {
            self.dormancy = None;
            return;
        }
        let world = &self.propagation.world;
        let busy = broadcasts.letters.len() as f64 >= BUSY_SHARE * world.len() as f64;
        self.busy_rounds = if busy { self.busy_rounds + 1 } else { 0 };
        let links = (self.busy_rounds >= BUSY_ROUNDS || world.links().is_some()).then(|| {
            let find = || Arc::new(Links::new(world, &self.ranges.by_slot));
            Arc::clone(links.get_or_insert_with(find))
        });
        let dormancy = (self.may_sleep && self.propagation.is_steady()).then(|| {
            let all_awake = || Arc::new(Dormancy::new(world.len()));
            Arc::clone(self.dormancy.get_or_insert_with(all_awake))
        });
        let (ranges, propagation) = (self.ranges.clone(), self.propagation.clone());
        *board = Some(Box::new(Board::new(
            broadcasts,
            links,
            ranges,
            propagation,
            dormancy,
        )));
    }

    fn put_on_air(&mut self, Broadcasts { senders, sizes, .. }: &Broadcasts<M>) {
        let Some(air) = &mut self.air else {
            return self.count_frames(sizes);
        };
        let (world, network) = (&self.propagation.world, &self.propagation.network);
        // A frame disturbs a radio whether or not its protocol would have listened.
        let interference = network.channel.and_then(|channel| channel.interference);
        let reach = || match interference
            .or(network.range)
            .or(world.links().map(|_| f64::INFINITY))
        {
            Some(reach) => vec![reach; world.len()],
            None => self.ranges.by_slot.to_vec(),
        };
        self.propagation.damage = Some(air.play((senders, sizes), world, reach, &mut self.counts));
    }

    fn count_frames(&mut self, sizes: &[u32]) {
        self.counts.frames += match self.propagation.network.payload {
            None => sizes.len() as u64,
            payload => sizes
                .iter()
                .map(|&size| u64::from(frames_in(size, payload)))
                .sum(),
        };
    }

    fn post_all(
        &mut self,
        Broadcasts {
            letters,
            senders,
            sizes,
        }: Broadcasts<M>,
    ) {
        let (due, mut repeat) = (self.propagation.round.saturating_add(1), 0);
        for (number, letter) in letters.into_iter().enumerate() {
            let is_further = number > 0 && senders[number - 1] == senders[number];
            repeat = if is_further { repeat + 1 } else { 0 };
            let (sender, size) = (senders[number] as usize, sizes[number]);
            self.post(Outgoing {
                sender,
                repeat,
                due,
                message: number as u32,
                size,
                letter,
            });
        }
    }

    /// Replaces `mail` with what is due for one robot that is about to act alone.
    pub fn deliver(&mut self, slot: usize, mail: &mut Mail<M>) {
        mail.clear();
        if let Medium::Addressed(mailboxes) = &mut self.medium {
            mailboxes.collect(slot, self.propagation.round, mail, &mut self.counts);
        }
    }

    /// Sends the letter of a robot that acted alone, if there is one in `broadcasts`. On a channel
    /// it stays there until the round ends, since it must share the air with those yet to come.
    pub fn send(&mut self, broadcasts: &mut Broadcasts<M>, repeat: u32) {
        if self.air.is_none()
            && let Some(letter) = broadcasts.letters.pop()
            && let Some((sender, size)) = broadcasts.senders.pop().zip(broadcasts.sizes.pop())
        {
            self.count_frames(&[size]);
            let (sender, due) = (sender as usize, self.propagation.round);
            self.post(Outgoing {
                sender,
                repeat,
                due,
                message: 0,
                size,
                letter,
            });
        }
    }

    fn post(&mut self, outgoing: Outgoing<M>) {
        if let Medium::Addressed(mailboxes) = &mut self.medium {
            mailboxes.post(
                outgoing,
                &self.ranges.by_slot,
                &self.propagation,
                &mut self.counts,
            );
        }
    }

    /// Each slot's airtime and each round's load. Both are empty without a channel.
    pub fn take_usage(&mut self) -> (Vec<Airtime>, Vec<f64>) {
        self.air
            .take()
            .map(|air| (air.airtimes, air.loads))
            .unwrap_or_default()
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
