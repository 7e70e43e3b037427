//! What a sweep keeps of a run. `docs/guide/sweeps.md` describes every figure.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Length, Recovery};

use crate::Scenario;
use crate::run::{Finished, RunResult};

/// The value of something that had not happened when the run ended. It sorts after all others.
const NEVER: f64 = f64::INFINITY;

/// A numeric column of `runs.csv`.
struct Figure {
    name: &'static str,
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
const FIGURES: &[Figure] = &[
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
];

/// These get a column only where they apply, so that a sweep without them keeps its tables.
#[rustfmt::skip]
const OPTIONAL: &[Figure] = &[
    figure("violating_share", Holds, |run| Some(run.result.motion.as_ref()?.violating_share)),
    figure("longest_sensed", Holds, |run| on_hardware(run)?.longest_sensed),
    figure("largest", Holds, |run| Some(on_hardware(run)?.messages.largest as f64)),
    figure("frames", Censored, |run| Some(on_hardware(run)?.messages.frames as f64)),
    figure("collided", Censored, |run| run.result.channel.and(Some(run.result.messages.collided as f64))),
    figure("unsent", Censored, |run| run.result.channel.and(Some(run.result.messages.unsent as f64))),
    figure("mean_load", Holds, |run| Some(run.result.channel?.mean_load)),
    figure("mean_energy_mj", Censored, |run| run.result.channel?.mean_energy_mj),
];

fn measured() -> impl Iterator<Item = &'static Figure> {
    FIGURES.iter().chain(OPTIONAL)
}

fn on_hardware(
    Finished {
        result, hardware, ..
    }: &Finished,
) -> Option<&RunResult> {
    (hardware.is_limited() || hardware.payload.is_some() || result.channel.is_some())
        .then_some(result)
}

/// Figures that problems report, and that format 1 has a column for in every sweep.
const RESERVED: [(&str, IfCutOff); 5] = [
    ("worst_ratio", Holds),
    ("proven_factor", Holds),
    ("top_speed", Holds),
    ("events", Censored),
    ("role_changes_per_event", Holds),
];

/// The columns of `runs.csv` between the varied keys and the figures.
pub(super) const FACTS: [&str; 4] = ["seed", "digest", "stabilized", "valid"];

/// The figures that every sweep has a column for.
pub(super) fn fixed_names() -> impl Iterator<Item = &'static str> {
    let measured = FIGURES.iter().map(|figure| figure.name);
    measured.chain(RESERVED.map(|(name, _)| name))
}

/// The fixed figures, then any others that the records have, in alphabetical order.
pub(super) fn names<'a>(records: impl Iterator<Item = &'a Record>) -> Vec<&'a str> {
    let mut own: BTreeSet<_> = records
        .flat_map(|record| record.figures.keys())
        .map(String::as_str)
        .collect();
    let mut names: Vec<&str> = Vec::new();
    for name in fixed_names() {
        own.remove(name);
        names.push(name);
    }
    names.extend(own);
    names
}

fn if_cut_off(name: &str) -> IfCutOff {
    let rules = measured().map(|figure| (figure.name, figure.if_cut_off));
    let known = rules.chain(RESERVED).find(|&(other, _)| other == name);
    known.map_or(Void, |(_, rule)| rule)
}

fn rounds_to_stabilize(Finished { result, .. }: &Finished) -> Option<f64> {
    let rounds = result.stabilized.then_some(result.rounds_to_stabilize);
    Some(rounds.map_or(NEVER, f64::from))
}

fn rounds_to_recover(run: &Finished) -> Option<f64> {
    Some(
        last_recovery(run)?
            .rounds_to_recover
            .map_or(NEVER, f64::from),
    )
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
    /// Its bytes are those of JSON text.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub json_messages: bool,
    /// Those that apply. JSON has no infinity, so `None` stands for [`NEVER`].
    figures: BTreeMap<String, Option<f64>>,
}

impl Record {
    pub(super) fn new(run: &Finished, scenario: &Scenario) -> Self {
        let length = scenario.settings.schedule.length;
        let measure = |figure: &Figure| Some((figure.name.into(), (figure.measure)(run)?));
        let own = |&(name, value): &(&str, f64)| match FACTS.contains(&name)
            || measured().any(|figure| figure.name == name)
        {
            true => (format!("{}_{name}", run.result.protocol), value),
            false => (name.into(), value),
        };
        // Where robots drive, the bound knows the future, and a baseline is the fairer yardstick.
        let drives = scenario.choice().is_ok_and(|choice| choice.problem.drives);
        let baselines = run.result.oracle.baselines.iter().filter(|_| drives);
        let baselines =
            baselines.map(|(name, value)| (format!("baseline_{name}"), value.unwrap_or(NEVER)));
        let figures = measured()
            .filter_map(measure)
            .chain(baselines)
            .chain(run.findings.figures.iter().map(own));
        Self {
            digest: run.result.digest.clone(),
            stabilized: run.result.stabilized,
            valid: run.result.oracle.valid,
            cut_off: !run.result.stabilized && matches!(length, Length::UntilStable(_)),
            json_messages: run.result.json_messages,
            figures: figures
                .map(|(name, value)| (name, value.is_finite().then_some(value)))
                .collect(),
        }
    }

    /// What was measured.
    pub(super) fn value(&self, name: &str) -> Option<f64> {
        *self.figures.get(name)?
    }

    /// The figures whose statistics the run adds to.
    pub(super) fn observed(&self) -> impl Iterator<Item = &String> {
        let names = self.figures.keys();
        names.filter(|name| self.observation(name).is_some())
    }

    /// What the run adds to the statistics, which is infinite if it is censored.
    pub(super) fn observation(&self, name: &str) -> Option<f64> {
        let value = self.figures.get(name)?.unwrap_or(NEVER);
        match if_cut_off(name) {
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
        let manual = include_str!("../../docs/guide/sweeps.md");
        for name in super::fixed_names().chain(super::OPTIONAL.iter().map(|figure| figure.name)) {
            assert!(manual.contains(&format!("`{name}`")), "{name}");
        }
    }
}
