//! The worker's side: it leases jobs, runs them and answers.

use std::sync::{Arc, Once};
use std::time::Duration;

use async_nats::jetstream::{AckKind, Message};
use futures::future::join_all;
use swarmlet_net::Program;
use tokio::runtime::Runtime;
use tokio::task::spawn_blocking;
use tokio::time::{sleep, timeout};
use tracing::{info, warn};

use super::job::{Files, Job, encode_outcome};
use super::store::{PULL, Store};
use super::{POLL, RETRY, Server, interrupted, persist, runtime, unless_interrupted};
use crate::sweep::Outcome;
use crate::sweep::plan::hash_of_program;
use crate::sweep::runner::Runner;
use crate::{Error, Registry, Result, interrupt};

const ANOTHER_BUILD: &str = "a sweep is from another build of this program, or needs an --agent, so its runs are left to other workers";
const ACKNOWLEDGING: Duration = Duration::from_secs(5);
const RENEWAL: Duration = Duration::from_millis(500);
/// A job that this many workers took and never answered may be what ended them.
const MOST_ATTEMPTS: i64 = 5;

/// A worker's connection to the server.
pub(crate) struct Worker {
    store: Store,
    runtime: Runtime,
    runner: Arc<Runner>,
    registry: Registry,
    slots: usize,
    /// The hash of this program, unless its file cannot be read.
    program: Option<String>,
    /// The command that its own operator gave it.
    agent: Option<String>,
    warning: Once,
}

impl Worker {
    /// For `slots` runs at a time.
    pub fn connect(
        server: &Server,
        slots: usize,
        registry: &Registry,
        agent: Option<String>,
    ) -> Result<Self> {
        // At the start, since a rebuild replaces the file.
        let program = hash_of_program().ok();
        let runtime = runtime()?;
        let store = runtime.block_on(Store::open(server))?;
        let runner = Arc::new(Runner::new(slots, slots));
        Ok(Self {
            store,
            runtime,
            runner,
            registry: registry.clone(),
            slots,
            program,
            agent,
            warning: Once::new(),
        })
    }

    /// Works until Ctrl-C.
    pub fn run(self) {
        self.runtime
            .block_on(join_all((0..self.slots).map(|_| self.serve())));
        // The runs' jobs are given back, so nobody waits for their rounds to end.
        self.runtime.shutdown_background();
    }

    async fn serve(&self) {
        let mut files = Arc::default();
        while !interrupt::requested() {
            let Some(job) = self.take().await else {
                continue;
            };
            let answered = tokio::select! {
                answered = unless_interrupted(self.answer(&job, &mut files)) => answered.flatten(),
                () = keep_lease(&job) => None,
            };
            // A job that is handed back would count as an attempt. One that is acknowledged
            // without an answer leaves the queue, and its sweep sends it afresh.
            let verdict = match answered.is_some() || interrupt::requested() {
                true => AckKind::Ack,
                false => AckKind::Nak(None),
            };
            // If this is lost, the lease ends and the job goes to another worker.
            timeout(ACKNOWLEDGING, job.double_ack_with(verdict))
                .await
                .ok();
        }
    }

    /// After Ctrl-C it hears its request out, or a job that is on its way would be an attempt.
    async fn take(&self) -> Option<Message> {
        let store = &self.store;
        let given_up = async {
            interrupted().await;
            sleep(PULL + RETRY).await;
        };
        tokio::select! {
            taken = persist(store, async || store.take().await) => taken.ok()?,
            () = given_up => None,
        }
    }

    /// `None` if the job is left for another worker.
    async fn answer(&self, job: &Message, files: &mut Arc<Files>) -> Option<()> {
        let subject = job.subject.as_str();
        if self.is_for_others(job) {
            self.warning.call_once(|| warn!("{ANOTHER_BUILD}"));
            // The sweep sends the job again, so without a pause the two would only trade it.
            sleep(POLL).await;
            return self.reply(job, Err(ANOTHER_BUILD.into())).await;
        }
        info!("took {subject}");
        let outcome = match self.prepare(job, files).await {
            Ok(job) => self.perform(job?, files.clone()).await?,
            Err(error) => Err(error.to_string()),
        };
        if let Err(cause) = &outcome {
            warn!("{subject:?} failed: {cause:?}");
        }
        self.reply(job, outcome).await?;
        info!("answered {subject}");
        Some(())
    }

    fn is_for_others(&self, job: &Message) -> bool {
        let job = Job::decode(&job.payload);
        job.is_ok_and(|job| {
            let lacks_program = job.program.is_some() && job.program != self.program;
            lacks_program || (job.agent.is_some() && self.agent.is_none())
        })
    }

    async fn reply(&self, job: &Message, outcome: Outcome) -> Option<()> {
        let answer = encode_outcome(outcome, self.program.clone(), self.agent.is_some());
        let store = &self.store;
        let stored = persist(store, async || store.answer(job, answer.clone()).await);
        stored.await.ok()
    }

    /// Reads a job, and makes `files` its inputs. Those of the last job are often the same.
    ///
    /// `None` if an input is missing. The job may be from before the server lost its store, and
    /// then the sweep sends both again.
    async fn prepare(&self, message: &Message, files: &mut Arc<Files>) -> Result<Option<Job>> {
        let attempt = message.info().map_or(1, |info| info.delivered);
        if attempt > MOST_ATTEMPTS {
            let cause = format!("{MOST_ATTEMPTS} workers took this run, and none finished it");
            return Err(Error::failure(cause).help("it may need more memory than they have"));
        }
        let (store, job) = (&self.store, Job::decode(&message.payload)?);
        let files = Arc::make_mut(files);
        files.retain(|hash, _| job.inputs.contains_key(hash));
        for (hash, &bytes) in &job.inputs {
            if !files.contains_key(hash) {
                let content = persist(store, async || store.download(message, hash, bytes).await);
                match content.await? {
                    Some(content) => files.insert(hash.clone(), content),
                    None if attempt < MOST_ATTEMPTS => return Ok(None),
                    None => {
                        return Err(Error::failure(
                            "an input is missing on the server, or damaged",
                        ));
                    }
                };
            }
        }
        Ok(Some(job))
    }

    async fn perform(&self, job: Job, files: Arc<Files>) -> Option<Outcome> {
        let (runner, registry) = (self.runner.clone(), self.registry.clone());
        let agent = self.agent.clone().zip(job.agent.clone());
        let load = move || {
            let mut scenario = job.scenario(&files, &registry)?;
            scenario.agent = agent.map(|(command, variant)| Program { command, variant });
            Ok(scenario)
        };
        let run = spawn_blocking(move || runner.run(load));
        run.await.ok()?
    }
}

/// Tells the server that the job is being worked on. It never returns.
async fn keep_lease(job: &Message) {
    loop {
        sleep(RENEWAL).await;
        job.ack_with(AckKind::Progress).await.ok();
    }
}
