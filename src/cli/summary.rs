//! A run's result in a few lines for people.

use std::time::Duration;

use swarmlet_sim::Settings;

use super::trouble::trouble;
use super::{inputs, recoveries, traffic};
use crate::problem::Aim;
use crate::run::{Finished, Judgement, RunResult};
use crate::words::{TOLERANCE, counted, number, percent, word};

/// A label, and its text if it applies.
pub type Row = (&'static str, Option<String>);

/// The heading, a table of figures, and then whatever needs explaining.
pub fn summary(run: &Finished, settings: &Settings, time: Duration) -> String {
    let (result, findings) = (&run.result, &run.findings);
    let mut rows = solution_rows(run);
    rows.extend([("rounds", Some(rounds(result))), ("moving", moving(result))]);
    rows.extend(traffic::rows(run));
    rows.push(("time", Some(format!("{:.2} s", time.as_secs_f64()))));

    let schedule = format!("{} schedule", word(&result.mode));
    let mut paragraphs = vec![heading(result, &schedule), table(rows)];
    if !run.variant.decides_for_all {
        paragraphs.extend(recoveries::table(&result.recoveries));
    }
    paragraphs.extend(beaten_bound(run));
    paragraphs.extend(findings.notes.iter().cloned());
    paragraphs.extend(
        result
            .json_messages
            .then(|| format!("The bytes {}.", traffic::JSON_BYTES)),
    );
    paragraphs.extend(traffic::unheard(run));
    paragraphs.extend(traffic::unsent(result));
    paragraphs.extend(trouble(run, settings));
    paragraphs.join("\n\n")
}

/// What was read, what was decided, and how good that is.
pub fn solution_rows(run: &Finished) -> Vec<Row> {
    let (result, findings) = (&run.result, &run.findings);
    let scope = findings
        .bound_scope
        .as_ref()
        .map(|scope| scope.solutions.as_str());
    let read = inputs::rows(&result.inputs).into_iter();
    let mut rows: Vec<_> = read.map(|(label, text)| (label, Some(text))).collect();
    rows.extend([
        ("decided", Some(findings.sentence.clone())),
        (run.objective.name, Some(objective(&result.oracle))),
        ("quality", quality(&result.oracle, run.objective.aim, scope)),
    ]);
    rows.extend(
        findings
            .lines
            .iter()
            .map(|(label, text)| (*label, Some(text.clone()))),
    );
    rows.push(("central", baselines(&result.oracle)));
    rows
}

pub fn table(rows: Vec<Row>) -> String {
    let width = rows
        .iter()
        .map(|(label, _)| label.chars().count())
        .fold(8, usize::max);
    let table = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("  {label:<width$}  {}", text?)));
    table.collect::<Vec<_>>().join("\n")
}

pub fn heading(result: &RunResult, how: &str) -> String {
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
    format!("{protocol} ({variant}) on {things}, {how}, seed {seed}")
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
pub fn beaten_bound(run: &Finished) -> Option<String> {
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
