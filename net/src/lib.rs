//! Robots in other processes. The hub plays the world and the radio, and agents hold the states.

mod agent;
mod frames;
mod hub;
pub mod node;
mod security;
mod spec;
#[cfg(test)]
mod tests;
mod wire;

pub use agent::{Agent, Robots};
pub use hub::{Hosting, Hub, HubSettings, OnLoss, Process, Program, Relay, shell};
pub use security::{Token, acceptor};
pub use spec::ProtocolSpec;

use tokio::runtime::{Builder, Runtime};

use swarmlet_sim::{Error, Result};

/// Where a hub listens unless it is told otherwise.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:7411";

/// Each side speaks this often within the timeout, so that one late beat is no loss.
const BEATS_PER_TIMEOUT: u32 = 4;

/// With no threads of its own, it runs only while something blocks on it.
fn runtime(threads: Option<usize>) -> Result<Runtime> {
    let mut builder = match threads {
        Some(_) => Builder::new_multi_thread(),
        None => Builder::new_current_thread(),
    };
    builder
        .worker_threads(threads.unwrap_or(1))
        .enable_all()
        .build()
        .map_err(|cause| Error::failure(format!("cannot start the network's threads: {cause}")))
}
