//! `swarmlet agent`.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::Status;
use crate::{Registry, Result};
use swarmlet_net::Agent;

#[derive(Args)]
pub struct Arguments {
    /// The hub's HOST:PORT [default: SWARMLET_HUB, or else 127.0.0.1:7411]
    #[arg(long, value_name = "ADDRESS")]
    connect: Option<String>,
    /// What the hub's messages call this agent [default: its process id]
    #[arg(long)]
    name: Option<String>,
    /// Give up if the hub has not admitted the agent by then [default: keep trying]
    #[arg(long, value_name = "SECONDS")]
    wait: Option<u32>,
    /// Read the hub's token from this file, and not from SWARMLET_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Use TLS, and trust the certificates in this PEM file
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// End when standard input closes, which it does when the parent dies
    #[arg(long, hide = true)]
    child: bool,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        if self.child {
            std::thread::spawn(|| {
                io::copy(&mut io::stdin(), &mut io::sink()).ok();
                std::process::exit(Status::Failure as i32);
            });
        }
        let mut agent = self
            .connect
            .map_or_else(Agent::from_environment, Agent::new);
        agent.name = self.name;
        agent.token_file = self.token_file;
        agent.authority = self.tls_ca;
        agent.patience = self.wait.map(|seconds| Duration::from_secs(seconds.into()));
        registry.serve(&agent)?;
        Ok(Status::Done)
    }
}
