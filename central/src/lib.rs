//! Swarmlet's solvers that see everything.
//!
//! [`Kinetic`] keeps facilities open among moving robots, a [`Vehicle`] stays near their centre,
//! [`Servers`] drive to treasures, and the planners in [`plan`] place a swarm's fixed infrastructure.

mod centre;
mod kinetic;
pub mod plan;
mod servers;

pub use centre::{Stop, Strategy, Vehicle, Voyage};
pub use kinetic::{Kinetic, KineticCounts};
pub use servers::{Guarantee, Routing, Servers};
