//! Which agents are there, what each owes, and what happens when one is lost.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use swarmlet_sim::engine::Scene;
use swarmlet_sim::{RunError, World};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tracing::{info, warn};

use super::{AgentEvent, Dialect, HANG_UP_TIMEOUT, HubSettings, Job, OnLoss, RunInfo};
use crate::Error;
use crate::frames::Format;
use crate::wire::{CueReport, Hello, Work};

/// How often a wait looks for other reasons to end.
const PATIENCE: Duration = Duration::from_millis(100);

/// How long agents get to finish their work once the user has asked the run to stop.
const GRACE: Duration = Duration::from_secs(2);

/// A slot's report, or `None` if its agent was lost.
pub type Answer = (usize, Option<CueReport>);

pub struct AgentPool {
    pub run: Arc<RunInfo>,
    pub dialect: Dialect,
    /// Answers that have come in, and that nobody has taken yet.
    pub answers: VecDeque<Answer>,
    runtime: Handle,
    events: mpsc::Receiver<(usize, AgentEvent)>,
    agents: Vec<Option<ConnectedAgent>>,
    settings: HubSettings,
    /// The round and the world of the latest work; `None` before the run.
    latest: Option<(u32, World)>,
}

struct ConnectedAgent {
    name: String,
    jobs: mpsc::Sender<Job>,
    /// The slots whose reports are due, in order.
    owed: VecDeque<usize>,
    /// When it last got work while it had none, or finished some.
    working_since: Instant,
    /// Whether the user has been told that it is awaited.
    is_named: bool,
    /// It has joined in mid-run, and gets no work until its robots restart.
    newcomer: bool,
}

impl AgentPool {
    pub fn new(
        runtime: Handle,
        run: Arc<RunInfo>,
        events: mpsc::Receiver<(usize, AgentEvent)>,
        settings: HubSettings,
    ) -> Self {
        Self {
            agents: run.shards.iter().map(|_| None).collect(),
            run,
            dialect: Dialect::of(Format::Binary, &Hello::default()),
            answers: VecDeque::new(),
            runtime,
            events,
            settings,
            latest: None,
        }
    }

    /// Waits until every shard has an agent, or `check` fails.
    pub fn fill(&mut self, check: &mut dyn FnMut() -> crate::Result<()>) -> crate::Result<()> {
        while self.agents.iter().any(Option::is_none) {
            if self.is_interrupted() {
                return Err(Error::failure("interrupted before every agent had joined"));
            }
            check()?;
            self.listen(None)
                .map_err(|cause| Error::failure(cause.to_string()))?;
        }
        Ok(())
    }

    fn is_interrupted(&self) -> bool {
        (self.settings.interrupted)()
    }

    pub fn shard_of(&self, slot: usize) -> usize {
        self.run.shards.partition_point(|shard| shard.end <= slot)
    }

    /// Hands over work that has a cue for each of these slots. Each gets an answer in the end.
    pub fn submit(&mut self, scene: &Arc<Scene>, slots: &[usize], work: Work) {
        let Some(&first) = slots.first() else { return };
        if self.latest.as_ref().is_none_or(|old| old.0 != scene.round) {
            self.latest = Some((scene.round, scene.world.clone()));
        }
        let shard = self.shard_of(first);
        match &mut self.agents[shard] {
            Some(agent) if !agent.newcomer => {
                if agent.owed.is_empty() {
                    agent.working_since = Instant::now();
                }
                agent.owed.extend(slots);
                let scene = Arc::clone(scene);
                // If the connection has ended, the event of that loss settles what is owed.
                agent.jobs.try_send(Job { scene, work }).ok();
            }
            _ => self.answers.extend(slots.iter().map(|&slot| (slot, None))),
        }
    }

    /// Waits for this many answers, and returns them by slot.
    pub fn collect(&mut self, count: usize) -> Result<Vec<Answer>, RunError> {
        while self.answers.len() < count {
            self.listen(None)?;
        }
        let mut answers: Vec<_> = self.answers.drain(..).collect();
        answers.sort_by_key(|answer| answer.0);
        Ok(answers)
    }

    /// Takes in one event, if any comes soon and before `deadline`.
    pub fn listen(&mut self, deadline: Option<Instant>) -> Result<(), RunError> {
        self.look_for_stragglers()?;
        let soon = Instant::now() + PATIENCE;
        let deadline = deadline.map_or(soon, |deadline| deadline.min(soon));
        let next = async { tokio::time::timeout_at(deadline.into(), self.events.recv()).await };
        match self.runtime.block_on(next) {
            Ok(Some((shard, event))) => self.note(shard, event),
            Ok(None) => Err(RunError::Failed("the hub has stopped listening".into())),
            Err(_) => Ok(()),
        }
    }

