//! `swarmlet hub`.

use std::net::SocketAddr;
use std::path::PathBuf;

use clap::{Args, value_parser};

use super::run::Common;
use super::{Status, terminal};
use crate::run::Engine;
use crate::words::counted;
use crate::{Registry, Result};
use swarmlet_net::{DEFAULT_ADDRESS, Hosting, Token, acceptor};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The agents to wait for, which share the robots equally
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..))]
    agents: u16,
    /// IP:PORT to listen on; port 0 takes a free one, and any IP but loopback needs a token
    #[arg(long, value_name = "ADDRESS", default_value = DEFAULT_ADDRESS)]
    listen: SocketAddr,
    /// Read the agents' token from this file, and not from SWARMLET_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Use TLS, with the certificate chain in this PEM file
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The certificate's private key, as a PEM file
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        self.common.execute(registry, |scenario| {
            // Before any port is opened.
            scenario.choice()?.check_runs_in_robots()?;
            let token = Token::find(self.token_file.as_deref())?;
            let files = self.tls_cert.as_deref().zip(self.tls_key.as_deref());
            let tls = files.map(|(chain, key)| acceptor(chain, key)).transpose()?;
            let hosting = Hosting::at(self.listen, self.agents.into(), token, tls)?;
            let agents = counted(self.agents.into(), "agent");
            terminal::note(&format!("Waiting for {agents} on {}", hosting.address));
            Ok(Engine::hosted(hosting))
        })
    }
}
