//! From a checked scenario to a judged result: world, engine, oracle.

mod central;
mod compare;
mod history;
mod report;
mod result;
mod roles;

use std::ops::ControlFlow;

use serde::Serialize;
use swarmlet_agents::Protocol;
use swarmlet_oracle::{Decisions, Effort, Problem, Stop};
use swarmlet_sim::{
    EngineKind, Id, Kind, Mode, Outcome, RoundFigures, RunError, Settings, Watch, World,
};
use tracing::info;

use crate::registry::{self, Decision, Visitor};
use crate::scenario::{ProtocolSpec, Variant};
use crate::tcp::{Hosting, Hub, Relay};
use crate::{Error, Result, Scenario, Swarm};
pub(crate) use central::Events;
pub(crate) use compare::{Comparison, Entry, Figures, compare};
use history::History;
pub(crate) use history::{Check, UnderMotion};
pub use report::Report;
use result::{FORMAT, finite};
pub(crate) use result::{Judgement, RunResult, Solution};
pub(crate) use roles::{Role, roles};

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

struct Job<'a> {
    scenario: &'a Scenario,
    spec: ProtocolSpec,
    settings: Settings,
    swarm: Swarm,
    hosting: Option<Hosting>,
    /// The agents' own protocol, if that runs in place of the scenario's.
    program: Option<String>,
    watcher: &'a mut dyn Watcher,
}

impl Visitor for Job<'_> {
    type Output = Result<Finished>;

    fn visit<P: Protocol<Output: Decision>>(
        mut self,
        protocol: P,
        mut problem: Problem,
    ) -> Self::Output {
        let Some(hosting) = self.hosting.take() else {
            return self.play(
                problem,
                Box::new(|world, settings, watch| {
                    swarmlet_sim::run(protocol, world, settings, watch)
                }),
            );
        };
        let relay = Relay::new(protocol);
        let hub = Hub::open(
            &hosting,
            self.scenario,
            self.spec,
            &relay,
            &self.swarm.world,
        )?;
        self.program = hub.program();
        if let Problem::Facility { invariant } = &mut problem
            && self.program.is_some()
        {
            // Another program need not keep the published algorithm's invariant.
            *invariant = swarmlet_oracle::Invariant::NoGain;
        }
        self.play(
            problem,
            Box::new(|world, settings, watch| relay.run(hub, world, settings, watch)),
        )
    }
}

/// Plays a run's rounds on some engine.
type Rounds<'a, O> = Box<
    dyn FnOnce(World, &Settings, &mut Watch<'_, O>) -> std::result::Result<Outcome<O>, RunError>
        + 'a,
>;

impl Job<'_> {
    fn play<O: Decision>(
        mut self,
        mut problem: Problem,
        rounds: Rounds<'_, O>,
    ) -> Result<Finished> {
        // Taken, so that a moving swarm's first positions and their index are freed.
        let (settings, world) = (
            &self.scenario.settings,
            std::mem::take(&mut self.swarm.world),
        );
        if let Problem::Beacon { unchanged, .. } = &mut problem {
            *unchanged = settings.motion.is_none() && settings.faults.is_empty();
        }
        let checked = settings.motion.is_some() || self.watcher.wants_checks();
        let every = if checked {
            self.scenario.oracle.check_every
        } else {
            0
        };
        let mut history = History::new(settings, problem, every, &world);
        let outcome = rounds(world, &self.settings, &mut |now| {
            let decisions = Decision::decisions(now.outputs);
            history.record(now.figures, now.world, decisions);
            (self.watcher).inspect(
                now.figures.round,
                now.world,
                &problem,
                decisions,
                now.ranges,
            );
            self.watcher.round(now.figures, now.world, decisions)
        });
        let outcome = outcome.map_err(|error| explain(error, range_advice(self.spec)))?;
        info!(
            rounds = outcome.rounds.len(),
            outcome.stabilized, "ran the swarm"
        );
        self.watcher.judging();
        Ok(self.judge(outcome, problem, history))
    }

    fn judge<O: Decision>(
        self,
        outcome: Outcome<O>,
        problem: Problem,
        mut history: History,
    ) -> Finished {
        let swarm = Swarm {
            world: outcome.world,
            ..self.swarm
        };
        let (world, oracle) = (&swarm.world, self.scenario.oracle);
        let decisions = O::decisions(&outcome.outputs);
        let verdict = swarmlet_oracle::check(world, &problem, decisions);
        info!(verdict.valid, verdict.objective, "checked the solution");
        let prove =
            |world: &World| swarmlet_oracle::bound(world, &problem, Effort::new(oracle.effort));
        let bound = (oracle.bound.then(|| prove(world)))
            .inspect(|bound| info!(bound.value, bound.exact, "proved a bound"));
        if let Some(last) = bound {
            history.bound(last.value, |world| prove(world).value);
        }
        let baselines = bound.map(|_| swarmlet_oracle::baselines(world, &problem));
        let roles = roles::roles(world, &problem, decisions);
        let count = |kind| {
            world
                .profiles()
                .iter()
                .filter(|thing| thing.kind == kind)
                .count()
        };
        let result = RunResult {
            format: FORMAT,
            protocol: self.spec.name().into(),
            variant: self.program.unwrap_or_else(|| variant(self.spec)),
            seed: self.settings.seed,
            mode: self.settings.schedule.mode,
            robots: count(Kind::Robot),
            treasures: count(Kind::Treasure),
            stabilized: outcome.stabilized,
            interrupted: outcome.interrupted,
            rounds_to_stabilize: outcome.last_change,
            rounds_run: outcome.rounds.len() as u32,
            messages: outcome.messages,
            longest_range: finite(outcome.longest_range),
            longest_trip: verdict.longest_trip.and_then(finite),
            oracle: Judgement::new(&swarm, &verdict, bound, &baselines.unwrap_or_default()),
            recoveries: outcome.recoveries,
            motion: history.under_motion(),
            solution: Solution::new(&swarm, &problem, decisions, &roles),
            centre: None,
            kinetic: None,
            digest: format!("{:016x}", outcome.digest),
        };
        Finished {
            result,
            problem,
            rounds: outcome.rounds,
            checks: history.into_checks(),
            swarm,
            roles,
            path: Vec::new(),
        }
    }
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

fn variant(spec: ProtocolSpec) -> String {
    match spec {
        ProtocolSpec::Facility { variant }
        | ProtocolSpec::Mwis { variant, .. }
        | ProtocolSpec::Treasure { variant, .. } => word(&variant),
        ProtocolSpec::Beacon { .. } => word(&Variant::Classic),
        ProtocolSpec::Centre { strategy, .. } => word(&strategy),
    }
}

/// A choice as a scenario spells it.
pub(crate) fn word(choice: &impl Serialize) -> String {
    let word = serde_json::to_value(choice).unwrap_or_default();
    word.as_str().unwrap_or_default().into()
}

fn range_advice(spec: ProtocolSpec) -> &'static str {
    match spec {
        ProtocolSpec::Facility { .. } => {
            "lower robots.cost or raise robots.demand, which set the range"
        }
        _ => "lower protocol.range",
    }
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
