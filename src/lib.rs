//! Swarmlet runs robot-swarm protocols and checks what they decide.

mod error;
mod formats;

pub use error::{Error, ErrorKind, Result};
