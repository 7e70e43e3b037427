//! Swarmlet's solvers that see everything.
//!
//! [`Kinetic`] keeps facilities open among moving robots, a [`Vehicle`] stays near their centre, and
//! the planners in [`plan`] place a swarm's fixed infrastructure.

mod centre;
mod kinetic;
pub mod plan;

pub use centre::{Stop, Strategy, Vehicle, Voyage};
pub use kinetic::{Kinetic, KineticCounts};
