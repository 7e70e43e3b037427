//! Swarmlet's world, radio, schedules and engines.

pub mod world;

pub use swarmlet_agents::{Id, Kind, Profile, in_range, range_limit};
pub use world::{Point, World};
