//! What a sweep keeps of a run. `docs/sweeps.md` describes every figure.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Length, Recovery};

use crate::run::Finished;

/// The value of something that had not happened when the run ended. It sorts after all others.
const NEVER: f64 = f64::INFINITY;

/// A numeric column of `runs.csv`.
pub(super) struct Figure {
    pub name: &'static str,
    if_cut_off: IfCutOff,
    /// `None` where it does not apply.
    measure: fn(&Finished) -> Option<f64>,
}

/// What a figure is worth in a run that `schedule.max_rounds` cut off.
#[derive(Clone, Copy)]
enum IfCutOff {
    Holds,
    /// It would have gone on growing.
    Censored,
    /// It describes an answer, and the swarm has given none.
    Void,
}

use IfCutOff::{Censored, Holds, Void};

const fn figure(
    name: &'static str,
    if_cut_off: IfCutOff,
    measure: fn(&Finished) -> Option<f64>,
) -> Figure {
    Figure {
        name,
        if_cut_off,
        measure,
    }
}

#[rustfmt::skip]
pub(super) const FIGURES: &[Figure] = &[
    figure("robots", Holds, |run| Some(run.result.robots as f64)),
    figure("rounds_to_stabilize", Censored, rounds_to_stabilize),
    figure("rounds_run", Censored, |run| Some(run.result.rounds_run.into())),
    figure("role_changes", Censored, |run| Some(run.role_changes() as f64)),
    figure("objective", Void, |run| run.result.oracle.objective),
    figure("bound", Holds, |run| run.result.oracle.bound),
    figure("ratio", Void, |run| run.result.oracle.ratio),
    figure("broadcasts", Censored, |run| Some(run.result.messages.broadcasts as f64)),
    figure("bytes", Censored, |run| Some(run.result.messages.bytes as f64)),
    figure("delivered", Censored, |run| Some(run.result.messages.delivered as f64)),
    figure("dropped", Censored, |run| Some(run.result.messages.dropped as f64)),
    figure("longest_range", Holds, |run| run.result.longest_range),
    figure("longest_trip", Void, |run| run.result.longest_trip),
    figure("rounds_to_recover", Censored, rounds_to_recover),
    figure("robots_changed", Censored, |run| Some(last_recovery(run)?.robots_changed as f64)),
    figure("most_changes", Censored, |run| Some(last_recovery(run)?.most_changes.into())),
    figure("farthest_change", Censored, |run| last_recovery(run)?.farthest_change),
    figure("valid_share", Holds, |run| Some(run.result.motion.as_ref()?.valid_share)),
    figure("mean_ratio", Holds, |run| run.result.motion.as_ref()?.mean_ratio),
    figure("worst_ratio", Holds, |run| Some(run.result.centre?.worst_ratio.unwrap_or(NEVER))),
    figure("proven_factor", Holds, |run| run.result.centre?.proven_factor),
    figure("top_speed", Holds, |run| Some(run.result.centre?.top_speed)),
    figure("events", Censored, |run| Some(run.result.kinetic?.events as f64)),
    figure("role_changes_per_event", Holds, |run| run.result.kinetic?.role_changes_per_event),
];

fn rounds_to_stabilize(Finished { result, .. }: &Finished) -> Option<f64> {
    let rounds = result.stabilized.then_some(result.rounds_to_stabilize);
    Some(rounds.map_or(NEVER, f64::from))
}

fn rounds_to_recover(run: &Finished) -> Option<f64> {
    Some((last_recovery(run)?.rounds_to_recover).map_or(NEVER, f64::from))
}

fn last_recovery(run: &Finished) -> Option<&Recovery> {
    run.result.recoveries.last()
}

/// One finished run, as the journal stores it and a worker sends it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub digest: String,
    pub stabilized: bool,
    pub valid: bool,
    /// It was to run until stable, and ran out of rounds.
    cut_off: bool,
    /// Those that apply. JSON has no infinity, so `None` stands for [`NEVER`].
    figures: BTreeMap<String, Option<f64>>,
}

impl Record {
    pub(super) fn new(run: &Finished, length: Length) -> Self {
        let measured = |figure: &Figure| {
            let value = (figure.measure)(run)?;
            Some((figure.name.into(), value.is_finite().then_some(value)))
        };
        Self {
            digest: run.result.digest.clone(),
            stabilized: run.result.stabilized,
            valid: run.result.oracle.valid,
            cut_off: !run.result.stabilized && matches!(length, Length::UntilStable(_)),
            figures: FIGURES.iter().filter_map(measured).collect(),
        }
    }

    /// What was measured.
    pub(super) fn value(&self, figure: &Figure) -> Option<f64> {
        *self.figures.get(figure.name)?
    }

    /// What the run adds to the statistics, which is infinite if it is censored.
    pub(super) fn observation(&self, figure: &Figure) -> Option<f64> {
        let value = self.figures.get(figure.name)?.unwrap_or(NEVER);
        match figure.if_cut_off {
            Censored if self.cut_off => Some(NEVER),
            Void if self.cut_off => None,
            _ => Some(value),
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_documents_every_figure() {
        let manual = include_str!("../../docs/sweeps.md");
        for super::Figure { name, .. } in super::FIGURES {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
    }
}
