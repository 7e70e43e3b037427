//! How a run is scheduled, and where it executes.

use serde::{Deserialize, Serialize};

/// Everything about a run but the protocol and the world.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The root of every random draw.
    pub seed: u64,
    /// When robots act.
    pub schedule: Schedule,
    /// Where robots run. It never changes the result.
    pub engine: EngineKind,
    /// Worker threads; all cores if `None`.
    pub threads: Option<usize>,
}

/// When robots act, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Schedule {
    /// Together, or one at a time.
    pub mode: Mode,
    /// Who goes next in [`Mode::Async`].
    pub order: Order,
    /// When the run ends.
    pub length: Length,
}

impl Default for Schedule {
    fn default() -> Self {
        Self { mode: Mode::Sync, order: Order::Shuffled, length: Length::UntilStable(10_000) }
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
