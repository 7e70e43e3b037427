//! A node's radio: it turns datagrams into letters with distances, and messages into datagrams.

use std::collections::{BTreeMap, VecDeque};

use swarmlet_sim::engine::link_length;
use swarmlet_sim::world::{ground_distance, squared_distance};
use swarmlet_sim::{Id, Point, World, in_range};
use tracing::warn;

use super::frame::{Frame, LONGEST_MESSAGE, Seal};
use super::freshness::Freshness;
use super::{Counts, Dropped, Link};
use crate::wire::{EncodedLetter, Payload};

/// The letters of one sender that wait for the next round, which bounds the inbox.
const MOST_LETTERS_EACH: usize = 4;
/// After so many datagrams the robot gets its turn, however many more are waiting.
const MOST_AT_ONCE: usize = 4096;

/// Where a robot is, and how far it hears.
pub struct Listener<'a> {
    pub world: &'a World,
    pub slot: usize,
    /// The farthest that it ever does.
    pub reach: f64,
    /// How far it does now.
    pub range: f64,
}

impl Listener<'_> {
    /// Zero on a graph.
    fn position(&self) -> Point {
        self.world.points().map_or([0.0; 3], |all| all[self.slot])
    }

    /// `None` if the scenario's measured links have none from this sender.
    fn distance_to(&self, sender: usize, position: &Point) -> Option<f64> {
        let (world, id) = (self.world, |slot: usize| self.world.profiles()[slot].id);
        let links = world.links();
        if links.is_some_and(|links| links.delivery(id(sender), id(self.slot)) == 0.0) {
            return None;
        }
        Some(match world.points() {
            None => link_length(world, self.slot, sender),
            Some(_) if world.is_globe() => ground_distance(&self.position(), position),
            Some(_) => squared_distance(&self.position(), position).sqrt(),
        })
    }
}

pub struct Radio {
    pub counts: Counts,
    link: Link,
    seal: Seal,
    freshness: Freshness,
    /// Each sender's messages with their distances, oldest first.
    inbox: BTreeMap<Id, VecDeque<(Payload, f64)>>,
    has_met_namesake: bool,
}

impl Radio {
    pub fn new(link: Link, swarm: &str, me: Id, life: u64) -> Self {
        Self {
            counts: Counts::default(),
            seal: Seal::new(swarm, link.token.as_ref()),
            link,
            freshness: Freshness::new(me, life),
            inbox: BTreeMap::new(),
            has_met_namesake: false,
        }
    }

    /// Takes in the datagrams that are waiting, and says whether that was all of them.
    pub fn receive(&mut self, listener: &Listener<'_>, buffer: &mut [u8]) -> crate::Result<bool> {
        for _ in 0..MOST_AT_ONCE {
            let Some((length, source)) = self.link.receive(buffer)? else {
                return Ok(true);
            };
            let frame = self.seal.open(&buffer[..length]);
            if let Err(cause) = frame.and_then(|frame| self.take_in(&frame, listener))
                && self.counts.note(cause)
                && let Some(warning) = cause.warning()
            {
                warn!("a frame from {source} {warning}; further ones are only counted");
            }
        }
        Ok(false)
    }

    fn take_in(&mut self, frame: &Frame<'_>, listener: &Listener<'_>) -> Result<(), Dropped> {
        if self.freshness.is_own(&frame.stamp) {
            return Ok(());
        }
        let from = frame.stamp.sender;
        let sender = listener.world.slot_of(from).ok_or(Dropped::Foreign)?;
        if sender == listener.slot {
            if !std::mem::replace(&mut self.has_met_namesake, true) {
                warn!("another node has this robot's id, or an earlier run of it is replayed");
            }
            return Err(Dropped::Unconfirmed);
        }
        // Even a sender that is out of range gets its answers, since it may listen farther.
        let admitted = self.freshness.admit(frame);
        let distance = listener.distance_to(sender, &frame.position);
        let within = |range| distance.filter(|&distance| in_range(distance, range));
        if admitted == Err(Dropped::Unconfirmed) {
            within(listener.reach).ok_or(Dropped::OutOfRange)?;
            self.freshness.ask(from);
        }
        admitted?;
        let distance = within(listener.range).ok_or(Dropped::OutOfRange)?;
        let Some(message) = frame.message else {
            self.counts.idle += 1;
            return Ok(());
        };
        let letters = self.inbox.entry(from).or_default();
        letters.push_back((Payload(message.into()), distance));
        if letters.len() > MOST_LETTERS_EACH {
            letters.pop_front();
            return Err(Dropped::Surplus);
        }
        Ok(())
    }

    /// The letters that are waiting.
    pub fn unread(&self) -> u64 {
        self.inbox.values().map(|some| some.len() as u64).sum()
    }

    /// Empties the inbox into letters and their distances.
    pub fn take_letters(&mut self) -> (Vec<EncodedLetter>, Vec<f64>) {
        let (mut letters, mut distances) = (Vec::new(), Vec::new());
        for (from, waiting) in std::mem::take(&mut self.inbox) {
            for (message, distance) in waiting {
                letters.push(EncodedLetter { from, message });
                distances.push(distance);
            }
        }
        (letters, distances)
    }

    /// Sends the round's frame. What cannot be sent is lost, as on any radio.
    pub fn send(&mut self, listener: &Listener<'_>, mut message: Option<&[u8]>) {
        let mut give_up = |cause: String| {
            self.counts.unsent += 1;
            if self.counts.unsent == 1 {
                warn!("cannot send {cause}; further failures are only counted");
            }
        };
        if let Some(long) = message.take_if(|message| message.len() > LONGEST_MESSAGE) {
            let length = long.len();
            give_up(format!(
                "{length} bytes, as a frame holds {LONGEST_MESSAGE}"
            ));
        }
        if let Some(frame) = self.freshness.frame(listener.position(), message) {
            let refused = |target, cause| give_up(format!("to {target}: {cause}"));
            self.link.send(&self.seal.close(&frame), refused);
            self.counts.sent += 1;
        }
    }
}
