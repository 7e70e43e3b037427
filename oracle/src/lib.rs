//! Swarmlet's central knowledge: validity checks, optima and bounds.
//!
//! The oracle sees the [`World`](swarmlet_sim::World) and the robots' outputs, and shares no logic
//! with the protocols. [`check`] judges a solution, and [`bound`] proves how good any can be.
//! [`baselines`] and [`write_lp`] let it be compared with central methods and other solvers.

mod baselines;
mod bound;
mod centre;
mod check;
mod kinetic;
mod lists;
mod lp;
pub mod plan;
mod problem;
mod space;
#[cfg(test)]
mod testing;

pub use baselines::{Baseline, baselines};
pub use bound::{Bound, Effort, bound};
pub use centre::{Stop, Strategy, Vehicle, Voyage};
pub use check::{Verdict, Violation, check};
pub use kinetic::{Kinetic, KineticCounts};
pub use lp::write_lp;
pub use problem::{Decisions, Invariant, Problem};
#[doc(hidden)]
pub use space::nearest_other;
