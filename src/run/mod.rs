//! From a checked scenario to a judged result: world, engine, oracle.

mod compare;
mod engine;
mod finished;
mod history;
mod judge;
mod logged;
mod report;
mod result;
mod stream;
mod usage;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use swarmlet_net::Hosting;
use tracing::info;

use crate::problem::{Hosted, Moment};
use crate::{Error, Names, Result, Scenario, Swarm, interrupt};
pub(crate) use compare::{Column, Comparison, Measures, compare};
pub use engine::Engine;
pub use finished::Finished;
use history::History;
pub(crate) use history::{RoundVerdict, UnderMotion};
pub(crate) use logged::judge_logs;
pub use report::Report;
pub(crate) use result::{Judgement, RunResult};
pub use stream::{Round, Rounds};
pub(crate) use usage::{ChannelUse, Powers, Usage};

/// Follows a run as it goes.
pub(crate) trait Watcher: Send {
    /// Sees the swarm after a round, and may end the run.
    fn round(&mut self, now: &Moment<'_>, names: &Names) -> ControlFlow<()>;

    /// Whether [`Finished::checks`] is wanted even if nothing moves.
    fn wants_checks(&self) -> bool {
        false
    }

    /// A round of a rerun has passed, and it may be ended.
    fn rerun_round(&mut self) -> ControlFlow<()> {
        interrupt::flow()
    }

    /// Agents took part, and named these hazards as what their protocol fails under.
    fn joined(&mut self, _hazards: &[String]) {}

    /// The rounds are over, and the oracle begins.
    fn judging(&mut self) {}
}

impl Watcher for () {
    fn round(&mut self, _: &Moment<'_>, _: &Names) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

impl Scenario {
    /// Runs the protocol that the scenario names, and has the oracle judge it.
    ///
    /// The call blocks. In an asynchronous task, use [`follow`](Self::follow).
    ///
    /// # Errors
    /// If the scenario has no `[protocol]`, cannot run on this engine or in this memory, or an
    /// agent fails. A swarm that is not stable or not valid is no error.
    ///
    /// # Panics
    /// If the protocol or the problem does.
    pub fn solve(&self, engine: &Engine) -> Result<Finished> {
        run(self, engine, &mut ())
    }
}

pub(crate) fn run(
    scenario: &Scenario,
    engine: &Engine,
    watcher: &mut dyn Watcher,
) -> Result<Finished> {
    let mut finished = run_until_failure(scenario, engine, watcher)?;
    finished.failure.take().map_or(Ok(finished), Err)
}

/// As [`run`], but an agent that fails after the first round leaves the results so far.
pub(crate) fn run_until_failure(
    scenario: &Scenario,
    engine: &Engine,
    watcher: &mut dyn Watcher,
) -> Result<Finished> {
    let choice = scenario.choice()?;
    let hosting = match (&engine.hosting, &scenario.agent) {
        (None, Some(program)) => Some(Hosting::program(program.clone(), 1)?),
        (hosting, _) => hosting.clone(),
    };
    if hosting.is_some() {
        choice.check_runs_in_robots()?;
    }
    if scenario.oracle.reruns > 0 && hosting.as_ref().is_some_and(|hub| !hub.starts_agents) {
        let error = Error::input("`oracle.reruns` needs agents that can be started again");
        return Err(error.help("use `swarmlet run` with --agent, or with --engine tcp"));
    }
    let settings = engine.fit(&scenario.settings)?;
    engine.on_its_threads(|| {
        let Swarm { world, names } = scenario.swarm()?;
        info!(things = world.len(), "placed the swarm");
        let joined = OnceLock::new();
        let hosted = || {
            hosting.as_ref().map(|hosting| Hosted {
                hosting,
                settings: scenario.tcp,
                spec: choice.spec(),
                names: names.clone(),
                joined: &joined,
            })
        };
        let spare = (scenario.oracle.reruns > 0).then(|| world.clone());
        let is_checked = settings.motion.is_some() || watcher.wants_checks();
        let every = if is_checked {
            scenario.oracle.check_every
        } else {
            0
        };
        let mut history = History::new(&settings, every, &world);
        let played = scenario
            .task()?
            .play(world, &settings, hosted(), &mut |now| {
                history.record(now);
                watcher.round(now, &names)
            });
        joined.get().inspect(|hazards| watcher.joined(hazards));
        let played = played?;
        info!(
            rounds = played.outcome.rounds.len(),
            played.outcome.stabilized, "ran the swarm"
        );
        let mut reproduces = true;
        for world in (0..scenario.oracle.reruns).flat_map(|_| spare.clone()) {
            if played.outcome.interrupted || !reproduces {
                break;
            }
            let mut watch = |_: &Moment<'_>| watcher.rerun_round();
            let again = scenario
                .task()?
                .play(world, &settings, hosted(), &mut watch)?
                .outcome;
            if let Some(cause) = again.failure {
                return Err(Error::failure(cause));
            }
            let first = &played.outcome;
            reproduces =
                again.interrupted || (first.digest, &first.rounds) == (again.digest, &again.rounds);
        }
        watcher.judging();
        Ok(judge::judge(
            scenario, choice, played, names, history, reproduces,
        ))
    })
}
