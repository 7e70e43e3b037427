//! Every variant of a protocol on one scenario. `docs/reference/results.md` describes the fields.

use serde::Serialize;
use serde_json::{Map, Value};
use swarmlet_net::Program;
use swarmlet_sim::{Fault, FaultKind, Id, Kind, Length, Messages, Mode, Recovery, Victims};

use super::{ChannelUse, Engine, Finished, Judgement, Watcher, run};
use crate::problem::Traits;
use crate::{Error, Mark, Objective, Part, Result, Scenario};

const FORMAT: u32 = 1;
/// The robots that crash, one at a time, to show how far a change spreads.
const CRASHES: usize = 5;
/// Between two crashes a swarm gets as long as its whole first run, and these rounds more.
const SPARE_ROUNDS: u32 = 20;
/// A swarm that has not settled by then is tried again, with this many times as long.
const PATIENCE: u32 = 8;

#[derive(Serialize)]
pub(crate) struct Comparison {
    format: u32,
    pub protocol: &'static str,
    pub seed: u64,
    pub mode: Mode,
    pub variants: Vec<Column>,
    #[serde(skip)]
    pub objective: Objective,
}

#[derive(Serialize)]
pub(crate) struct Column {
    pub variant: String,
    pub assumes: Option<&'static str>,
    /// Why the variant did not run.
    pub ruled_out: Option<String>,
    #[serde(flatten)]
    pub measures: Option<Measures>,
}

#[derive(Serialize)]
pub(crate) struct Measures {
    #[serde(skip)]
    pub traits: Traits,
    /// What the result calls the variant.
    #[serde(skip)]
    name: String,
    /// The solutions that the bound is for, if the variant may go beyond them.
    #[serde(skip)]
    pub bound_scope: Option<String>,
    #[serde(skip)]
    pub succeeded: bool,
    /// Then its work is done when the run ends, and no crash would show anything.
    #[serde(skip)]
    pub drives: bool,
    pub stabilized: bool,
    pub rounds_to_stabilize: u32,
    pub rounds_run: u32,
    pub role_changes: u64,
    pub kinetic: Option<Value>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub figures: Map<String, Value>,
    pub messages: Messages,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub json_messages: bool,
    pub longest_range: Option<f64>,
    pub longest_sensed: Option<f64>,
    pub channel: Option<ChannelUse>,
    pub longest_trip: Option<f64>,
    pub oracle: Judgement,
    pub one_shot: bool,
    /// What followed each single crash; empty if there was no settled solution to disturb.
    pub crashes: Vec<Recovery>,
}

/// Runs each variant that the scenario allows, and each of the `agents`. `watch` makes the watcher of each run.
pub(crate) fn compare<W: Watcher>(
    scenario: &Scenario,
    agents: Vec<Program>,
    watch: impl Fn(Length) -> W,
) -> Result<Comparison> {
    let choice = scenario.choice()?;
    if !choice.has_alternatives() && agents.is_empty() {
        let cause = format!("{} has no variants to compare", choice.problem.name);
        return Err(Error::input(cause).help("use `swarmlet run`"));
    }
    let mut variants: Vec<Column> = Vec::new();
    for algorithm in choice
        .problem
        .variants
        .iter()
        .filter(|one| !one.traits.is_elsewhere)
    {
        let Traits {
            name: variant,
            assumes,
            ..
        } = algorithm.traits;
        let judged = variants.iter().find_map(|column| column.measures.as_ref());
        let mut scenario = scenario.clone();
        let chosen = match choice.has_alternatives() {
            true => scenario.set(&choice.variant_key(), format!("{variant:?}")),
            false => Ok(()),
        };
        let (measures, ruled_out) = match chosen {
            Ok(()) => (Some(measure(scenario, judged, &watch)?), None),
            Err(refusal) => (None, Some(refusal.cause().into())),
        };
        variants.push(Column {
            variant: variant.into(),
            assumes,
            ruled_out,
            measures,
        });
    }
    for program in agents {
        let judged = variants.iter().find_map(|column| column.measures.as_ref());
        let (mut scenario, name) = (scenario.clone(), program.variant.clone());
        scenario.agent = Some(program);
        let measures = measure(scenario, judged, &watch)?;
        variants.push(Column {
            variant: if name == Program::UNNAMED {
                measures.name.clone()
            } else {
                name
            },
            assumes: None,
            ruled_out: None,
            measures: Some(measures),
        });
    }
    Ok(Comparison {
        format: FORMAT,
        protocol: choice.problem.name,
        seed: scenario.settings.seed,
        mode: scenario.settings.schedule.mode,
        variants,
        objective: choice.problem.objective,
    })
}

