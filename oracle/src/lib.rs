//! Swarmlet's central knowledge: validity checks, optima and bounds.
//!
//! The oracle sees the [`World`](swarmlet_sim::World) and the robots' outputs, and shares no logic
//! with the protocols. [`check`] judges a solution, and [`bound`] proves how good any can be.

mod bound;
mod check;
mod lists;
mod problem;
mod space;
#[cfg(test)]
mod testing;

pub use bound::{Bound, Effort, bound};
pub use check::{Verdict, Violation, check};
pub use problem::{Decisions, Problem};
#[doc(hidden)]
pub use space::nearest_other;
