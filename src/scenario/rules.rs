//! The rules that span sections.

use swarmlet_sim::{Fault, FaultKind, Length, Settings, Victims};

use super::faults::scope_of;
use crate::Result;
use crate::keys::Scope;
use crate::problem::Space;
use crate::registry::Choice;

pub(super) fn check(
    top: &Scope,
    settings: &Settings,
    choice: Option<&Choice>,
    space: Space,
) -> Result<()> {
    if settings.sensing_position && matches!(space, Space::Graph | Space::Distances) {
        return Err(top.error(
            "sensing.position",
            "needs coordinates, and the robots have none",
        ));
    }
    if let Some(choice) = choice.filter(|choice| choice.problem.drives) {
        let moved = [
            ("mobility", settings.motion.is_some()),
            ("network.links", settings.network.worst_link.is_some()),
        ];
        if let Some((key, _)) = moved.into_iter().find(|&(_, is_given)| is_given) {
            let complaint = format!(
                "cannot go with {}, whose robots steer themselves",
                choice.problem.name
            );
            return Err(top.error(key, complaint));
        }
    }
    for (number, fault) in settings.faults.iter().enumerate() {
        let scope = scope_of(top, number);
        check_in_time(&scope, fault.round, settings.schedule.length)?;
        check_has_cause(&scope, number, &settings.faults)?;
    }
    match choice {
        Some(choice) if choice.variant().is_one_shot => check_one_shot(top, settings, choice),
        _ => Ok(()),
    }
}

pub(super) fn check_in_time(scope: &Scope, round: u32, length: Length) -> Result<()> {
    let (key, last) = match length {
        Length::Exactly(last) => ("rounds", last),
        Length::UntilStable(last) => ("max_rounds", last),
        _ => return Ok(()),
    };
    if round <= last {
        return Ok(());
    }
    let complaint = format!("is {round}, but `schedule.{key}` ends the run at {last}");
    Err(scope.error("round", complaint))
}

/// A fault that undoes another must come after it.
fn check_has_cause(scope: &Scope, number: usize, faults: &[Fault]) -> Result<()> {
    let fault = &faults[number];
    let (cause, complaint) = match (fault.kind, &fault.victims) {
        (FaultKind::Heal, _) => (FaultKind::Partition, "is \"heal\", but no partition"),
        (FaultKind::Restart, Victims::All) => (
            FaultKind::Crash,
            "restarts the crashed robots, but no crash",
        ),
        _ => return Ok(()),
    };
    let precedes = |(place, other): (usize, &Fault)| {
        other.kind == cause && (other.round, place) < (fault.round, number)
    };
    if faults.iter().enumerate().any(precedes) {
        return Ok(());
    }
    Err(scope.error(
        "kind",
        format!("{complaint} comes before `{}`", scope.key("round")),
    ))
}

fn check_one_shot(top: &Scope, settings: &Settings, choice: &Choice) -> Result<()> {
    let (problem, variant) = (&choice.problem, choice.variant().name);
    let all = problem.variants.iter().map(|other| &other.traits);
    let recovering = all.filter(|other| !other.is_one_shot && !other.is_central);
    let is_limited = settings.hardware().is_limited();
    let advice = recovering
        .max_by_key(|other| {
            (
                is_limited && other.is_default_under_limits,
                other.is_default,
            )
        })
        .map(|other| {
            format!(
                "; use `{} = {:?}`, which can",
                choice.variant_key(),
                other.name
            )
        })
        .unwrap_or_default();
    let refuse = |scope: &Scope, key: &str, what: &str| {
        let (name, variant_key) = (problem.name, choice.variant_key());
        let complaint = format!("cannot go with `{variant_key} = {variant:?}` of {name}");
        Err(scope.error(key, complaint).help(format!(
            "{variant} {name} is a one-shot algorithm: it decides once, so it cannot recover from \
             {what}{advice}"
        )))
    };
    if settings.motion.is_some() {
        return refuse(top, "mobility", "motion");
    }
    if settings.sensing_noise > 0.0 {
        return refuse(top, "sensing.noise", "neighbours that seem to come and go");
    }
    for (number, fault) in settings.faults.iter().enumerate() {
        let what = match fault.kind {
            FaultKind::Corrupt => "corruption",
            FaultKind::Restart => "a restart",
            FaultKind::Join => "a robot that joins late",
            _ => continue,
        };
        return refuse(&scope_of(top, number), "kind", what);
    }
    Ok(())
}
