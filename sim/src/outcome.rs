//! What a run reports, during and after.

use std::iter::Sum;
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::{Airtime, Recovery, World};

/// Message counts. `offered` equals `delivered + dropped + in_flight`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Messages {
    /// Broadcasts sent.
    pub broadcasts: u64,
    /// Pairs of a broadcast and a receiver in range.
    pub offered: u64,
    /// Offers that their receivers read.
    pub delivered: u64,
    /// Offers that were lost, or whose receivers went down.
    pub dropped: u64,
    /// Offers not yet read when the run ended.
    pub in_flight: u64,
    /// The encoded size of all broadcasts, each counted once.
    pub bytes: u64,
    /// Second copies that were read. They are not part of the other counts.
    pub duplicated: u64,
    /// The encoded size of the longest broadcast.
    pub largest: u64,
    /// Frames that were sent.
    pub frames: u64,
    /// The part of `dropped` that other frames destroyed, the receiver's own included.
    pub collided: u64,
    /// Broadcasts that never got on the air whole, since it was busy or the round was too short.
    /// Their offers are part of `dropped`.
    pub unsent: u64,
}

impl Sum for Messages {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::default();
        parts.for_each(|part| total += part);
        total
    }
}

impl AddAssign for Messages {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.broadcasts += other.broadcasts;
        self.offered += other.offered;
        self.delivered += other.delivered;
        self.dropped += other.dropped;
        self.in_flight += other.in_flight;
        self.bytes += other.bytes;
        self.duplicated += other.duplicated;
        self.largest = self.largest.max(other.largest);
        self.frames += other.frames;
        self.collided += other.collided;
        self.unsent += other.unsent;
    }
}

/// What happened in one round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoundFigures {
    /// The round, from 1.
    pub round: u32,
    /// Activations.
    pub activations: u64,
    /// Activations that changed an output.
    pub changes: u64,
    /// Activations that announced news or had work left.
    pub busy: u64,
    /// Broadcasts sent.
    pub broadcasts: u64,
    /// Their encoded size.
    pub bytes: u64,
    /// Letters read.
    pub delivered: u64,
}

/// The swarm at the end of a round.
#[non_exhaustive]
pub struct Snapshot<'a, O> {
    /// What happened in the round.
    pub figures: RoundFigures,
    /// Where everything is.
    pub world: &'a World,
    /// What every robot has decided, by slot.
    pub outputs: &'a [O],
    /// How far every robot listens, by slot.
    pub ranges: &'a [f64],
}

/// How a run ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome<O> {
    /// Whether the swarm was stable at the end.
    pub stabilized: bool,
    /// Whether the watcher or a failure ended the run early.
    pub interrupted: bool,
    /// Why an engine in other processes could not go on. The rest is as of the last whole round.
    pub failure: Option<String>,
    /// How many of the last rounds were quiet, and how many make the swarm stable.
    pub quiet_rounds: [u32; 2],
    /// The last round in which an output changed; 0 if none did.
    pub last_change: u32,
    /// Each round that ran.
    pub rounds: Vec<RoundFigures>,
    /// What followed each disturbance.
    pub recoveries: Vec<Recovery>,
    /// Totals over the run.
    pub messages: Messages,
    /// A hash of every output change, round by round.
    pub digest: u64,
    /// The farthest that any robot listened.
    pub longest_range: f64,
    /// The farthest that any robot looked.
    pub longest_sensed: f64,
    /// What each slot's radio did; empty without a channel.
    pub airtimes: Vec<Airtime>,
    /// For each round, the mean share of it in which a radio found the air busy; empty without a
    /// channel.
    pub loads: Vec<f64>,
    /// The world at the end.
    pub world: World,
    /// What every robot decided, by slot of `world`. Those of absent robots mean nothing.
    pub outputs: Vec<O>,
}

impl<O> Outcome<O> {
    /// The outputs, and the rest, which is of one type for every protocol.
    pub fn split(self) -> (Vec<O>, Outcome<()>) {
        let rest = Outcome {
            stabilized: self.stabilized,
            interrupted: self.interrupted,
            failure: self.failure,
            quiet_rounds: self.quiet_rounds,
            last_change: self.last_change,
            rounds: self.rounds,
            recoveries: self.recoveries,
            messages: self.messages,
            digest: self.digest,
            longest_range: self.longest_range,
            longest_sensed: self.longest_sensed,
            airtimes: self.airtimes,
            loads: self.loads,
            world: self.world,
            outputs: Vec::new(),
        };
        (self.outputs, rest)
    }
}

/// Why a run could not start or go on.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum RunError {
    /// The ranges and the density imply more links than memory holds. The input is at fault.
    #[error(
        "the robots have about {neighbours:.0} neighbours each, which needs about {:.1} GiB of the {:.1} GiB available",
        gibibytes(*needed),
        gibibytes(*available)
    )]
    TooDense {
        /// The estimated mean number of neighbours.
        neighbours: f64,
        /// The estimated bytes.
        needed: f64,
        /// The bytes that a run may use.
        available: f64,
    },
    /// The robots' own states are more than memory holds. The input is at fault.
    #[error(
        "the robots need {:.1} GiB or more on this engine, but {:.1} GiB are available",
        gibibytes(*needed),
        gibibytes(*available)
    )]
    TooLarge {
        /// The estimated bytes.
        needed: f64,
        /// The bytes that a run may use.
        available: f64,
    },
    /// The robots are so crowded that a round would take long. The input is at fault.
    #[error(
        "in one round the robots would sense or hear each other about {work:.1e} times, and the limit is {limit:.1e}"
    )]
    TooMuchWork {
        /// The estimate.
        work: f64,
        /// As in [`Schedule::max_work`](crate::Schedule::max_work).
        limit: f64,
    },
    /// The settings cannot be run as they are. The input is at fault.
    #[error("{0}")]
    Unsupported(String),
    /// An engine or a robot failed.
    #[error("{0}")]
    Failed(String),
}

fn gibibytes(bytes: f64) -> f64 {
    bytes / f64::from(1 << 30)
}
