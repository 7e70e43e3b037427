//! Hands a run's decisions to its problem, and gathers what that says.

use serde_json::json;
use swarmlet_oracle::{Bound, Effort};
use swarmlet_sim::{Kind, World};
use tracing::info;

use super::history::History;
use super::result::{FORMAT, finite};
use super::{Finished, Judgement, RunResult, Usage};
use crate::problem::{Aim, Played};
use crate::registry::Choice;
use crate::words::{TOLERANCE, number};
use crate::{Error, Names, Objective, Scenario, Swarm};

pub(super) fn judge(
    scenario: &Scenario,
    choice: &Choice,
    played: Played,
    names: Names,
    mut history: History,
    reproduces: bool,
) -> Finished {
    let Played {
        outcome,
        answer,
        program,
        spoke_json,
        conclude,
    } = played;
    let swarm = Swarm {
        world: outcome.world,
        names,
    };
    let world = &swarm.world;

    let mut verdict = answer.check(world);
    let mut findings = answer.describe(&swarm);
    if let Some(conclude) = conclude {
        conclude(&mut findings);
    }
    for (round, rule, slots) in &findings.broken_rules {
        verdict.reject(world, rule.clone(), slots);
        history.reject(*round);
    }
    info!(verdict.valid, verdict.objective, "checked the solution");

    let (mut bound, mut baselines) = (None, Vec::new());
    if scenario.oracle.bound {
        let prove = |world: &World| answer.bound(world, Effort::new(scenario.oracle.effort));
        bound = prove(world).inspect(|bound| info!(bound.value, bound.exact, "proved a bound"));
        match bound {
            _ if !findings.bounds.is_empty() => history.take_bounds(&findings.bounds),
            Some(last) => history.bound(last.value, |world| Some(prove(world)?.value)),
            None => {}
        }
        baselines = answer.baselines(world);
    }
    let keeps_rules = verdict.valid;
    if !reproduces {
        verdict.reject(
            world,
            "another run of this scenario came out differently",
            &[],
        );
    } else if let Some(worst) = scenario.oracle.worst_ratio.filter(|_| keeps_rules)
        && let Some(rule) = shortfall(choice.problem.objective, verdict.objective, bound, worst)
    {
        verdict.reject(world, rule, &[]);
    }

    let count = |kind| {
        world
            .profiles()
            .iter()
            .filter(|thing| thing.kind == kind)
            .count()
    };
    let measure = |channel| Usage::new(&channel, scenario.powers, &outcome.airtimes, outcome.loads);
    let usage = scenario
        .settings
        .network
        .channel
        .map(measure)
        .unwrap_or_default();
    let figures = findings.figures.iter();
    let mut details = std::mem::take(&mut findings.details);
    let result = RunResult {
        format: FORMAT,
        protocol: choice.problem.name.into(),
        variant: program.unwrap_or_else(|| choice.variant().name.into()),
        seed: scenario.settings.seed,
        mode: scenario.settings.schedule.mode,
        robots: count(Kind::Robot),
        treasures: count(Kind::Treasure),
        inputs: scenario.inputs.clone(),
        stabilized: outcome.stabilized,
        interrupted: outcome.interrupted,
        rounds_to_stabilize: outcome.last_change,
        rounds_run: outcome.rounds.len() as u32,
        messages: outcome.messages,
        json_messages: spoke_json,
        longest_range: finite(outcome.longest_range),
        longest_sensed: finite(outcome.longest_sensed),
        channel: usage.summary,
        longest_trip: findings.longest_trip.and_then(finite),
        oracle: Judgement::new(&swarm, &verdict, bound, &baselines),
        recoveries: outcome.recoveries,
        motion: scenario
            .settings
            .motion
            .as_ref()
            .and(history.under_motion()),
        centre: details.remove("centre"),
        kinetic: details.remove("kinetic"),
        figures: figures
            .map(|&(name, value)| (name.into(), json!(finite(value))))
            .collect(),
        details,
        solution: std::mem::take(&mut findings.solution),
        digest: format!("{:016x}", outcome.digest),
    };
    Finished {
        result,
        absent: None,
        keeps_rules,
        reproduces,
        may_steer: scenario.settings.motion.is_none(),
        objective: choice.problem.objective,
        variant: *choice.variant(),
        findings,
        usage,
        failure: outcome.failure.map(Error::failure),
        quiet_rounds: outcome.quiet_rounds,
        hardware: scenario.hardware(),
        rounds: outcome.rounds,
        checks: history.into_checks(),
        digest: outcome.digest,
        verdict,
        bound,
        baselines,
        answer,
        swarm,
    }
}

/// The rule that a result breaks, if it is farther from the bound than the `worst` ratio.
fn shortfall(objective: Objective, value: f64, bound: Option<Bound>, worst: f64) -> Option<String> {
    let Some(bound) = bound else {
        return Some("the problem has no bound to hold `oracle.worst_ratio` against".into());
    };
    let limit = worst * bound.value;
    let margin = TOLERANCE * limit.abs();
    let side = match objective.aim? {
        Aim::Least if value > limit + margin => "more",
        Aim::Most if value < limit - margin => "less",
        _ => return None,
    };
    let (name, value, best) = (objective.name, number(value), number(bound.value));
    let mark = if bound.exact { "optimum" } else { "bound" };
    Some(format!(
        "the {name} is {value}, {side} than {worst} times the {mark} of {best}"
    ))
}
