//! A run's result in a few lines for people.

use std::time::Duration;

use swarmlet_sim::{FaultKind, Length};

use super::{recoveries, traffic};
use crate::problem::Aim;
use crate::run::{Finished, Judgement, RunResult};
use crate::words::{TOLERANCE, counted, listed, number, percent, word};

const VIOLATIONS_SHOWN: usize = 5;

/// The heading, a table of figures, and then whatever needs explaining.
pub fn summary(run: &Finished, length: Length, time: Duration) -> String {
    let (result, findings) = (&run.result, &run.findings);
    let scope = findings
        .bound_scope
        .as_ref()
        .map(|scope| scope.solutions.as_str());
    let mut rows = vec![
        ("decided", Some(findings.sentence.clone())),
        (run.objective.name, Some(objective(&result.oracle))),
        ("quality", quality(&result.oracle, run.objective.aim, scope)),
    ];
    rows.extend(
        findings
            .lines
            .iter()
            .map(|(label, text)| (*label, Some(text.clone()))),
    );
    rows.extend([
        ("central", baselines(&result.oracle)),
        ("rounds", Some(rounds(result))),
        ("moving", moving(result)),
    ]);
    rows.extend(traffic::rows(run));
    rows.push(("time", Some(format!("{:.2} s", time.as_secs_f64()))));
    let width = rows
        .iter()
        .map(|(label, _)| label.chars().count())
        .fold(8, usize::max);
    let table = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("  {label:<width$}  {}", text?)));

    let mut paragraphs = vec![heading(result), table.collect::<Vec<_>>().join("\n")];
    if !run.variant.decides_for_all {
        paragraphs.extend(recoveries::table(&result.recoveries));
    }
    paragraphs.extend(beaten_bound(run));
    paragraphs.extend(findings.notes.iter().cloned());
    paragraphs.extend(traffic::unsent(result));
    paragraphs.extend(trouble(run, length));
    paragraphs.join("\n\n")
}

