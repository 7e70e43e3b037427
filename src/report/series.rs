//! The figures that a run's charts show.

use serde::{Deserialize, Serialize};
use swarmlet_sim::RoundFigures;

use crate::run::Finished;

/// In a longer run, a point stands for several rounds.
const MOST_POINTS: usize = 2000;

/// The rounds after the point before, up to `round`. Counts are their highest.
#[derive(Serialize, Deserialize)]
pub(super) struct Sample {
    round: u32,
    changes: u64,
    broadcasts: u64,
    delivered: u64,
    /// Whether a check found a broken rule.
    invalid: bool,
    objective: Option<f64>,
    bound: Option<f64>,
    /// The mean share of a round in which a radio found the air busy.
    load: Option<f64>,
}

pub(super) fn series(run: &Finished) -> Vec<Sample> {
    let mut unread = &run.checks[..];
    let sample = |rounds: &[RoundFigures]| {
        let round = rounds[rounds.len() - 1].round;
        let checks;
        (checks, unread) = unread.split_at(unread.partition_point(|check| check.round <= round));
        let most = |read: fn(&RoundFigures) -> u64| rounds.iter().map(read).max().unwrap_or(0);
        let loads = run
            .usage
            .loads
            .get(rounds[0].round as usize - 1..round as usize);
        Sample {
            load: loads.and_then(|loads| loads.iter().copied().reduce(f64::max)),
            round,
            changes: most(|figures| figures.changes),
            broadcasts: most(|figures| figures.broadcasts),
            delivered: most(|figures| figures.delivered),
            invalid: checks.iter().any(|check| !check.valid),
            objective: checks.last().and_then(|check| check.objective),
            bound: checks.iter().rev().find_map(|check| check.bound),
        }
    };
    let span = run.rounds.len().div_ceil(MOST_POINTS).max(1);
    let mut samples: Vec<Sample> = run.rounds.chunks(span).map(sample).collect();
    if let Some(last) = samples.last_mut() {
        let oracle = &run.result.oracle;
        (last.objective, last.bound) = (oracle.objective, oracle.bound);
        last.invalid |= !oracle.valid;
    }
    samples
}
