//! The sweep's side: it keeps the queue filled, and collects the results.

use std::collections::BTreeSet;
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::time::{sleep, timeout};
use tracing::warn;

use super::job::{Job, decode_outcome};
use super::store::{Store, run_of};
use super::{POLL, Server, persist, runtime, unless_interrupted};
use crate::Result;
use crate::sweep::{Collect, Plan};

/// The most runs of one sweep in the queue, so that another sweep gets its turn.
const WINDOW: usize = 1000;
const TIDYING: Duration = Duration::from_secs(10);

/// A sweep's connection to the server.
pub(crate) struct Dispatcher {
    store: Store,
    runtime: Runtime,
    sweep: String,
}

impl Dispatcher {
    pub fn connect(server: &Server, sweep: String) -> Result<Self> {
        let runtime = runtime()?;
        let store = runtime.block_on(Store::open(server))?;
        Ok(Self {
            store,
            runtime,
            sweep,
        })
    }

    /// Returns when all `runs` are collected, or after Ctrl-C.
    pub fn run(&self, plan: &Plan, runs: &[usize], collect: &mut Collect) -> Result<()> {
        let mut wanted = runs.iter().copied().collect();
        self.runtime.block_on(async {
            let ended = unless_interrupted(self.dispatch(plan, &mut wanted, collect)).await;
            let tidy = async {
                self.store.withdraw(&self.sweep).await?;
                // An unfinished sweep leaves the results that are yet to come for its next start.
                match wanted.is_empty() {
                    true => self.store.clear(&self.sweep).await,
                    false => Ok(()),
                }
            };
            if !matches!(timeout(TIDYING, tidy).await, Ok(Ok(()))) {
                warn!("some of the sweep's messages stay on the NATS server");
            }
            ended.unwrap_or(Ok(()))
        })
    }

    async fn dispatch(
        &self,
        plan: &Plan,
        wanted: &mut BTreeSet<usize>,
        collect: &mut Collect<'_>,
    ) -> Result<()> {
        let (store, sweep) = (&self.store, self.sweep.as_str());
        while !wanted.is_empty() {
            // In this order: a job that is gone from this list has its result stored already.
            let queued = persist(store, async || store.queued(sweep).await).await?;
            while let Some(result) = persist(store, async || store.result(sweep).await).await? {
                if let Some(run) = run_of(&result.subject).filter(|run| wanted.contains(run)) {
                    collect(run, decode_outcome(&result.payload))?;
                    wanted.remove(&run);
                }
                // A result that stays is read again, and then no longer wanted.
                if store.discard(&result).await.is_err() {
                    sleep(POLL).await;
                }
            }
            let room = WINDOW.saturating_sub(queued.len());
            let unsent: Vec<_> = wanted.difference(&queued).copied().take(room).collect();
            self.send(plan, &unsent).await?;
            sleep(POLL).await;
        }
        Ok(())
    }

    async fn send(&self, plan: &Plan, runs: &[usize]) -> Result<()> {
        let (store, sweep) = (&self.store, self.sweep.as_str());
        let mut uploaded = BTreeSet::new();
        for &run in runs {
            for (hash, input) in &plan.case(run).inputs {
                if uploaded.insert(hash) {
                    persist(store, async || store.upload(sweep, hash, input).await).await?;
                }
            }
            let job = Job::new(plan, run);
            persist(store, async || store.queue(sweep, run, job.encode()).await).await?;
        }
        Ok(())
    }
}
