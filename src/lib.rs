//! Swarmlet runs robot-swarm protocols and checks what they decide.

mod error;
mod formats;
mod scenario;

pub use error::{Error, ErrorKind, Result};
pub use scenario::{Names, Scenario, Swarm};
