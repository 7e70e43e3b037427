//! Treasure collection: form teams of robots that lift the most treasures.
//!
//! A team needs a treasure's weight in strength. With `skills` it needs one robot for each of the
//! treasure's skills instead. Bounds, baselines and integer programs consider trips up to `range`.

pub(crate) mod bound;
mod check;
mod lp;

use swarmlet_sim::Profile;

use crate::packing::teams::SKILLS;
pub use bound::{baselines, bound};
pub use check::{check, longest_trip};
pub use lp::write_lp;

/// The least sum of strengths that lifts a treasure, with a margin for rounding.
pub(crate) fn strength_needed(treasure: &Profile) -> f64 {
    treasure.weight * (1.0 - 1e-9)
}
