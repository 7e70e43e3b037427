//! A sweep on this machine's cores.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::sync_channel;
use std::thread;

use super::runner::Runner;
use super::{Collect, Plan};
use crate::Result;

/// Returns when all `runs` are collected, or after Ctrl-C.
pub(crate) fn run(
    plan: &Plan,
    runs: &[usize],
    threads: usize,
    collect: &mut Collect,
) -> Result<()> {
    let slots = runs.len().clamp(1, threads);
    let (runner, next) = (&Runner::new(threads, slots), &AtomicUsize::new(0));
    // Unbuffered, so that finished runs never pile up where a kill would lose them.
    let (sender, outcomes) = sync_channel(0);
    thread::scope(|scope| {
        for sender in vec![sender; slots] {
            scope.spawn(move || {
                while let Some(&run) = runs.get(next.fetch_add(1, Ordering::Relaxed))
                    && let Some(outcome) = runner.run(|| plan.scenario(run))
                    && sender.send((run, outcome)).is_ok()
                    && !runner.is_stopped()
                {}
            });
        }
        let collected = outcomes
            .into_iter()
            .try_for_each(|(run, outcome)| collect(run, outcome));
        runner.stop();
        collected
    })
}
