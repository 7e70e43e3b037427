//! The shared medium: how long frames take, and when a radio may send them.

use serde::{Deserialize, Serialize};

/// Nanoseconds from the start of a round.
pub(super) type Time = u64;

/// The air that all radios share. A message is on it during one round, and is read in the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// How radios take turns.
    pub access: Access,
    /// Bits a second.
    pub rate: f64,
    /// The bytes that each frame adds on the air.
    pub overhead: u32,
    /// The length of a round, in seconds.
    pub round: f64,
    /// How far a frame disturbs others, if that is farther than it is understood.
    pub interference: Option<f64>,
}

/// How radios take turns on a [`Channel`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Access {
    /// Frames take time, but never harm each other.
    #[default]
    Ideal,
    /// A radio sends without listening first.
    Aloha,
    /// The unslotted CSMA/CA of IEEE 802.15.4.
    Csma,
}

impl Channel {
    /// A channel on which frames disturb only as far as they carry.
    pub fn new(access: Access, rate: f64, overhead: u32, round: f64) -> Self {
        Self {
            access,
            rate,
            overhead,
            round,
            interference: None,
        }
    }

    /// The seconds on the air of a frame that carries this many bytes.
    pub fn airtime(&self, bytes: u32) -> f64 {
        8.0 * (f64::from(bytes) + f64::from(self.overhead)) / self.rate
    }
}

pub(super) fn nanoseconds(seconds: f64) -> Time {
    (seconds * 1e9).round() as Time
}

pub(super) fn seconds(time: Time) -> f64 {
    time as f64 / 1e9
}

/// What one thing's radio did over a run, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Airtime {
    /// It sent.
    pub sending: f64,
    /// It did not send, and some frame in its reach was on the air.
    pub receiving: f64,
    /// It was on, and the air was quiet.
    pub idle: f64,
}

impl Airtime {
    /// The share of its time in which the air was busy; 0 if it was never on.
    pub fn load(&self) -> f64 {
        let busy = self.sending + self.receiving;
        if busy > 0.0 {
            busy / (busy + self.idle)
        } else {
            0.0
        }
    }
}
