//! Runs side by side, within one machine's cores and memory.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{PoisonError, RwLock};

use swarmlet_sim::available_memory;
use tracing::info;

use super::{Outcome, Record};
use crate::problem::Moment;
use crate::run::{Engine, Watcher, run};
use crate::{Error, ErrorKind, Names, Result, Scenario, interrupt};

/// An allowance for a thing's state, and for its part of the world and of the oracle's work.
const BYTES_PER_THING: f64 = 4096.0;

/// Gives each run an equal share of the machine. A run that needs more waits to have it all.
pub(super) struct Runner {
    threads: usize,
    slots: usize,
    /// The bytes that one of several runs may take for its links, and as many for its things.
    share: f64,
    /// Runs that share the machine read it, and a run alone writes it.
    machine: RwLock<()>,
    stopped: AtomicBool,
}

impl Runner {
    /// For at most `slots` runs at a time.
    pub fn new(threads: usize, slots: usize) -> Self {
        Self {
            threads,
            slots,
            share: available_memory() / (2 * slots) as f64,
            machine: RwLock::default(),
            stopped: AtomicBool::default(),
        }
    }

    /// Ends every run after its round.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed) || interrupt::requested()
    }

    /// Loads a scenario and runs it. `None` if it was stopped.
    pub fn run(&self, load: impl FnOnce() -> Result<Scenario>) -> Option<Outcome> {
        let attempt = AssertUnwindSafe(|| self.fit(load()?));
        catch_unwind(attempt)
            .unwrap_or_else(|panic| match panic.downcast() {
                // From a judge in another program.
                Ok(error) => Err(*error),
                Err(_) => Err(Error::failure("the run panicked")),
            })
            .map_err(|error| error.to_string())
            .transpose()
    }

    fn fit(&self, mut scenario: Scenario) -> Result<Option<Record>> {
        if self.slots > 1 && scenario.things() as f64 * BYTES_PER_THING <= self.share {
            let _shared = self.machine.read().unwrap_or_else(PoisonError::into_inner);
            scenario.settings.memory = Some(self.share);
            match self.measure(&scenario, self.threads / self.slots) {
                // Links that exceed the share are refused before the first round.
                Err(error) if error.kind() == ErrorKind::BadInput => {
                    info!("a run is refused beside others, and will be tried alone");
                }
                outcome => return outcome,
            }
        }
        let _alone = self.machine.write().unwrap_or_else(PoisonError::into_inner);
        scenario.settings.memory = None;
        self.measure(&scenario, self.threads)
    }

    fn measure(&self, scenario: &Scenario, threads: usize) -> Result<Option<Record>> {
        if self.is_stopped() {
            return Ok(None);
        }
        let engine = Engine::fastest_for(scenario.settings.schedule.mode).threads(threads);
        let finished = run(scenario, &engine, &mut &*self)?;
        Ok((!finished.result.interrupted).then(|| Record::new(&finished, scenario)))
    }
}

impl Watcher for &Runner {
    fn round(&mut self, _: &Moment<'_>, _: &Names) -> ControlFlow<()> {
        match self.is_stopped() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 400 robots that all hear each other over a lossy radio, whose mailboxes take megabytes.
    fn dense() -> Result<Scenario> {
        Scenario::parse(
            "robots = { count = 400, size = 1 }\nprotocol = { name = 'beacon', range = 2 }
            network.loss = 0.1\nnetwork.delay = [0, 1]\nschedule.rounds = 2",
        )
    }

    #[test]
    fn a_run_whose_links_exceed_its_share_runs_alone_with_the_same_result() {
        let tight = Runner {
            share: 400.0 * BYTES_PER_THING,
            ..Runner::new(2, 2)
        };
        let mut limited = dense().unwrap();
        limited.settings.memory = Some(tight.share);
        assert!(tight.measure(&limited, 1).is_err());
        let expected = Runner::new(2, 2).run(dense).unwrap().unwrap();
        assert_eq!(tight.run(dense), Some(Ok(expected)));
    }

    #[test]
    fn a_panic_fails_only_its_own_run() {
        let runner = Runner::new(1, 1);
        assert_eq!(
            runner.run(|| panic!()),
            Some(Err("the run panicked".into()))
        );
        assert!(runner.run(dense).unwrap().is_ok());
    }
}
