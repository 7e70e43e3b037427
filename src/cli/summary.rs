//! A run's result in a few lines for people.

use std::time::Duration;

use indicatif::{DecimalBytes, HumanCount};
use swarmlet_oracle::Problem;
use swarmlet_sim::{FaultKind, Length};

use super::figures::{TOLERANCE, counted, listed, number, percent};
use super::{central, recoveries};
use crate::run::{Finished, Judgement, RunResult, Solution, word};

const VIOLATIONS_SHOWN: usize = 5;

/// The heading, a table of figures, and then whatever needs explaining.
pub fn summary(run: &Finished, length: Length, time: Duration) -> String {
    let result = &run.result;
    let voyage = result.centre.as_ref();
    let rows = [
        ("decided", Some(decided(result))),
        (
            objective_name(&run.problem),
            Some(objective(&result.oracle)),
        ),
        ("quality", quality(&result.oracle, &run.problem)),
        ("at worst", voyage.map(central::worst_ratio)),
        ("speed", voyage.map(central::top_speed)),
        ("central", baselines(&result.oracle)),
        ("rounds", Some(rounds(result))),
        ("moving", moving(result)),
        ("kinetic", result.kinetic.as_ref().map(central::events)),
        ("messages", messages(result)),
        ("reach", reach(result)),
        ("time", Some(format!("{:.2} s", time.as_secs_f64()))),
    ];
    let table = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("  {label:<10}{}", text?)));
    let paragraphs = [
        Some(heading(result)),
        Some(table.collect::<Vec<_>>().join("\n")),
        recoveries::table(&result.recoveries).filter(|_| voyage.is_none()),
        above_the_bound(run),
        voyage.and_then(central::caveat),
        trouble(run, length),
    ];
    paragraphs
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("\n\n")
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
            lines.push(format!("  {}: {}", violation.rule, listed(&violation.ids)));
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
    } else if !oracle.valid && !result.is_central() {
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

fn decided(result: &RunResult) -> String {
    let (names, verb) = match &result.solution {
        Solution::Open(names) => (names, "open"),
        Solution::Selected(names) => (names, "selected"),
        Solution::Leaders(names) => (names, "leading"),
        Solution::Vehicle(place) => return central::vehicle(place.as_deref()),
        Solution::Assignment(trips) => {
            return format!(
                "{} sent to a treasure",
                counted(trips.len() as u64, "robot")
            );
        }
    };
    let count = counted(names.len() as u64, "robot");
    if names.is_empty() {
        return format!("{count} {verb}");
    }
    format!("{count} {verb}: {}", listed(names))
}

pub fn objective_name(problem: &Problem) -> &'static str {
    match problem {
        Problem::Facility { .. } => "cost",
        Problem::Mwis { .. } => "weight",
        Problem::Treasure { .. } => "lifted",
        Problem::Centre => "farthest",
        _ => "groups",
    }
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
fn quality(oracle: &Judgement, problem: &Problem) -> Option<String> {
    let (objective, bound) = (oracle.objective?, oracle.bound.filter(|_| oracle.valid)?);
    let (exact, shown) = (oracle.exact == Some(true), number(bound));
    let (side, limit) = match problem {
        Problem::Facility { .. } | Problem::Centre => ("above", "at least"),
        Problem::Beacon { .. } => return None,
        _ => ("below", "at most"),
    };
    let scope = bounded_trip(problem).map(|trip| format!(" for trips up to {}", number(trip)));
    let optimum = format!("the optimum{}", scope.as_deref().unwrap_or_default());
    let limit = if exact { "exactly" } else { limit };
    let gap = (objective - bound).abs();
    Some(if scope.is_none() && gap <= TOLERANCE * bound {
        "optimal".into()
    } else if bound == 0.0 || (scope.is_some() && objective >= bound) {
        format!("{optimum} is {limit} {shown}")
    } else {
        let (hedge, gap) = (if exact { "" } else { "at most " }, percent(gap / bound));
        format!("{hedge}{gap} {side} {optimum}, which is {limit} {shown}")
    })
}

/// The longest trip that the bound allows, if the protocol may send robots farther.
pub fn bounded_trip(problem: &Problem) -> Option<f64> {
    match *problem {
        Problem::Treasure { range, travel, .. } if travel > range => Some(range),
        _ => None,
    }
}

fn above_the_bound(run: &Finished) -> Option<String> {
    let (range, oracle) = (bounded_trip(&run.problem)?, &run.result.oracle);
    let trip = run.result.longest_trip?;
    (oracle.valid && oracle.objective? > oracle.bound?).then(|| {
        format!(
            "The count is above the bound because the bound allows no trip beyond \
             protocol.range ({}),\nwhile this variant sent a robot as far as {}.",
            number(range),
            number(trip),
        )
    })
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
    let percent = (motion.valid_share * 1000.0).floor() / 10.0;
    let checked = counted(motion.rounds_checked as u64, "checked round");
    let mut text = format!("valid in {percent}% of {checked}");
    if let Some(ratio) = motion.mean_ratio {
        text += &format!("; {} times the bound on average", number(ratio));
    }
    Some(text)
}

fn messages(result: &RunResult) -> Option<String> {
    if result.is_central() {
        return None;
    }
    let messages = &result.messages;
    let mut text = format!(
        "{}, {}; {} delivered",
        counted(messages.broadcasts, "broadcast"),
        DecimalBytes(messages.bytes),
        HumanCount(messages.delivered),
    );
    if messages.dropped > 0 {
        text += &format!(", {} dropped", HumanCount(messages.dropped));
    }
    if messages.duplicated > 0 {
        text += &format!(", {} duplicated", HumanCount(messages.duplicated));
    }
    Some(text)
}

fn reach(result: &RunResult) -> Option<String> {
    let mut text = format!("listened up to {}", number(result.longest_range?));
    if let Some(trip) = result.longest_trip {
        text += &format!("; longest trip {}", number(trip));
    }
    Some(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn quality_of(objective: f64, bound: f64, exact: bool, problem: Problem) -> String {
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
        quality(&oracle, &problem).unwrap()
    }

    #[test]
    fn quality_claims_only_what_is_proven() {
        let (facility, mwis) = (
            Problem::Facility {
                invariant: swarmlet_oracle::Invariant::Classic,
            },
            Problem::Mwis { range: 1.0 },
        );
        assert_eq!(
            quality_of(100.01, 100.0, false, facility),
            "at most 0.1% above the optimum, which is at least 100"
        );
        assert_eq!(
            quality_of(80.0, 100.0, true, mwis),
            "20% below the optimum, which is exactly 100"
        );
        assert_eq!(quality_of(0.0, 0.0, false, mwis), "optimal");
        let far = Problem::Treasure {
            range: 1.0,
            travel: 5.0,
            skills: false,
        };
        assert_eq!(
            quality_of(9.0, 9.0, true, far),
            "the optimum for trips up to 1 is exactly 9"
        );
        assert_eq!(
            quality_of(1.0, 0.0, false, facility),
            "the optimum is at least 0"
        );
    }
}