/// Why the run is not stable or not valid, and what to change.
pub fn trouble(run: &Finished, length: Length) -> Option<String> {
    let (result, oracle) = (&run.result, &run.result.oracle);
    if result.interrupted {
        let round = result.rounds_run;
        return Some(format!(
            "Interrupted after round {round}: these are the results so far."
        ));
    }
    let mut lines = Vec::new();
    if let (false, Some(last)) = (result.stabilized, run.rounds.last()) {
        lines.push(format!(
            "Not stable: round {} still had {} and {}.",
            last.round,
            counted(last.changes, "change"),
            counted(last.busy, "busy turn"),
        ));
    }
    if !oracle.valid {
        lines.push(format!(
            "Not valid: {}.",
            counted(oracle.violation_count as u64, "violation")
        ));
        for violation in oracle.violations.iter().take(VIOLATIONS_SHOWN) {
            lines.push(match violation.ids.is_empty() {
                true => format!("  {}", violation.rule),
                false => format!("  {}: {}", violation.rule, listed(&violation.ids)),
            });
        }
    }
    let unheard = result.messages.delivered == 0 && result.messages.dropped > 0;
    if unheard {
        lines.push("No message arrived: the radio lost every one.".into());
    } else if !oracle.valid && is_divided(result) {
        lines.push("The last partition was never healed: add a \"heal\" fault.".into());
    } else if !result.stabilized {
        let key = match length {
            Length::Exactly(_) => "rounds",
            _ => "max_rounds",
        };
        let more = result.rounds_run.saturating_mul(10).max(100);
        lines.push(format!(
            "Give the swarm longer, as with --set schedule.{key}={more}"
        ));
    } else if !oracle.valid && !run.variant.is_central {
        lines.push("The swarm may only have paused: raise schedule.settle_rounds.".into());
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn is_divided(result: &RunResult) -> bool {
    let mut kinds = result
        .recoveries
        .iter()
        .flat_map(|recovery| &recovery.kinds);
    kinds.rfind(|kind| matches!(kind, FaultKind::Partition | FaultKind::Heal))
        == Some(&FaultKind::Partition)
}

fn heading(result: &RunResult) -> String {
    let RunResult {
        protocol,
        variant,
        seed,
        ..
    } = result;
    let mut things = counted(result.robots as u64, "robot");
    if result.treasures > 0 {
        things += &format!(" and {}", counted(result.treasures as u64, "treasure"));
    }
    format!(
        "{protocol} ({variant}) on {things}, {} schedule, seed {seed}",
        word(&result.mode)
    )
}

/// What the central methods reach.
pub fn baselines(oracle: &Judgement) -> Option<String> {
    let shown = |(name, value): (&String, &Option<f64>)| {
        format!("{} by {name}", value.map_or("infinite".into(), number))
    };
    let methods: Vec<String> = oracle.baselines.iter().map(shown).collect();
    (!methods.is_empty()).then(|| methods.join(", "))
}

pub fn objective(oracle: &Judgement) -> String {
    let value = oracle.objective.map_or("infinite".into(), number);
    format!(
        "{value} ({})",
        if oracle.valid { "valid" } else { "not valid" }
    )
}

/// How far a valid solution is from the optimum, claiming no more than the oracle proved.
///
/// `scope` names the solutions that the bound is for, if it is not for all.
fn quality(oracle: &Judgement, aim: Option<Aim>, scope: Option<&str>) -> Option<String> {
    let (objective, bound) = (oracle.objective?, oracle.bound.filter(|_| oracle.valid)?);
    let (aim, exact, shown) = (aim?, oracle.exact == Some(true), number(bound));
    let (side, gap) = match aim {
        Aim::Least => ("above", objective - bound),
        Aim::Most => ("below", bound - objective),
    };
    let optimum = scope.map_or("the optimum".into(), |scope| {
        format!("the optimum for {scope}")
    });
    let limit = if exact { "exactly" } else { aim.limit() };
    Some(match scope {
        None if gap.abs() <= TOLERANCE * bound.abs() => "optimal".into(),
        None if gap < 0.0 => {
            format!("better than the bound of {shown}, so that or the check is wrong")
        }
        _ if bound == 0.0 || gap <= 0.0 => format!("{optimum} is {limit} {shown}"),
        _ => {
            let (hedge, gap) = (
                if exact { "" } else { "at most " },
                percent(gap / bound.abs()),
            );
            format!("{hedge}{gap} {side} {optimum}, which is {limit} {shown}")
        }
    })
}

/// Why a valid solution is better than a bound that is only for some solutions.
fn beaten_bound(run: &Finished) -> Option<String> {
    let (scope, oracle) = (run.findings.bound_scope.as_ref()?, &run.result.oracle);
    let is_beaten = match run.objective.aim? {
        Aim::Least => oracle.objective? < oracle.bound?,
        Aim::Most => oracle.objective? > oracle.bound?,
    };
    (oracle.valid && is_beaten).then(|| scope.if_beaten.clone())
}

fn rounds(result: &RunResult) -> String {
    let (last_change, run) = (result.rounds_to_stabilize, result.rounds_run);
    if result.stabilized {
        format!("{last_change} to stabilize ({run} run)")
    } else {
        format!("not stable after {run}")
    }
}

fn moving(result: &RunResult) -> Option<String> {
    let motion = result.motion.as_ref()?;
    // Rounded down, so that 100% means every round.
    let valid = (motion.valid_share * 1000.0).floor() / 10.0;
    let checked = counted(motion.rounds_checked as u64, "checked round");
    let mut text = format!("valid in {valid}% of {checked}");
    if motion.violating_share > 0.0 {
        text += &format!(
            ", with {} of the robots in a broken rule",
            percent(motion.violating_share)
        );
    }
    if let Some(ratio) = motion.mean_ratio {
        text += &format!("; {} times the bound on average", number(ratio));
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quality_of(
        objective: f64,
        bound: f64,
        exact: bool,
        aim: Aim,
        scope: Option<&str>,
    ) -> String {
        let oracle = Judgement {
            valid: true,
            objective: Some(objective),
            bound: Some(bound),
            exact: Some(exact),
            ratio: None,
            baselines: Default::default(),
            violation_count: 0,
            violations: Vec::new(),
        };
        quality(&oracle, Some(aim), scope).unwrap()
    }

    #[test]
    fn quality_claims_only_what_is_proven() {
        assert_eq!(
            quality_of(100.01, 100.0, false, Aim::Least, None),
            "at most 0.1% above the optimum, which is at least 100"
        );
        assert_eq!(
            quality_of(80.0, 100.0, true, Aim::Most, None),
            "20% below the optimum, which is exactly 100"
        );
        assert_eq!(quality_of(0.0, 0.0, false, Aim::Most, None), "optimal");
        assert_eq!(
            quality_of(101.0, 100.0, false, Aim::Most, None),
            "better than the bound of 100, so that or the check is wrong"
        );
        assert_eq!(
            quality_of(9.0, 9.0, true, Aim::Most, Some("trips up to 1")),
            "the optimum for trips up to 1 is exactly 9"
        );
        assert_eq!(
            quality_of(1.0, 0.0, false, Aim::Least, None),
            "the optimum is at least 0"
        );
    }
}
