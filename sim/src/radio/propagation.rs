//! What becomes of each offer of a message to a receiver.

use std::sync::Arc;

use swarmlet_agents::Key;

use super::air::Damage;
use super::links::link_length;
use super::network::Network;
use crate::{Messages, Settings, World};

/// One broadcast on its way to one receiver.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub sender: usize,
    pub receiver: usize,
    /// The receiver's listening range.
    pub range: f64,
    /// How often the sender had acted before in this round.
    pub repeat: u32,
    /// The number of the message within its round.
    pub message: u32,
    pub frames: u32,
}

/// Decides which of a round's offers arrive and when, each by a hash, so in any order and on
/// any thread.
#[derive(Clone)]
pub(super) struct Propagation {
    pub network: Network,
    pub world: World,
    pub round: u32,
    sides: Option<Arc<[u32]>>,
    can_lose: bool,
    radio_key: Key,
    /// This round's branch of `radio_key`.
    offer_key: Key,
    burst_key: Key,
    noise: f64,
    ranging_key: Key,
    /// What the channel did to this round's messages.
    pub damage: Option<Arc<Damage>>,
}

impl Propagation {
    /// As it is before the first round.
    pub fn new(settings: &Settings, world: &World) -> Self {
        let (network, seed) = (settings.network, settings.seed);
        let radio_key = Key::new(seed, "radio");
        Self {
            network,
            world: world.clone(),
            round: 0,
            sides: None,
            can_lose: network.is_lossy(),
            radio_key,
            offer_key: radio_key.with(0),
            burst_key: Key::new(seed, "burst"),
            noise: settings.sensing_noise,
            ranging_key: Key::new(seed, "ranging"),
            damage: None,
        }
    }

    pub fn open_round(&mut self, round: u32, world: &World, sides: Option<Arc<[u32]>>) {
        self.can_lose = sides.is_some() || self.network.is_lossy();
        self.offer_key = self.radio_key.with(round.into());
        (self.round, self.world, self.sides) = (round, world.clone(), sides);
    }

    #[inline]
    pub fn can_lose(&self) -> bool {
        self.can_lose
    }

    /// Whether the same letters always arrive with the same distances.
    pub fn is_steady(&self) -> bool {
        !self.can_lose && self.noise == 0.0
    }

    #[inline]
    fn link(&self, sender: usize, receiver: usize) -> u64 {
        let number = |slot: usize| u64::from(self.world.profiles()[slot].id.number());
        number(sender) << 32 | number(receiver)
    }

    #[inline]
    fn key(&self, offer: Offer) -> Key {
        let key = self.offer_key.with(self.link(offer.sender, offer.receiver));
        match offer.repeat {
            0 => key,
            repeat => key.with(u64::from(repeat) << 8),
        }
    }

    /// Whether an offer is lost, in which case it is counted.
    #[inline]
    pub fn drops(&self, offer: Offer, counts: &mut Messages) -> bool {
        let mut is_lost = self.loses(offer);
        if !is_lost && let Some(damage) = &self.damage {
            let is_unsent = damage.is_unsent(offer.message);
            let collides = !is_unsent && damage.collides(offer.message, offer.receiver);
            counts.collided += u64::from(collides);
            is_lost = is_unsent || collides;
        }
        counts.dropped += u64::from(is_lost);
        is_lost
    }

    #[inline]
    fn loses(&self, offer: Offer) -> bool {
        let across = |sides: &[u32]| sides[offer.sender] != sides[offer.receiver];
        if self.sides.as_deref().is_some_and(across) {
            return true;
        }
        let mut survival = 1.0 - self.network.loss;
        if let Some(burst) = &self.network.burst
            && burst.is_bad(
                self.burst_key.with(self.link(offer.sender, offer.receiver)),
                self.round,
            )
        {
            survival *= 1.0 - burst.loss;
        }
        if let Some(fading) = &self.network.fading
            && let Some(distance) =
                self.world
                    .distance_within(offer.receiver, offer.sender, offer.range)
            && distance > 0.0
        {
            let share = distance / fading.at.unwrap_or(offer.range);
            survival *= 1.0 - (fading.loss * share.powf(fading.exponent)).min(1.0);
        }
        if let Some(links) = self.world.links() {
            let id = |slot: usize| self.world.profiles()[slot].id;
            survival *= links.delivery(id(offer.sender), id(offer.receiver));
        }
        if offer.frames > 1 {
            survival = survival.powi(offer.frames as i32);
        }
        survival < 1.0 && self.key(offer).unit() >= survival
    }

    /// The distance to a sender as a receiver measures it in this round.
    #[inline]
    pub fn measure(&self, sender: usize, receiver: usize, repeat: u32) -> f64 {
        let distance = link_length(&self.world, receiver, sender);
        if self.noise == 0.0 {
            return distance;
        }
        let key = self
            .ranging_key
            .with(u64::from(self.round) << 32 | u64::from(repeat));
        distance * (1.0 + self.noise * (2.0 * key.with(self.link(sender, receiver)).unit() - 1.0))
    }

    /// The delay of an offer that is not lost, and that of its second copy.
    pub fn delays(&self, offer: Offer) -> (u32, Option<u32>) {
        let [least, most] = self.network.delay;
        if least == most && self.network.duplication == 0.0 {
            return (least, None);
        }
        let key = self.key(offer);
        let delay = |draw| least + (key.with(draw).unit() * (f64::from(most - least) + 1.0)) as u32;
        let doubled = key.with(1).unit() < self.network.duplication;
        (delay(2), doubled.then(|| delay(3)))
    }
}
