//! How long a searching node waits.

use crate::Timing;

/// In rounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct Timeouts {
    /// For a card that is repeated every round to get through, almost surely. At least 1.
    pub patience: u32,
    /// For an order to be obeyed and confirmed.
    pub answer: u32,
    /// Before a silent node is forgotten.
    pub lease: u32,
}

impl Timeouts {
    pub fn new(timing: Timing) -> Self {
        let patience = (timing.lease / 4)
            .max(timing.retry.saturating_sub(2))
            .max(1);
        Self {
            patience,
            answer: timing.retry.saturating_add(patience),
            lease: timing.lease,
        }
    }
}
