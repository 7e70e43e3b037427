//! What becomes of each offer of a message to a receiver.

use std::sync::Arc;

use swarmlet_agents::{Id, Key};

use super::air::Damage;
use super::links::link_length;
use super::losses::{Losses, Offer};
use super::network::{Network, frames_in};
use crate::{Messages, Mode, Settings, World};

/// What the radio knows of a letter.
#[derive(Clone, Copy)]
pub(super) struct Postmark {
    pub sender: u32,
    pub from: Id,
    pub round: u32,
    /// How often the sender had acted before in that round.
    pub repeat: u32,
    /// The number of the message within its round, if it waited for the round's end.
    pub message: u32,
    pub size: u32,
    /// See [`Register::earlier`](super::archive::Register::earlier).
    pub earlier: u64,
}

/// One to whom letters are offered.
#[derive(Clone, Copy)]
pub(super) struct Listener {
    slot: usize,
    id: Id,
    range: f64,
}

impl Listener {
    #[inline]
    pub fn new(world: &World, slot: usize, range: f64) -> Self {
        let id = world.profiles()[slot].id;
        Self { slot, id, range }
    }
}

#[inline]
fn link(from: Id, to: Id) -> u64 {
    u64::from(from.number()) << 32 | u64::from(to.number())
}

/// As `Vec::retain`, but with no branch for chance to have mispredicted.
#[inline]
fn keep(entries: &mut [u32], is_kept: impl Fn(u32) -> bool) -> &mut [u32] {
    let mut kept = 0;
    for at in 0..entries.len() {
        let entry = entries[at];
        entries[kept] = entry;
        kept += usize::from(is_kept(entry));
    }
    &mut entries[..kept]
}

