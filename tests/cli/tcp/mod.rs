//! Hubs and agents as real processes.

mod conformance;
mod guards;
#[cfg(unix)]
mod lifetimes;
mod other_programs;

use crate::background::{PATIENCE, Running};
use crate::support::Sandbox;

impl Sandbox {
    /// A hub for `swarm.toml` on a free port, and its address.
    pub fn hub(&self, options: &str) -> (Running, String) {
        let mut hub = self.start(&format!(
            "hub swarm.toml --json --listen 127.0.0.1:0 {options}"
        ));
        let address = hub.logs("Waiting for").rsplit(' ').next().unwrap().into();
        (hub, address)
    }

    pub fn agent(&self, address: &str, options: &str) -> Running {
        self.start(&format!("agent --connect {address} {options}"))
    }
}
