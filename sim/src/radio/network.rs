//! What the radio can do, and how unreliable it is.

use swarmlet_agents::Timing;
use swarmlet_agents::random::Key;

use super::channel::{Access, Channel};

/// The message that timeouts are chosen for, in bytes.
const USUAL_MESSAGE: u32 = 60;
/// The share of frames that timeouts expect to collide on a shared channel.
const USUAL_COLLISIONS: f64 = 0.2;

/// The radio's limits and faults. The default has none. Every cause of loss acts independently, and
/// on each frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The chance that a receiver misses a frame.
    pub loss: f64,
    /// The least and the most extra rounds that an offer takes.
    pub delay: [u32; 2],
    /// The chance that a second copy arrives, with a delay of its own.
    pub duplication: f64,
    /// Loss in bursts.
    pub burst: Option<Burst>,
    /// Loss that rises with distance.
    pub fading: Option<Fading>,
    /// The farthest that a frame carries.
    pub range: Option<f64>,
    /// If the world has measured links, what the worst one that robots rely on delivers.
    pub worst_link: Option<f64>,
    /// The bytes in a frame, at least 1.
    pub payload: Option<u32>,
    /// The air, if frames take time.
    pub channel: Option<Channel>,
    /// The lease of [`timing`](Self::timing), where it is not to be chosen.
    pub lease: Option<u32>,
    /// The [`longest_silence`](super::Losses::longest_silence) of the listed losses.
    pub listed_silence: u32,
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
    pub(super) fn is_bad(&self, link: Key, round: u32) -> bool {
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
        let fades = self.fading.is_some() || self.worst_link.is_some();
        let by_chance = self.loss > 0.0 || self.burst.is_some() || fades;
        by_chance || self.channel.is_some() || self.listed_silence > 0
    }

    /// Timeouts that suit this radio: a neighbour that speaks every round is forgotten by mistake
    /// about once in 10¹⁰ rounds. The lease is at most 500 rounds plus the delay and the listed
    /// silence.
    pub fn timing(&self) -> Timing {
        let faded = self.fading.map_or(0.0, |fading| fading.loss);
        let collides = self
            .channel
            .is_some_and(|channel| channel.access != Access::Ideal);
        let collided = if collides { USUAL_COLLISIONS } else { 0.0 };
        let frame =
            (1.0 - self.loss) * (1.0 - faded) * (1.0 - collided) * self.worst_link.unwrap_or(1.0);
        let frames = frames_in(USUAL_MESSAGE, self.payload) as i32;
        let steady = 1.0 - frame.powi(frames);
        // The chance that a silence lasts one more round: the larger eigenvalue of the chain.
        let silence = self.burst.map_or(steady, |burst| {
            let bad = 1.0 - (1.0 - steady) * (1.0 - burst.loss).powi(frames);
            let (in_good, in_bad) = (steady * (1.0 - burst.enter), bad * (1.0 - burst.leave));
            let across = steady * bad * burst.enter * burst.leave;
            (in_good + in_bad) / 2.0 + (((in_good - in_bad) / 2.0).powi(2) + across).sqrt()
        });
        let unlucky = (-10.0 / silence.min(0.999).log10()).ceil().min(500.0) as u32;
        let (perfect, delay) = (Timing::default(), self.delay[1]);
        let lease = perfect.lease.max(unlucky + 1).saturating_add(delay);
        let lease = lease.saturating_add(self.listed_silence);
        Timing::new(
            perfect.retry.saturating_add(delay),
            self.lease.unwrap_or(lease),
        )
    }
}

/// The frames that carry a message. Even an empty one takes a frame.
#[inline]
pub(super) fn frames_in(bytes: u32, payload: Option<u32>) -> u32 {
    payload.map_or(1, |payload| bytes.div_ceil(payload).max(1))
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
