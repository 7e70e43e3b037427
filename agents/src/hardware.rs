//! What a robot knows of its own radio and sensors.

use serde::{Deserialize, Serialize};

/// The limits that the runtime holds every protocol to. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hardware {
    /// The farthest that a frame carries.
    pub radio_range: Option<f64>,
    /// Whether measured links say who hears whom, and not distance. They may be one-way.
    pub measured_links: bool,
    /// The farthest that anything is sensed. At 0 nothing is.
    pub sensing_range: Option<f64>,
    /// The largest relative error of a sensed or measured distance, below 1.
    pub noise: f64,
    /// The bytes in one frame. A longer message is split, and is lost if any of its frames is.
    pub payload: Option<u32>,
    /// Whether a robot knows its own coordinates.
    pub position: bool,
}

impl Hardware {
    /// Whether the radio reaches only so far, whatever a protocol asks.
    pub fn has_short_radio(&self) -> bool {
        self.radio_range.is_some() || self.measured_links
    }

    /// Whether the radio or the sensors reach only so far.
    pub fn is_limited(&self) -> bool {
        self.has_short_radio() || self.sensing_range.is_some()
    }
}
