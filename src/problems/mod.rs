//! The built-in problems, to add variants to. They use the public API alone.

mod beacon;
mod centre;
mod clusters;
mod dispatch;
mod facility;
mod mwis;
mod treasure;

pub use beacon::Beacon;
pub use centre::Centre;
pub use dispatch::Dispatch;
pub use facility::Facility;
pub use mwis::Mwis;
pub use treasure::Treasure;

// What each sort of variant asks of a robot.
const CLASSIC_ROBOT: &str = "exact senses, and a radio that reaches as far as it asks";
const REFINED_ROBOT: &str =
    "exact senses, long messages, and a sight and a radio far beyond the problem's range";
const MESH_ROBOT: &str =
    "only a radio, messages of 60 bytes, and a rough distance to whoever it hears";
