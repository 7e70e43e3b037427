//! Carries broadcasts to the robots in range, and counts what becomes of them.

mod access;
mod air;
mod archive;
mod audience;
mod board;
mod broadcasts;
mod channel;
mod dormancy;
mod finder;
mod grid;
mod inboxes;
mod links;
mod losses;
mod mailboxes;
mod network;
mod outboxes;
mod post;
mod propagation;
mod rows;

use std::hint::black_box;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::Value;

use crate::{Messages, Mode, Settings, World};
use air::Air;
use board::Board;
pub(crate) use broadcasts::Broadcasts;
pub use channel::{Access, Airtime, Channel};
use dormancy::Dormancy;
use finder::Ranges;
use inboxes::Delivery;
pub use inboxes::Inboxes;
pub(crate) use inboxes::Mail;
pub use links::link_length;
pub(crate) use links::visit_heard;
use links::{Links, may_hear};
pub use losses::{Losses, Offer};
use network::frames_in;
pub use network::{Burst, Fading, Network};
use post::Post;
use propagation::{Postmark, Propagation};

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
    air: Option<Air>,
}

enum Medium<M> {
    Shared {
        board: Option<Box<Board<M>>>,
        links: Option<Arc<Links>>,
    },
    Addressed(Box<Post<M>>),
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
            ranges: Ranges::new(vec![0.0; world.len()]),
            busy_rounds: 0,
            medium: if needs_mailboxes(settings) {
                Medium::Addressed(Box::new(Post::new(world.len())))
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
        if world_changed {
            self.unsettle();
        }
        self.propagation.open_round(round, world, sides);
        if let Medium::Addressed(post) = &mut self.medium {
            post.open_round(&self.propagation, &mut self.counts);
        }
    }

    fn unsettle(&mut self) {
        self.busy_rounds = 0;
        self.air.iter_mut().for_each(Air::forget_earshot);
        match &mut self.medium {
            Medium::Shared { links, .. } => *links = None,
            Medium::Addressed(post) => post.unsettle(&mut self.counts),
        }
    }

    /// No robot listens farther than frames carry.
    pub fn set_range(&mut self, slot: usize, wanted: f64) {
        self.unsettle();
        let limit = self.propagation.network.range;
        let range = limit.map_or(wanted, |limit| wanted.min(limit));
        Arc::make_mut(&mut self.ranges.by_slot)[slot] = range;
        self.ranges.longest = self.ranges.longest.max(range);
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
            Medium::Addressed(post) => {
                let unread = post.clear(slot..slot + 1, &mut self.counts);
                self.counts.dropped += unread;
            }
        }
    }

    /// Takes everything that is due in this synchronous round.
    pub fn deliver_all(&mut self) -> Inboxes<M> {
        Inboxes(match &mut self.medium {
            Medium::Shared { board, .. } => board.take().map_or(Delivery::Nothing, Delivery::Board),
            Medium::Addressed(post) => post.deliver_all(self.propagation.round, &mut self.counts),
        })
    }

    /// Sends the letters that wait for the end of a round. It is called once in each.
    pub fn send_all(&mut self, broadcasts: Broadcasts<M>) {
        let broadcasts = broadcasts.sorted();
        self.put_on_air(&broadcasts);
        let (board, links) = match &mut self.medium {
            Medium::Shared { board, links } => (board, links),
            Medium::Addressed(post) => {
                let radio = (&self.propagation, &self.ranges);
                return post.send_all(broadcasts, radio, &mut self.counts);
            }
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
            Some(reach) => Ranges::new(vec![reach; world.len()]),
            None => self.ranges.clone(),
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

    /// Whether a letter that one slot sends now may be heard by another in this very round.
    #[inline]
    pub fn reaches_at_once(&self, sender: usize, receiver: usize) -> bool {
        let (world, range) = (&self.propagation.world, self.ranges.by_slot[receiver]);
        self.propagation.is_instant() && may_hear(world, receiver, range, sender)
    }

    /// Makes it quicker to [`deliver`](Self::deliver) to these slots, and to tell whom they reach.
    #[inline]
    pub fn warm(&self, slots: &[u32]) {
        if let Medium::Addressed(post) = &self.medium {
            post.mailboxes.warm(slots);
        }
        let (points, ranges) = (self.propagation.world.points(), self.ranges());
        for slot in slots.iter().map(|&slot| slot as usize) {
            black_box((points.map(|points| points[slot]), ranges[slot]));
        }
    }

    /// Adds what is due for a robot that is about to take its turn, and says which part that is.
    #[inline]
    pub fn deliver(&mut self, slot: usize, mail: &mut Mail<M>) -> Range<usize> {
        let start = mail.places.len();
        if let Medium::Addressed(post) = &mut self.medium {
            post.deliver(slot, self.propagation.round, mail, &mut self.counts);
        }
        start..mail.places.len()
    }

    /// Sends the letter of a robot that took its turn, if there is one in `broadcasts`. On a channel
    /// it stays there until the round ends, since it must share the air with those yet to come.
    #[inline]
    pub fn send(&mut self, broadcasts: &mut Broadcasts<M>, repeat: u32) {
        if self.air.is_some() || broadcasts.letters.is_empty() {
            return;
        }
        self.count_frames(&broadcasts.sizes);
        let mark = Postmark {
            repeat,
            ..broadcasts.postmark(0, self.propagation.round)
        };
        if let Medium::Addressed(post) = &mut self.medium
            && let Some(letter) = broadcasts.letters.pop()
        {
            let radio = (&self.propagation, &self.ranges);
            post.send(letter, mark, radio, &mut self.counts);
        }
        broadcasts.senders.clear();
        broadcasts.sizes.clear();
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
            Medium::Addressed(post) => self.counts.in_flight = post.clear(slots, &mut self.counts),
        }
        self.counts
    }
}
