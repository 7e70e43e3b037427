//! From nodes' logs to a judged result. Logs hold decisions, and nothing of rounds or messages.

use std::path::PathBuf;

use serde::Serialize;
use serde_json::{Value, json};
use swarmlet_sim::Outcome;

use super::history::History;
use super::judge::judge;
use super::{Finished, RunResult};
use crate::node::{Logs, Update};
use crate::problem::Played;
use crate::{Error, Result, Scenario};

/// The fields of a result that the scenario and the last decisions give. The others are `null`.
#[rustfmt::skip]
const KNOWN: [&str; 12] = [
    "format", "protocol", "variant", "seed", "robots", "treasures", "inputs", "longest_trip",
    "oracle", "figures", "details", "solution",
];

/// Judges the last decision of each thing that has a log, where it last was.
pub(crate) fn judge_logs(scenario: &Scenario, files: &[PathBuf]) -> Result<Finished> {
    let (choice, mut task, swarm) = (scenario.choice()?, scenario.task()?, scenario.swarm()?);
    if choice.variant().is_central {
        scenario.check_runs_on_nodes()?;
    }
    let Logs(logs) = Logs::read(files, scenario, &swarm, task.decides_on_ids())?;
    let Some(first) = logs.iter().flatten().next() else {
        let error = Error::input("the logs hold no decision");
        return Err(error.help("give the files that hold what `swarmlet node` printed"));
    };
    let program = first.entry.program.clone();
    if let Some(odd) = logs
        .iter()
        .flatten()
        .find(|log| log.entry.program != program)
    {
        let (one, other) = (&odd.entry.id, &first.entry.id);
        return Err(odd.error(format!(
            "robot {one} ran another program than robot {other}"
        )));
    }

    let mut world = swarm
        .world
        .with_present(logs.iter().map(Option::is_some).collect());
    let updates = logs.iter().enumerate();
    let updates = updates.filter_map(|(slot, log)| Some((slot, &log.as_ref()?.entry.update)));
    Update::apply(updates.clone(), &mut world);
    let absent = world.slots_by_id().filter(|&slot| logs[slot].is_none());
    let absent = Vec::from_iter(absent.map(|slot| swarm.name_of(world.profiles()[slot].id)));

    // Another program need not keep what the variant promises.
    if program.is_none() {
        task.expect_promises();
    }
    if !absent.is_empty() || updates.clone().any(|(_, new)| *new != Update::default()) {
        task.relax_for_change();
    }
    // The decisions of absent things mean nothing, so any will do.
    let log_of = |slot: usize| logs[slot].as_ref().unwrap_or(first);
    let decisions = Vec::from_iter((0..logs.len()).map(|slot| &log_of(slot).entry.output));
    let answer = task.answer(&decisions).map_err(|(slot, cause)| {
        let problem = choice.problem.name;
        log_of(slot).error(format!("`output` is no decision of {problem}: {cause}"))
    })?;

    let history = History::new(&scenario.settings, 0, &world);
    let mut outcome = Outcome::default();
    outcome.world = world;
    let played = Played {
        outcome,
        answer,
        program,
        spoke_json: false,
        conclude: None,
    };
    let mut finished = judge(scenario, choice, played, swarm.names, history, true);
    finished.usage = Default::default();
    finished.absent = Some(absent);
    Ok(finished)
}

#[derive(Serialize)]
#[serde(untagged)]
enum Stored<'a> {
    Run(&'a RunResult),
    Logs(Value),
}

impl Finished {
    /// The result, as it is printed and saved.
    pub(crate) fn stored(&self) -> impl Serialize {
        let Some(absent) = &self.absent else {
            return Stored::Run(&self.result);
        };
        let mut result = json!(self.result);
        for (field, value) in result.as_object_mut().into_iter().flatten() {
            if !KNOWN.contains(&field.as_str()) {
                *value = Value::Null;
            }
        }
        result["absent"] = json!(absent);
        Stored::Logs(result)
    }
}
