//! The sweep's side: it keeps the queue filled, and collects the results.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use tokio::runtime::Runtime;
use tokio::time::{sleep, timeout};
use tracing::{info, warn};

use super::job::{Job, decode_outcome};
use super::setup::MORE_ROOM;
use super::store::{Full, Store, Stored, run_of};
use super::{POLL, Server, persist, runtime, unless_interrupted};
use crate::sweep::{Collect, Plan};
use crate::words::counted;
use crate::{Error, Result};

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
                self.store.clear(&self.sweep, wanted.is_empty()).await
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
        let (mut window, mut warned) = (WINDOW, false);
        while !wanted.is_empty() {
            // In this order: a job that is gone from this list has its result stored already.
            let queued = persist(store, async || store.queued(sweep).await).await?;
            while let Some(result) = persist(store, async || store.result(sweep).await).await? {
                if let Some(run) = run_of(&result.subject).filter(|run| wanted.contains(run)) {
                    match decode_outcome(&result.payload, plan, run) {
                        Some(outcome) => {
                            collect(run, outcome)?;
                            wanted.remove(&run);
                        }
                        None if warned => {}
                        None => {
                            warned = true;
                            warn!(
                                "a worker is another build of this program, or has no --agent, so its runs wait for another"
                            );
                        }
                    }
                }
                // A result that stays is read again, and then no longer wanted.
                if store.discard(&result).await.is_err() {
                    sleep(POLL).await;
                }
            }
            let room = window.saturating_sub(queued.len());
            let unsent: Vec<_> = wanted.difference(&queued).copied().take(room).collect();
            if let Err(Full(cause)) = self.send(plan, &unsent).await? {
                window = (queued.len() + unsent.len()) / 2;
                if window == 0 {
                    let cause =
                        format!("the NATS server has no room for a run and its result: {cause}");
                    return Err(Error::input(cause).help(MORE_ROOM));
                }
                info!("the NATS server is full, so at most {window} runs are queued");
                persist(store, async || store.withdraw(sweep).await).await?;
            }
            sleep(POLL).await;
        }
        Ok(())
    }

    /// An input that does not fit is an error, since fewer jobs would need it all the same.
    async fn send(&self, plan: &Plan, runs: &[usize]) -> Result<Stored> {
        if runs.is_empty() {
            return Ok(Ok(()));
        }
        let (store, sweep) = (&self.store, self.sweep.as_str());
        let inputs: BTreeMap<_, _> = runs
            .iter()
            .flat_map(|&run| &plan.case(run).inputs)
            .collect();
        for (hash, input) in inputs {
            let stored = persist(store, async || store.upload(sweep, hash, input).await).await?;
            stored.map_err(|Full(cause)| {
                let size = counted(input.bytes as u64, "byte");
                let cause =
                    format!("the NATS server has no room for this input of {size}: {cause}");
                Error::input(cause).in_file(&input.path).help(MORE_ROOM)
            })?;
        }
        for &run in runs {
            let job = Job::new(plan, run);
            let stored =
                persist(store, async || store.queue(sweep, run, job.encode()).await).await?;
            if stored.is_err() {
                return Ok(stored);
            }
        }
        persist(store, async || store.try_room(sweep).await).await
    }
}
