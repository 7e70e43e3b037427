//! An agent: a process that holds the states of some robots, and does what the hub cues.

mod connection;
mod forecast;
mod sensors;
mod serve;
mod spread;
mod states;
mod views;

use std::path::PathBuf;
use std::time::Duration;

use swarmlet_agents::{Hardware, Protocol, Timing};

use super::wire::{Hello, ToAgent, VERSION, Welcome};
use super::{Token, security};
use crate::{DEFAULT_ADDRESS, Program, ProtocolSpec, Result};
use connection::{Connection, Connector, unexpected_message};
use serve::serve;
pub(crate) use states::Body;
use states::{DynStates, States};

/// Runs a protocol's robots for a `swarmlet hub`, whose oracle judges them.
///
/// The hub's token, if it has one, is taken from `SWARMLET_TOKEN`.
#[derive(Clone, Debug)]
#[must_use]
pub struct Agent {
    address: String,
    #[doc(hidden)]
    pub name: Option<String>,
    #[doc(hidden)]
    pub token_file: Option<PathBuf>,
    #[doc(hidden)]
    pub authority: Option<PathBuf>,
    #[doc(hidden)]
    pub patience: Option<Duration>,
}

impl Agent {
    /// An agent for the hub at this `HOST:PORT`.
    pub fn new(address: impl Into<String>) -> Self {
        Self {
            address: address.into(),
            name: None,
            token_file: None,
            authority: None,
            patience: None,
        }
    }

    /// An agent for the hub in `SWARMLET_HUB`, which `--agent` sets, or else at the usual address.
    pub fn from_environment() -> Self {
        let address = std::env::var(Program::HUB);
        Self::new(address.unwrap_or(DEFAULT_ADDRESS.into()))
    }

    /// Uses TLS, and trusts the certificates in this PEM file.
    pub fn tls(mut self, authority: impl Into<PathBuf>) -> Self {
        self.authority = Some(authority.into());
        self
    }

    /// Waits for the hub, and runs the protocol that `make` returns until the run is over.
    ///
    /// `program` names the protocol in the result. Its output must suit the scenario's problem:
    /// `bool` for `facility` and `mwis`, `Option<Id>` for `treasure`, and `Id` for `beacon`.
    /// The call blocks, so it must not be made in an asynchronous task.
    ///
    /// # Errors
    /// If the hub refuses the agent or is lost, or the protocol's range exceeds the scenario's.
    ///
    /// # Panics
    /// If the protocol does.
    pub fn run<P: Protocol>(&self, program: &str, make: impl FnOnce(Timing) -> P) -> Result<()> {
        let (connection, welcome, hardware) = self.join(Some(program.into()))?;
        serve(
            connection,
            &welcome,
            hardware,
            &mut States::new(make(welcome.timing)),
        )
    }

    /// Runs the protocol of the hub's scenario, which `make` looks up.
    #[doc(hidden)]
    pub fn run_named(
        &self,
        make: impl FnOnce(&ProtocolSpec, Timing, Hardware) -> Result<Robots>,
    ) -> Result<()> {
        let (connection, welcome, hardware) = self.join(None)?;
        let Robots(mut states) = make(&welcome.protocol, welcome.timing, hardware)?;
        serve(connection, &welcome, hardware, &mut *states)
    }

    fn join(&self, program: Option<String>) -> Result<(Connection, Welcome, Hardware)> {
        let token = Token::find(self.token_file.as_deref())?;
        let hello = Hello {
            version: VERSION,
            token: token.map(|token| token.reveal().into()),
            name: self
                .name
                .clone()
                .unwrap_or_else(|| format!("pid {}", std::process::id())),
            program,
            asks: true,
            ..Hello::default()
        };
        let tls = self.authority.as_deref().map(security::connector);
        let connector = Connector::new(&self.address, tls.transpose()?, hello)?;
        let (mut connection, welcome) = connector.join(self.patience)?;
        match connection.receive()? {
            ToAgent::Hardware(hardware) => Ok((connection, welcome, hardware)),
            _ => Err(unexpected_message()),
        }
    }
}

/// A protocol of any type, ready for an agent to run.
pub struct Robots(pub(crate) Box<dyn DynStates>);

impl Robots {
    /// No robot has a state yet.
    pub fn new<P: Protocol>(protocol: P) -> Self {
        Self(Box::new(States::new(protocol)))
    }
}
