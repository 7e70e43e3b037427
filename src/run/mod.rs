//! From a checked scenario to a judged result: world, engine, oracle.

mod central;
mod compare;
mod history;
mod job;
mod report;
mod result;
mod roles;

use std::ops::ControlFlow;

use serde::Serialize;
use swarmlet_central::Stop;
use swarmlet_oracle::{Decisions, Problem};
use swarmlet_sim::{EngineKind, Id, Mode, RoundFigures, RunError, World};
use tracing::info;

use crate::registry;
use crate::scenario::{ProtocolSpec, Variant};
use crate::{Error, Result, Scenario, Swarm};
pub(crate) use central::Events;
pub(crate) use compare::{Comparison, Entry, Figures, compare};
pub(crate) use history::{Check, UnderMotion};
use job::Job;
pub use report::Report;
pub(crate) use result::{Judgement, RunResult, Solution};
pub(crate) use roles::{Role, roles};
use swarmlet_net::Hosting;

/// Where robots run. It never changes the result.
#[derive(Clone, Default)]
pub(crate) struct Placement {
    pub engine: EngineKind,
    /// If set, robots run in a hub's agents, and not on `engine`.
    pub hosting: Option<Hosting>,
    /// All cores if `None`.
    pub threads: Option<usize>,
}

/// Follows a run as it goes.
pub(crate) trait Watcher: Send {
    /// Sees the swarm after a round, and may end the run.
    fn round(
        &mut self,
        figures: RoundFigures,
        world: &World,
        decisions: Decisions<'_>,
    ) -> ControlFlow<()>;

    /// Sees more of a round, just before [`round`](Self::round). `ranges` are how far each slot listens.
    fn inspect(&mut self, _round: u32, _: &World, _: &Problem, _: Decisions<'_>, _ranges: &[f64]) {}

    /// Whether [`Finished::checks`] is wanted even if nothing moves.
    fn wants_checks(&self) -> bool {
        false
    }

    /// The rounds are over, and the oracle begins.
    fn judging(&mut self) {}
}

/// A run's result, and the detail behind it.
pub(crate) struct Finished {
    pub result: RunResult,
    pub problem: Problem,
    pub rounds: Vec<RoundFigures>,
    /// The verdicts on the rounds that were checked, in order.
    pub checks: Vec<Check>,
    /// The swarm at the end.
    pub swarm: Swarm,
    /// By slot.
    pub roles: Vec<Role>,
    /// For `centre`, the vehicle in each round from 0.
    pub path: Vec<Stop>,
}

/// Runs the scenario's own protocol, and has the oracle judge it.
pub(crate) fn run(
    scenario: &Scenario,
    placement: Placement,
    watcher: &mut dyn Watcher,
) -> Result<Finished> {
    let spec = scenario.built_in()?;
    if placement.hosting.is_some() {
        scenario.check_runs_in_robots()?;
    }
    if scenario.settings.schedule.mode == Mode::Free && placement.engine == EngineKind::Batch {
        let cause = "`schedule.mode = \"free\"` needs real timers, which `--engine batch` lacks";
        return Err(Error::input(cause).help("use --engine actors, or the \"async\" mode"));
    }
    let mut settings = scenario.settings.clone();
    (settings.engine, settings.threads) = (placement.engine, placement.threads);
    on_threads(placement.threads, || {
        let swarm = scenario.swarm()?;
        info!(things = swarm.world.len(), "placed the swarm");
        let job = Job {
            scenario,
            spec,
            settings,
            swarm,
            hosting: placement.hosting,
            program: None,
            watcher,
        };
        match spec {
            ProtocolSpec::Centre { strategy, speed } => job.centre(strategy, speed),
            ProtocolSpec::Facility {
                variant: Variant::Kinetic,
            } => job.kinetic(),
            _ => registry::visit(spec, scenario.timing(), job)?,
        }
    })
}

/// Holds the loader and the oracle to the same limit as the engine.
fn on_threads<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let Some(threads) = threads else {
        return work();
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|cause| Error::failure(format!("cannot start {threads} threads: {cause}")))?
        .install(work)
}

impl Finished {
    /// The output changes of all rounds.
    pub fn role_changes(&self) -> u64 {
        self.rounds.iter().map(|round| round.changes).sum()
    }
}

impl Swarm {
    /// A thing's name. A corrupted robot can speak of an id that nothing has.
    pub(crate) fn name_of(&self, id: Id) -> String {
        match self.world.slot_of(id) {
            Some(_) => self.names.of(id).into_owned(),
            None => format!("unknown #{id}"),
        }
    }
}

/// A choice as a scenario spells it.
pub(crate) fn word(choice: &impl Serialize) -> String {
    let word = serde_json::to_value(choice).unwrap_or_default();
    word.as_str().unwrap_or_default().into()
}

/// Says whose fault an engine's error is. `range_advice` tells how to make robots listen less far.
fn explain(error: RunError, range_advice: &str) -> Error {
    match error {
        RunError::TooDense { .. } => Error::input(error.to_string()).help(format!(
            "{range_advice}; or thin the swarm out with robots.size or robots.count"
        )),
        RunError::Unsupported(cause) => Error::input(cause),
        _ => Error::failure(error.to_string()),
    }
}
