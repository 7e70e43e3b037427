//! The timeouts that robots are configured with.

use serde::{Deserialize, Serialize};

/// How long a robot waits on its radio, in rounds of its own timer.
///
/// As in a real deployment, these are chosen beforehand to suit the radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// Rounds without an answer before a robot says a thing again.
    pub retry: u32,
    /// Rounds of silence before a robot forgets what a neighbour said.
    pub lease: u32,
}

impl Timing {
    /// Timeouts of at least one round each.
    pub fn new(retry: u32, lease: u32) -> Self {
        Self {
            retry: retry.max(1),
            lease: lease.max(1),
        }
    }
}

impl Default for Timing {
    /// Suits a radio that neither loses nor delays.
    fn default() -> Self {
        Self::new(3, 4)
    }
}
