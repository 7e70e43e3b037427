//! The built-in problems, to add variants to. They use the public API alone.

mod beacon;
mod centre;
mod facility;
mod mwis;
mod treasure;

pub use beacon::Beacon;
pub use centre::Centre;
pub use facility::Facility;
pub use mwis::Mwis;
pub use treasure::Treasure;
