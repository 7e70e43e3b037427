//! What all `mesh` protocols share: a robot that knows only what it hears.
//!
//! Every round each robot broadcasts one [`Frame`] with all that it has to say, so a lost frame is
//! made up for by the next. An activation goes like this:
//!
//! ```text
//! let news = neighbours.hear(radio, now);
//! ...decide, from neighbours.iter()...
//! neighbours.say(radio, now, status, busy)
//! ```

mod distance;
mod neighbours;
mod roll;

use serde::{Deserialize, Serialize};

use crate::{Hardware, Timing, Turn};
pub(crate) use distance::Distance;
pub(crate) use neighbours::{Neighbour, Neighbours, arbitrary_id, fingerprint};
use roll::Roll;

/// One broadcast. It adds at most 14 bytes to the status, which leaves that 46 of 60.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame<S> {
    /// Counts the changes of status, so that a late frame does not undo a newer one.
    serial: u8,
    roll: Roll,
    status: S,
}

/// The turn of a robot that has had its one broadcast of the round.
pub(crate) fn silent<M>(is_busy: bool) -> Turn<M> {
    if is_busy { Turn::wait() } else { Turn::rest() }
}

/// What a robot knows of its radio.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Radio {
    pub hardware: Hardware,
    pub timing: Timing,
}

impl Radio {
    pub fn new(hardware: Hardware, timing: Timing) -> Self {
        Self { hardware, timing }
    }

    /// Whether two robots always agree on their distance, and on whether they hear each other.
    pub fn is_exact(&self) -> bool {
        !self.hardware.measured_links && self.hardware.noise == 0.0
    }

    /// How far to listen: as far as frames carry, or to `needed` if nothing limits them.
    pub fn range(&self, needed: f64) -> f64 {
        if self.hardware.measured_links {
            f64::INFINITY
        } else {
            self.hardware.radio_range.unwrap_or(needed)
        }
    }
}
