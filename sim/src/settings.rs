//! How a run is scheduled, and where it executes.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use swarmlet_agents::Hardware;

use crate::mobility::Motion;
use crate::{Fault, Id, Losses, Network, Referee, RunError};

/// Everything about a run but the protocol and the world.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The root of every random draw.
    pub seed: u64,
    /// When robots act.
    pub schedule: Schedule,
    /// What the radio can do, and how unreliable it is.
    pub network: Network,
    /// What the radio loses besides.
    pub losses: Losses,
    /// The largest relative error of a sensed or measured distance, below 1.
    pub sensing_noise: f64,
    /// The farthest that anything is sensed. At 0 nothing is.
    pub sensing_range: Option<f64>,
    /// Whether a robot knows its own coordinates.
    pub sensing_position: bool,
    /// Who sees the end of each round, and takes things out of the swarm.
    pub referee: Option<Arc<dyn Referee>>,
    /// How things move.
    pub motion: Option<Arc<dyn Motion>>,
    /// What strikes the swarm. Faults of one round strike in this order.
    pub faults: Vec<Fault>,
    /// Where robots run. It never changes the result.
    pub engine: EngineKind,
    /// Worker threads; all cores if `None`.
    pub threads: Option<usize>,
    /// The bytes that links may take; all that are available if `None`.
    pub memory: Option<f64>,
}

impl Settings {
    /// What robots know of their own limits.
    pub fn hardware(&self) -> Hardware {
        let mut hardware = Hardware::default();
        hardware.radio_range = self.network.range;
        hardware.measured_links = self.network.worst_link.is_some();
        hardware.payload = self.network.payload;
        hardware.sensing_range = self.sensing_range;
        hardware.noise = self.sensing_noise;
        hardware.position = self.sensing_position;
        hardware
    }

    /// The rounds in a row without a change or an announcement that make the swarm stable.
    ///
    /// On a perfect radio in a fixed world one is proof enough. Otherwise the swarm must outlast
    /// the lease on whatever its robots remember.
    pub fn settle_rounds(&self, disturbed: bool) -> u32 {
        let in_flight = self.network.delay[1].saturating_add(1);
        let reorders = self.network.delay[0] < self.network.delay[1];
        let doubtful = disturbed || reorders || self.network.is_lossy() || self.sensing_noise > 0.0;
        match self.schedule.settle_rounds {
            Some(rounds) => rounds.max(in_flight),
            None if doubtful => self.network.timing().lease.saturating_add(in_flight) + 1,
            None => in_flight,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), RunError> {
        let Network {
            loss,
            delay,
            duplication,
            burst,
            fading,
            payload,
            channel,
            ..
        } = self.network;
        let chances = [loss, duplication]
            .into_iter()
            .chain(
                burst
                    .iter()
                    .flat_map(|burst| [burst.enter, burst.leave, burst.loss]),
            )
            .chain(fading.map(|fading| fading.loss));
        let complaint = if chances
            .into_iter()
            .any(|chance| !(0.0..=1.0).contains(&chance))
        {
            "each chance of the network must be from 0 to 1"
        } else if delay[0] > delay[1] || delay[1] > 1 << 30 {
            "the network's delay must be its least and then its most rounds, up to 2^30"
        } else if !(0.0..1.0).contains(&self.sensing_noise) {
            "the sensing noise must be at least 0 and below 1"
        } else if payload == Some(0) {
            "a frame must hold at least one byte"
        } else if channel.is_some_and(|channel| !(channel.rate > 0.0 && channel.round > 0.0)) {
            "a channel's rate and its round must be above 0"
        } else if self.faults.iter().any(|fault| fault.round == 0) {
            "a fault's round must be at least 1"
        } else {
            return Ok(());
        };
        Err(RunError::Unsupported(complaint.into()))
    }
}

/// When robots act, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schedule {
    /// Together, or one at a time.
    pub mode: Mode,
    /// Who goes next in [`Mode::Async`].
    pub order: Order,
    /// In place of `order`, who acts in each of the first rounds. The others follow by id.
    pub turns: Vec<Vec<Id>>,
    /// When the run ends.
    pub length: Length,
    /// The quiet rounds that make the swarm stable; chosen to suit the radio if `None`.
    pub settle_rounds: Option<u32>,
    /// A robot's mean sleep in [`Mode::Free`]. Each sleep is from half to one and a half times it.
    pub period: Duration,
    /// The most pairs of a robot and a thing that it senses or hears, in the first round; chosen to
    /// suit the swarm if `None`.
    pub max_work: Option<f64>,
}

impl Default for Schedule {
    fn default() -> Self {
        Self {
            mode: Mode::Sync,
            order: Order::Shuffled,
            turns: Vec::new(),
            length: Length::UntilStable(10_000),
            settle_rounds: None,
            period: Duration::from_millis(5),
            max_work: None,
        }
    }
}

/// How activations make up a round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// All robots act together, and hear in the next round what was sent in this one.
    #[default]
    Sync,
    /// One robot acts at a time. A round ends once every live robot has acted.
    Async,
    /// Robots wake on their own timers in real time. Rounds count as in `Async`.
    Free,
}

/// The order of activations in an asynchronous round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Order {
    /// Every robot once, shuffled anew each round.
    #[default]
    Shuffled,
    /// Robots drawn at random, with repeats, until all have acted.
    Random,
    /// By ascending id.
    Id,
    /// By descending id.
    Reversed,
    /// One robot, drawn by the seed, acts once after all the others have acted four times.
    Slow,
}

/// When a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Length {
    /// When the swarm is stable, or after this many rounds.
    UntilStable(u32),
    /// After this many rounds.
    Exactly(u32),
}

/// Where robots run within this process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum EngineKind {
    /// Each robot is a tokio task that owns its state and talks over channels.
    #[default]
    Actors,
    /// Robots run in data-parallel loops.
    Batch,
}