/// Decides which of a round's offers arrive and when, each by a hash, so in any order and on
/// any thread.
#[derive(Clone)]
pub(super) struct Propagation {
    pub network: Network,
    pub world: World,
    pub round: u32,
    sides: Option<Arc<[u32]>>,
    losses: Losses,
    can_lose: bool,
    /// Whether every frame has the same chance to survive all but the channel.
    is_plain: bool,
    /// 1 if letters wait for the end of their round, and otherwise 0.
    lag: u32,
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
            losses: settings.losses.clone(),
            can_lose: network.is_lossy(),
            is_plain: false,
            lag: u32::from(settings.schedule.mode == Mode::Sync || network.channel.is_some()),
            radio_key,
            offer_key: radio_key.with(0),
            burst_key: Key::new(seed, "burst"),
            noise: settings.sensing_noise,
            ranging_key: Key::new(seed, "ranging"),
            damage: None,
        }
    }

    pub fn open_round(&mut self, round: u32, world: &World, sides: Option<Arc<[u32]>>) {
        self.can_lose = sides.is_some() || self.network.is_lossy() || self.losses.is_active();
        let network = &self.network;
        let varies = network.burst.is_some() || network.fading.is_some();
        self.is_plain = !varies && sides.is_none() && world.links().is_none();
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

    /// Whether every offer arrives, once and without delay.
    #[inline]
    pub fn is_perfect(&self) -> bool {
        !self.can_lose && self.network.delay[1] == 0 && self.network.duplication == 0.0
    }

    /// Whether a letter that is sent now may be heard in this very round.
    #[inline]
    pub fn is_instant(&self) -> bool {
        self.lag == 0 && self.network.delay[0] == 0
    }

    #[inline]
    fn key(&self, mark: &Postmark, to: Listener) -> Key {
        let key = self.offer_key.with(link(mark.from, to.id));
        match mark.repeat {
            0 => key,
            repeat => key.with(u64::from(repeat) << 8),
        }
    }

    /// The letters that reach a listener, of those at `offers`, which are all counted.
    #[inline]
    pub fn survivors<'a>(
        &self,
        mut offers: &'a mut [u32],
        mark: impl Fn(u32) -> Postmark,
        to: Listener,
        counts: &mut Messages,
    ) -> &'a [u32] {
        let (offered, usual) = (offers.len(), 1.0 - self.network.loss);
        let survives = |mark: &Postmark, chance| self.key(mark, to).unit() < chance;
        if self.losses.is_active() {
            offers = keep(offers, |offer| {
                let mark = mark(offer);
                let offer = Offer {
                    round: mark.round,
                    from: mark.from,
                    to: to.id,
                };
                let survived = survives(&mark, self.survival(&mark, to));
                self.losses.arrives(offer, survived)
            });
        } else if !self.is_plain {
            offers = keep(offers, |offer| {
                let mark = mark(offer);
                survives(&mark, self.survival(&mark, to))
            });
        } else if usual < 1.0 {
            let payload = self.network.payload.unwrap_or(u32::MAX);
            offers = keep(offers, |offer| match mark(offer) {
                mark if mark.size <= payload => survives(&mark, usual),
                mark => survives(&mark, self.survival(&mark, to)),
            });
        }
        if let Some(damage) = &self.damage {
            offers = keep(offers, |offer| !damage.is_unsent(mark(offer).message));
            let (collided, sent) = (damage.collided_at(to.slot), offers.len());
            if !collided.is_empty() {
                let is_whole = |offer| collided.binary_search(&mark(offer).message).is_err();
                offers = keep(offers, is_whole);
                counts.collided += (sent - offers.len()) as u64;
            }
        }
        counts.offered += offered as u64;
        counts.dropped += (offered - offers.len()) as u64;
        offers
    }

    /// The chance that an offer survives all but the channel.
    fn survival(&self, mark: &Postmark, to: Listener) -> f64 {
        let sender = mark.sender as usize;
        let across = |sides: &[u32]| sides[sender] != sides[to.slot];
        if self.sides.as_deref().is_some_and(across) {
            return 0.0;
        }
        let mut survival = 1.0 - self.network.loss;
        if let Some(burst) = &self.network.burst
            && burst.is_bad(self.burst_key.with(link(mark.from, to.id)), self.round)
        {
            survival *= 1.0 - burst.loss;
        }
        if let Some(fading) = &self.network.fading
            && let Some(distance) = self.world.distance_within(to.slot, sender, to.range)
            && distance > 0.0
        {
            let share = distance / fading.at.unwrap_or(to.range);
            survival *= 1.0 - (fading.loss * share.powf(fading.exponent)).min(1.0);
        }
        if let Some(links) = self.world.links() {
            survival *= links.delivery(mark.from, to.id);
        }
        match frames_in(mark.size, self.network.payload) {
            1 => survival,
            frames => survival.powi(frames as i32),
        }
    }

    /// The distance to a sender as a receiver measures it in this round.
    #[inline]
    pub fn measure(&self, sender: usize, receiver: usize, repeat: u32) -> f64 {
        let distance = link_length(&self.world, receiver, sender);
        if self.noise == 0.0 {
            return distance;
        }
        let [from, to] = [sender, receiver].map(|slot| self.world.profiles()[slot].id);
        let moment = u64::from(self.round) << 32 | u64::from(repeat);
        let draw = self.ranging_key.with(moment).with(link(from, to)).unit();
        distance * (1.0 + self.noise * (2.0 * draw - 1.0))
    }

    /// The first round in which an offer that is not lost can be read, or its second copy.
    #[inline]
    pub fn due(&self, mark: &Postmark, to: Listener, is_copy: bool) -> u32 {
        let [least, most] = self.network.delay;
        let soonest = self.round.saturating_add(self.lag).saturating_add(least);
        if least == most {
            return soonest;
        }
        let draw = self.key(mark, to).with(2 + u64::from(is_copy)).unit();
        soonest.saturating_add((draw * (f64::from(most - least) + 1.0)) as u32)
    }

    /// Whether an offer that is not lost arrives twice.
    #[inline]
    pub fn doubles(&self, mark: &Postmark, to: Listener) -> bool {
        self.key(mark, to).with(1).unit() < self.network.duplication
    }
}
