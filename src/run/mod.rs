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

use swarmlet_net::Hosting;
use tracing::info;

use crate::problem::{Hosted, Moment};
use crate::{Names, Result, Scenario, Swarm};
pub(crate) use compare::{Column, Comparison, Measures, compare};
pub use engine::Engine;
pub use finished::Finished;
use history::History;
pub(crate) use history::{Check, UnderMotion};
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
    let settings = engine.fit(&scenario.settings)?;
    engine.on_its_threads(|| {
        let Swarm { world, names } = scenario.swarm()?;
        info!(things = world.len(), "placed the swarm");
        let hosted = hosting.as_ref().map(|hosting| Hosted {
            hosting,
            settings: scenario.tcp,
            spec: choice.spec(),
            names: names.clone(),
        });
        let is_checked = settings.motion.is_some() || watcher.wants_checks();
        let every = if is_checked {
            scenario.oracle.check_every
        } else {
            0
        };
        let mut history = History::new(&settings, every, &world);
        let played = scenario
            .task()?
            .play(world, &settings, hosted, &mut |now| {
                history.record(now);
                watcher.round(now, &names)
            })?;
        info!(
            rounds = played.outcome.rounds.len(),
            played.outcome.stabilized, "ran the swarm"
        );
        watcher.judging();
        Ok(judge::judge(scenario, choice, played, names, history))
    })
}
