//! What the shared channel does to one round's messages, and what it costs each radio.

use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::Key;

use super::access::{Frame, Timetable};
use super::channel::{Access, Airtime, Channel, Time, seconds};
use super::finder::{Ranges, find_links};
use super::links::Links;
use super::rows::{Block, ROWS_PER_BLOCK, Rows};
use crate::{Messages, World};

/// The messages that the channel destroyed in one round, by their numbers.
pub(super) struct Damage {
    unsent: Vec<bool>,
    /// For each slot, the messages that collided there, ascending.
    collisions: Rows,
}

impl Damage {
    #[inline]
    pub fn is_unsent(&self, message: u32) -> bool {
        self.unsent[message as usize]
    }

    /// Ascending.
    #[inline]
    pub fn collided_at(&self, receiver: usize) -> &[u32] {
        self.collisions.of(receiver)
    }
}

/// A [`Channel`] during a run.
pub(super) struct Air {
    channel: Channel,
    payload: Option<u32>,
    key: Key,
    /// Whose frames each slot's radio notices, while nothing moves.
    earshot: Option<Links>,
    /// By slot.
    pub airtimes: Vec<Airtime>,
    /// For each round, the mean share of it in which a radio found the air busy.
    pub loads: Vec<f64>,
}

impl Air {
    pub fn new(channel: Channel, payload: Option<u32>, seed: u64, slots: usize) -> Self {
        Self {
            channel,
            payload,
            key: Key::new(seed, "air"),
            earshot: None,
            airtimes: vec![Airtime::default(); slots],
            loads: Vec::new(),
        }
    }

    /// Call when the world or a listening range has changed.
    pub fn forget_earshot(&mut self) {
        self.earshot = None;
    }

    /// Plays the next round. A message is a sender's slot and a size, and the slots ascend.
    /// `reach` says from how far each slot notices a frame.
    pub fn play(
        &mut self,
        messages: (&[u32], &[u32]),
        world: &World,
        reach: impl FnOnce() -> Ranges,
        counts: &mut Messages,
    ) -> Arc<Damage> {
        let earshot = &*self
            .earshot
            .get_or_insert_with(|| find_links(world, &reach()));
        let (channel, key) = (&self.channel, self.key.with(self.loads.len() as u64 + 1));
        let table = Timetable::new((channel, self.payload), messages, world, earshot, key);
        counts.frames += table.frames_sent();
        counts.unsent += table.unsent.iter().filter(|&&unsent| unsent).count() as u64;

        let listen = |(number, airtimes): (usize, &mut [Airtime])| {
            let (mut frames, mut all_busy) = (Vec::new(), 0.0);
            let collisions = Block::new(number, airtimes, |slot, airtime, collided| {
                if !world.present()[slot] {
                    return;
                }
                let (own, start) = (table.sent_by(slot), collided.len());
                frames.clear();
                frames.extend(own);
                for &other in earshot.heard_by(slot) {
                    for &frame in table.sent_by(other as usize) {
                        frames.push(frame);
                    }
                }
                let busy = sweep(&mut frames, |frame| {
                    if channel.access != Access::Ideal {
                        collided.push(frame.message);
                    }
                });
                collided[start..].sort_unstable();
                let sending: Time = own.iter().map(|frame| frame.end - frame.start).sum();
                airtime.sending += seconds(sending);
                airtime.receiving += seconds(busy - sending);
                airtime.idle += (channel.round - seconds(busy)).max(0.0);
                all_busy += seconds(busy);
            });
            (collisions, all_busy)
        };
        let blocks = self.airtimes.par_chunks_mut(ROWS_PER_BLOCK).enumerate();
        let (collisions, busy): (_, Vec<f64>) = blocks.map(listen).unzip();
        let radios = world.present_slots().count().max(1) as f64;
        self.loads
            .push(busy.iter().sum::<f64>() / radios / channel.round);
        Arc::new(Damage {
            unsent: table.unsent,
            collisions: Rows(collisions),
        })
    }
}

/// Visits each frame that overlaps another, and returns the time that the frames cover.
///
/// A radio's own frames are among them, which makes it deaf while it sends.
fn sweep(frames: &mut [Frame], mut overlaps: impl FnMut(&Frame)) -> Time {
    frames.sort_unstable_by_key(|frame| frame.start);
    let (mut covered, mut busy_until) = (0, 0);
    for (place, frame) in frames.iter().enumerate() {
        let next = frames.get(place + 1);
        if frame.start < busy_until || next.is_some_and(|next| next.start < frame.end) {
            overlaps(frame);
        }
        covered += frame.end.saturating_sub(frame.start.max(busy_until));
        busy_until = busy_until.max(frame.end);
    }
    covered
}
