//! How unreliable the radio is, and what becomes of each offer.

use std::sync::Arc;

use swarmlet_agents::Timing;
use swarmlet_agents::random::Key;

use crate::World;

/// The radio's faults. The default has none. Every cause of loss acts independently.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The chance that a receiver misses a broadcast.
    pub loss: f64,
    /// The least and the most extra rounds that an offer takes.
    pub delay: [u32; 2],
    /// The chance that a second copy arrives, with a delay of its own.
    pub duplication: f64,
    /// Loss in bursts.
    pub burst: Option<Burst>,
    /// Loss that rises with distance.
    pub fading: Option<Fading>,
}

/// The Gilbert-Elliott model: each directed link is good or bad, and may switch each round.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// The chance that a good link turns bad.
    pub enter: f64,
    /// The chance that a bad link turns good.
    pub leave: f64,
    /// The loss on a bad link.
    pub loss: f64,
}

/// A loss of `loss × (distance / at) ^ exponent`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fading {
    /// The loss at the distance `at`.
    pub loss: f64,
    /// The reference distance; the receiver's listening range if `None`.
    pub at: Option<f64>,
    /// How steeply the loss rises.
    pub exponent: f64,
}

impl Burst {
    /// Bursts with these chances.
    pub fn new(enter: f64, leave: f64, loss: f64) -> Self {
        Self { enter, leave, loss }
    }

    /// Needs no state: it looks back to the last draw that fixed the link whatever it was before.
    fn is_bad(&self, link: Key, round: u32) -> bool {
        let stay = 1.0 - self.leave;
        let mut flipped = false;
        for earlier in (1..=round).rev() {
            let draw = link.with(earlier.into()).unit();
            match (draw < self.enter, draw < stay) {
                (from_good, from_bad) if from_good == from_bad => return from_bad != flipped,
                (from_good, _) => flipped ^= from_good,
            }
        }
        (link.with(0).unit() * (self.enter + self.leave) < self.enter) != flipped
    }
}

impl Fading {
    /// Fading of this shape.
    pub fn new(loss: f64, at: Option<f64>, exponent: f64) -> Self {
        Self { loss, at, exponent }
    }
}

impl Network {
    /// Whether any offer can be lost.
    pub fn is_lossy(&self) -> bool {
        self.loss > 0.0 || self.burst.is_some() || self.fading.is_some()
    }

    /// Timeouts that suit this radio: a neighbour that speaks every round is forgotten by mistake
    /// about once in 10¹⁰ rounds. The lease is at most 500 rounds plus the delay.
    pub fn timing(&self) -> Timing {
        let faded = self.fading.map_or(0.0, |fading| fading.loss);
        let steady = 1.0 - (1.0 - self.loss) * (1.0 - faded);
        // The chance that a silence lasts one more round: the larger eigenvalue of the chain.
        let silence = self.burst.map_or(steady, |burst| {
            let bad = 1.0 - (1.0 - steady) * (1.0 - burst.loss);
            let (in_good, in_bad) = (steady * (1.0 - burst.enter), bad * (1.0 - burst.leave));
            let across = steady * bad * burst.enter * burst.leave;
            (in_good + in_bad) / 2.0 + (((in_good - in_bad) / 2.0).powi(2) + across).sqrt()
        });
        let unlucky = (-10.0 / silence.min(0.999).log10()).ceil().min(500.0) as u32;
        let (perfect, delay) = (Timing::default(), self.delay[1]);
        Timing::new(
            perfect.retry.saturating_add(delay),
            perfect.lease.max(unlucky + 1).saturating_add(delay),
        )
    }
}

/// One broadcast on its way to one receiver.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub sender: usize,
    pub receiver: usize,
    /// The receiver's listening range.
    pub range: f64,
    /// How often the sender had acted before in this round.
    pub repeat: u32,
}

/// Decides which of a round's offers arrive and when, each by a hash, so in any order and on
/// any thread.
#[derive(Clone)]
pub(super) struct Propagation {
    network: Network,
    pub world: World,
    pub round: u32,
    sides: Option<Arc<[u32]>>,
    can_lose: bool,
    radio_key: Key,
    /// This round's branch of `radio_key`.
    offer_key: Key,
    burst_key: Key,
}

impl Propagation {
    /// As it is before the first round.
    pub fn new(network: Network, seed: u64, world: &World) -> Self {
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

    #[inline]
    fn link(&self, offer: Offer) -> u64 {
        let number = |slot: usize| u64::from(self.world.profiles()[slot].id.number());
        number(offer.sender) << 32 | number(offer.receiver)
    }

    #[inline]
    fn key(&self, offer: Offer) -> Key {
        let key = self.offer_key.with(self.link(offer));
        match offer.repeat {
            0 => key,
            repeat => key.with(u64::from(repeat) << 8),
        }
    }

    #[inline]
    pub fn loses(&self, offer: Offer) -> bool {
        let across = |sides: &[u32]| sides[offer.sender] != sides[offer.receiver];
        if self.sides.as_deref().is_some_and(across) {
            return true;
        }
        let mut survival = 1.0 - self.network.loss;
        if let Some(burst) = &self.network.burst
            && burst.is_bad(self.burst_key.with(self.link(offer)), self.round)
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
        survival < 1.0 && self.key(offer).unit() >= survival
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bursts_switch_at_the_given_rates() {
        for (enter, leave) in [(0.05, 0.2), (0.9, 0.7)] {
            let burst = Burst::new(enter, leave, 1.0);
            let link = Key::new(1, "test");
            let states: Vec<bool> = (0..200_000).map(|t| burst.is_bad(link, t)).collect();
            for (from, expected) in [(false, enter), (true, leave)] {
                let pairs = || states.windows(2).filter(|pair| pair[0] == from);
                let switches = pairs().filter(|pair| pair[1] != from).count();
                let rate = switches as f64 / pairs().count() as f64;
                assert!((rate - expected).abs() < 0.01, "{rate} for {expected}");
            }
        }
    }

    #[test]
    fn the_lease_grows_with_loss_and_delay() {
        assert_eq!(Network::default().timing(), Timing::default());
        let network = Network {
            loss: 0.3,
            delay: [0, 3],
            ..Network::default()
        };
        assert_eq!(network.timing(), Timing::new(6, 24));
    }
}