    /// Names an agent that keeps the run waiting, once, and gives up on it if the user has.
    fn look_for_stragglers(&mut self) -> Result<(), RunError> {
        let (round, is_interrupted) = (
            self.latest.as_ref().map_or(0, |latest| latest.0),
            self.is_interrupted(),
        );
        for agent in self
            .agents
            .iter_mut()
            .flatten()
            .filter(|agent| !agent.owed.is_empty())
        {
            let (name, waited) = (&agent.name, agent.working_since.elapsed());
            if is_interrupted && waited > GRACE {
                return Err(RunError::Failed(format!(
                    "stopped waiting for {name} in round {round}"
                )));
            }
            if waited > self.run.timeout && !std::mem::replace(&mut agent.is_named, true) {
                warn!("still waiting for {name} to finish round {round}");
            }
        }
        Ok(())
    }

    /// Takes in the events that are there already.
    pub fn catch_up(&mut self) -> Result<(), RunError> {
        while let Ok((shard, event)) = self.events.try_recv() {
            self.note(shard, event)?;
        }
        Ok(())
    }

    fn note(&mut self, shard: usize, event: AgentEvent) -> Result<(), RunError> {
        match (event, &mut self.agents[shard]) {
            (
                AgentEvent::Joined {
                    name,
                    dialect,
                    jobs,
                },
                agent,
            ) => {
                info!("{name} has joined");
                self.dialect = dialect;
                *agent = Some(ConnectedAgent {
                    name,
                    jobs,
                    owed: VecDeque::new(),
                    working_since: Instant::now(),
                    is_named: false,
                    newcomer: self.latest.is_some(),
                });
            }
            (AgentEvent::Done(reports), Some(agent)) => {
                agent.working_since = Instant::now();
                let slots = agent.owed.drain(..reports.len());
                self.answers
                    .extend(slots.zip(reports.into_iter().map(Some)));
            }
            (AgentEvent::Lost(reason), Some(agent)) => {
                let lost = format!("{} was lost", agent.name);
                self.answers
                    .extend(agent.owed.iter().map(|&slot| (slot, None)));
                self.agents[shard] = None;
                self.handle_loss(&lost, &reason.to_string())?;
            }
            (_, None) => {}
        }
        Ok(())
    }

    fn handle_loss(&self, lost: &str, reason: &str) -> Result<(), RunError> {
        match self.latest {
            None => warn!("{lost} before the run: {reason}"),
            // The same Ctrl-C may have ended the agent, which must not cost the results.
            Some((round, _)) if self.settings.on_loss == OnLoss::Crash || self.is_interrupted() => {
                warn!("{lost} in round {round}: {reason}; its robots count as crashed");
            }
            Some((round, _)) => {
                return Err(RunError::Failed(format!(
                    "{lost} in round {round}: {reason}"
                )));
            }
        }
        Ok(())
    }

    /// The running slots that have no agent (`false`), and those of agents that are back (`true`).
    pub fn outages(&mut self) -> Result<Vec<(usize, bool)>, RunError> {
        self.catch_up()?;
        self.await_anyone()?;
        let mut outages = Vec::new();
        let present = |slot: &usize| self.latest.as_ref().is_some_and(|l| l.1.present()[*slot]);
        for (agent, slots) in self.agents.iter_mut().zip(&self.run.shards) {
            let slots = Range::clone(slots);
            match agent {
                None => outages.extend(slots.filter(present).map(|slot| (slot, false))),
                Some(agent) if agent.newcomer => {
                    agent.newcomer = false;
                    outages.extend(slots.map(|slot| (slot, true)));
                }
                Some(_) => {}
            }
        }
        Ok(outages)
    }

    /// A swarm without any robot would be stable and valid, which must not pass for success.
    fn await_anyone(&mut self) -> Result<(), RunError> {
        let (timeout, since) = (self.run.timeout, Instant::now());
        while self.agents.iter().all(Option::is_none) && !self.is_interrupted() {
            if since.elapsed() > timeout {
                let cause = format!("every agent was lost, and none came back within {timeout:?}");
                return Err(RunError::Failed(cause));
            }
            self.listen(None)?;
        }
        Ok(())
    }

    /// Tells the agents that the run is over, and gives them a moment to leave.
    pub fn dismiss(&mut self) {
        let mut staying = self.agents.drain(..).flatten().count();
        let leave = async {
            while staying > 0
                && let Some((_, event)) = self.events.recv().await
            {
                staying -= usize::from(matches!(event, AgentEvent::Lost(_)));
            }
        };
        self.runtime
            .block_on(async { tokio::time::timeout(HANG_UP_TIMEOUT, leave).await.ok() });
    }
}
