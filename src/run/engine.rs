//! Where the robots run.

use std::fmt;
use std::net::SocketAddr;

use swarmlet_net::{Hosting, Token};
use swarmlet_sim::{EngineKind, Mode, Settings, on_threads};

use crate::{Error, Result};

/// Where the robots run. In the `sync` and `async` modes it never changes the result.
///
/// The default is [`actors`](Self::actors), on all cores.
#[derive(Clone, Default)]
#[must_use]
pub struct Engine {
    kind: EngineKind,
    /// If set, robots run in a hub's agents.
    pub(super) hosting: Option<Hosting>,
    /// All cores if `None`.
    threads: Option<usize>,
}

impl Engine {
    /// Each robot is a tokio task that talks over channels.
    pub fn actors() -> Self {
        Self::default()
    }

    /// Robots run in parallel loops, which is the fastest.
    pub fn batch() -> Self {
        Self {
            kind: EngineKind::Batch,
            ..Self::default()
        }
    }

    /// Robots run in other processes. A run waits for this many [`Agent`](crate::Agent)s.
    ///
    /// Port 0 takes a free one. Beyond loopback, `SWARMLET_TOKEN` must be set.
    ///
    /// # Errors
    /// If there are no agents, or it cannot listen there.
    pub fn hub(address: SocketAddr, agents: usize) -> Result<Self> {
        if agents == 0 {
            return Err(Error::input("a hub needs at least one agent"));
        }
        Hosting::at(address, agents, Token::find(None)?, None).map(Self::hosted)
    }

    /// Limits the run to this many threads. 0 means all cores.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = (count > 0).then_some(count);
        self
    }

    /// Where a hub listens.
    pub fn address(&self) -> Option<SocketAddr> {
        self.hosting.as_ref().map(|hosting| hosting.address)
    }

    pub(crate) fn hosted(hosting: Hosting) -> Self {
        Self {
            hosting: Some(hosting),
            ..Self::default()
        }
    }

    pub(crate) fn fastest_for(mode: Mode) -> Self {
        match mode {
            Mode::Free => Self::actors(),
            _ => Self::batch(),
        }
    }

    /// A scenario's settings, with this engine in them.
    pub(super) fn fit(&self, settings: &Settings) -> Result<Settings> {
        if settings.schedule.mode == Mode::Free && self.kind == EngineKind::Batch {
            let cause =
                "`schedule.mode = \"free\"` needs real timers, which `--engine batch` lacks";
            return Err(Error::input(cause).help("use --engine actors, or the \"async\" mode"));
        }
        let mut settings = settings.clone();
        (settings.engine, settings.threads) = (self.kind, self.threads);
        Ok(settings)
    }

    /// Holds the loader and the oracle to the same threads as the robots.
    pub(super) fn on_its_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        let Some(threads) = self.threads else {
            return work();
        };
        on_threads(threads, work).map_err(|cause| Error::failure(cause.to_string()))?
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address() {
            Some(address) => write!(f, "Hub({address})"),
            None => self.kind.fmt(f),
        }
    }
}