/// Runs one variant. If another is `judged` already, its bound serves for this one too.
fn measure<W: Watcher>(
    mut scenario: Scenario,
    judged: Option<&Measures>,
    watch: impl Fn(Length) -> W,
) -> Result<Measures> {
    let engine = Engine::fastest_for(scenario.settings.schedule.mode);
    let play = |scenario: &Scenario| {
        let mut watcher = watch(scenario.settings.schedule.length);
        run(scenario, &engine, &mut watcher)
    };
    // Which treasures count for a driving swarm's bound can depend on the run.
    let drives = scenario.choice()?.problem.drives;
    let judged = judged.filter(|_| !drives);
    scenario.oracle.check_every = 0;
    scenario.oracle.bound &= judged.is_none();
    let first = play(&scenario)?;

    let one_shot = first.variant.is_one_shot && scenario.agent.is_none();
    let mut crashes = Vec::new();
    let gap = first.result.rounds_run.saturating_add(SPARE_ROUNDS);
    for gap in [gap, gap.saturating_mul(PATIENCE)] {
        if !(one_shot || drives)
            && let Some(disturbed) = with_crashes(&scenario, &first, gap)
        {
            crashes = play(&disturbed)?.result.recoveries;
            crashes.retain(|recovery| recovery.round > first.result.rounds_run);
        }
        if crashes
            .iter()
            .all(|crash| crash.rounds_to_recover.is_some())
        {
            break;
        }
    }
    let role_changes = first.role_changes();
    let mut result = first.result;
    if let Some(judged) = judged {
        result.oracle.share_bound(&judged.oracle);
    }
    Ok(Measures {
        traits: first.variant,
        drives,
        name: result.variant.clone(),
        bound_scope: first.findings.bound_scope.map(|scope| scope.solutions),
        succeeded: result.succeeded(scenario.settings.schedule.length),
        stabilized: result.stabilized,
        rounds_to_stabilize: result.rounds_to_stabilize,
        rounds_run: result.rounds_run,
        role_changes,
        kinetic: result.kinetic,
        figures: result.figures,
        messages: result.messages,
        json_messages: result.json_messages,
        longest_range: result.longest_range,
        longest_sensed: result.longest_sensed,
        channel: result.channel,
        longest_trip: result.longest_trip,
        oracle: result.oracle,
        one_shot,
        crashes,
    })
}

/// The scenario, continued with a crash every `gap` rounds once `first` has ended.
fn with_crashes(scenario: &Scenario, first: &Finished, gap: u32) -> Option<Scenario> {
    let settings = &scenario.settings;
    let may_move_on =
        settings.motion.is_some() && matches!(settings.schedule.length, Length::Exactly(_));
    let victims = victims(first);
    if !first.result.stabilized || may_move_on || victims.is_empty() {
        return None;
    }
    let mut scenario = scenario.clone();
    let mut round = first.result.rounds_run + 1;
    for victim in victims {
        let crash = Fault::new(round, FaultKind::Crash, Victims::Ids(vec![victim]));
        scenario.settings.faults.push(crash);
        round = round.checked_add(gap)?;
    }
    scenario.settings.schedule.length = Length::UntilStable(round);
    scenario.oracle.bound = false;
    Some(scenario)
}

/// Robots that the solution relies on, evenly spaced by id: the chosen ones, or else those with a
/// partner. Few would miss any other.
fn victims(run: &Finished) -> Vec<Id> {
    let (world, parts) = (&run.swarm.world, run.roles());
    let robots = |matters: fn(&Part) -> bool| -> Vec<usize> {
        let is_wanted =
            |&slot: &usize| world.profiles()[slot].kind == Kind::Robot && matters(&parts[slot]);
        world.slots_by_id().filter(is_wanted).collect()
    };
    let mut slots = robots(|part| part.role.mark == Mark::Chosen);
    if slots.is_empty() {
        slots = robots(|part| part.partner.is_some());
    }
    let count = CRASHES.min(slots.len());
    (0..count)
        .map(|place| world.profiles()[slots[place * slots.len() / count]].id)
        .collect()
}
