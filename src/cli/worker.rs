//! `swarmlet worker`.

use std::path::PathBuf;
use std::thread::available_parallelism;
use std::time::Duration;

use clap::{Args, value_parser};

use super::programs::Programs;
use super::{Status, terminal};
use crate::sweep::queue::{Server, Worker};
use crate::words::counted;
use crate::{Registry, Result, interrupt};

#[derive(Args)]
pub struct Arguments {
    /// The NATS server, as nats://HOST:PORT or tls://HOST:PORT; for a cluster, several with commas between
    #[arg(long, value_name = "URL", required = true)]
    nats: Vec<String>,
    #[command(flatten)]
    programs: Programs,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    access: Access,
}

#[derive(Args)]
pub struct Threads {
    /// Runs at a time [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// What `worker` and `sweep` need to use a NATS server.
#[derive(Args)]
pub struct Access {
    /// A NATS .creds file or NKey seed; or set NATS_TOKEN, or NATS_USER and NATS_PASSWORD
    #[arg(long, value_name = "FILE", requires = "nats")]
    nats_creds: Option<PathBuf>,
    /// Use TLS, and trust the certificates in this PEM file
    #[arg(long, value_name = "FILE", requires = "nats")]
    tls_ca: Option<PathBuf>,
    /// Show the server this PEM certificate
    #[arg(long, value_name = "FILE", requires_all = ["nats", "tls_key"])]
    tls_cert: Option<PathBuf>,
    /// The key of --tls-cert
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// Set the silence after which the server gives a worker's run to another [at first: 30]
    #[arg(long, value_name = "SECONDS", requires = "nats", value_parser = value_parser!(u32).range(2..=86_400))]
    lease: Option<u32>,
}

impl Threads {
    pub fn count(&self) -> usize {
        let cores = || available_parallelism().map_or(1, usize::from);
        self.threads.map_or_else(cores, usize::from)
    }
}

impl Access {
    pub(super) fn server(&self, urls: &[String]) -> Server {
        Server {
            urls: urls.into(),
            credentials: self.nats_creds.clone(),
            authority: self.tls_ca.clone(),
            identity: self.tls_cert.clone().zip(self.tls_key.clone()),
            lease: self
                .lease
                .map(|seconds| Duration::from_secs(seconds.into())),
        }
    }
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let (server, slots) = (self.access.server(&self.nats), self.threads.count());
        let command = self.programs.agents().pop().map(|program| program.command);
        let worker = Worker::connect(&server, slots, &self.programs.extend(registry)?, command)?;
        interrupt::catch(|| terminal::note("Stopping. Unfinished runs go to other workers."));
        let (runs, address) = (counted(slots as u64, "run"), server.address());
        terminal::note(&format!(
            "Taking {runs} at a time from {address}, until Ctrl-C."
        ));
        worker.run();
        Ok(Status::Interrupted)
    }
}
