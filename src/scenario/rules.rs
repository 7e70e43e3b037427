//! The rules that span sections.

use swarmlet_sim::{Fault, FaultKind, Length, Settings, Victims};

use super::faults::scope_of;
use super::{ProtocolSpec, Scope};
use crate::Result;

pub(super) fn check(
    top: &Scope,
    settings: &Settings,
    protocol: Option<ProtocolSpec>,
) -> Result<()> {
    for (number, fault) in settings.faults.iter().enumerate() {
        let scope = scope_of(top, number);
        check_in_time(&scope, fault, settings.schedule.length)?;
        check_has_cause(&scope, number, &settings.faults)?;
    }
    match protocol {
        Some(protocol) if protocol.is_one_shot() => check_one_shot(top, settings, protocol),
        _ => Ok(()),
    }
}

fn check_in_time(scope: &Scope, fault: &Fault, length: Length) -> Result<()> {
    let (key, last) = match length {
        Length::Exactly(last) => ("rounds", last),
        Length::UntilStable(last) => ("max_rounds", last),
        _ => return Ok(()),
    };
    if fault.round <= last {
        return Ok(());
    }
    let complaint = format!(
        "is {}, but `schedule.{key}` ends the run at {last}",
        fault.round
    );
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

fn check_one_shot(top: &Scope, settings: &Settings, protocol: ProtocolSpec) -> Result<()> {
    let refuse = |scope: &Scope, key: &str, what: &str| {
        let name = protocol.name();
        let complaint = format!("cannot go with `protocol.variant = \"classic\"` of {name}");
        Err(scope.error(key, complaint).help(format!(
            "classic {name} is a one-shot algorithm: it decides once, so it cannot recover from {what}; \
             use `protocol.variant = \"refined\"`, which can"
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
