//! A sweep on many machines, over NATS JetStream. `docs/guide/workers.md` describes the subjects.
//!
//! A worker publishes a result before it acknowledges the job. So a run that is neither queued
//! nor answered has been lost, or was never sent, and the sweep can always tell what to queue.

mod connection;
mod dispatch;
mod job;
mod setup;
mod store;
mod streams;
mod tls;
mod urls;
mod worker;

use std::time::Duration;

use tokio::runtime::{Builder, Runtime};
use tokio::time::sleep;
use tracing::warn;

use crate::{Error, ErrorKind, Result, interrupt};
pub(crate) use connection::Server;
pub(crate) use dispatch::Dispatcher;
use store::Store;
pub(crate) use worker::Worker;

/// The time between two looks at something that has not changed.
const POLL: Duration = Duration::from_millis(100);
const RETRY: Duration = Duration::from_secs(1);

/// Its thread answers the server's pings while the caller's waits for the disk.
fn runtime() -> Result<Runtime> {
    Builder::new_multi_thread()
        .worker_threads(1)
        .enable_all()
        .build()
        .map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))
}

async fn interrupted() {
    while !interrupt::requested() {
        sleep(POLL).await;
    }
}

/// `None` if Ctrl-C came first.
async fn unless_interrupted<T>(work: impl Future<Output = T>) -> Option<T> {
    tokio::select! {
        biased;
        () = interrupted() => None,
        done = work => Some(done),
    }
}

/// Outlasts a server that is away or failing. Only bad input, which no wait cures, is returned.
async fn persist<T>(store: &Store, attempt: impl AsyncFn() -> Result<T>) -> Result<T> {
    let mut reported = String::new();
    loop {
        match attempt().await {
            Err(error) if error.kind() == ErrorKind::Failure => {
                if error.cause() != reported {
                    reported = error.cause().into();
                    warn!("{reported}; trying again");
                }
                sleep(RETRY).await;
                store.repair().await;
            }
            outcome => return outcome,
        }
    }
}
