//! A run's result in a few lines for people.

use std::time::Duration;

use indicatif::{DecimalBytes, HumanCount};
use swarmlet_oracle::Problem;
use swarmlet_sim::Length;

use crate::output::text::printable;
use crate::run::{Finished, Judgement, RunResult, Solution, word};

const NAMES_SHOWN: usize = 6;
const VIOLATIONS_SHOWN: usize = 5;
/// Figures this close, relatively, differ only by rounding.
const TOLERANCE: f64 = 1e-9;

/// The heading, a table of figures, and then whatever needs explaining.
pub fn summary(run: &Finished, length: Length, time: Duration) -> String {
    let result = &run.result;
    let rows = [
        ("decided", Some(decided(result))),
        (
            objective_name(&result.solution),
            Some(objective(&result.oracle)),
        ),
        ("quality", quality(&result.oracle, &run.problem)),
        ("rounds", Some(rounds(result))),
        ("messages", Some(messages(result))),
        ("reach", reach(result)),
        ("time", Some(format!("{:.2} s", time.as_secs_f64()))),
    ];
    let table = rows
        .into_iter()
        .filter_map(|(label, text)| Some(format!("  {label:<10}{}", text?)));
    let paragraphs = [
        Some(heading(result)),
        Some(table.collect::<Vec<_>>().join("\n")),
        above_the_bound(run),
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
    if !result.stabilized {
        let key = match length {
            Length::Exactly(_) => "rounds",
            _ => "max_rounds",
        };
        let more = result.rounds_run.saturating_mul(10).max(100);
        lines.push(format!(
            "Give the swarm longer, as with --set schedule.{key}={more}"
        ));
    } else if !oracle.valid {
        lines.push("The swarm may only have paused: raise schedule.settle_rounds.".into());
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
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

fn objective_name(solution: &Solution) -> &'static str {
    match solution {
        Solution::Open(_) => "cost",
        Solution::Selected(_) => "weight",
        Solution::Assignment(_) => "lifted",
        Solution::Leaders(_) => "groups",
    }
}

fn objective(oracle: &Judgement) -> String {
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
        Problem::Facility { .. } => ("above", "at least"),
        Problem::Beacon { .. } => return None,
        _ => ("below", "at most"),
    };
    if let Some(range) = outreached_range(oracle, problem) {
        let optimum = if exact {
            shown
        } else {
            format!("{limit} {shown}")
        };
        let range = number(range);
        return Some(format!(
            "with trips of up to {range}, the optimum is {optimum}"
        ));
    }
    let gap = (objective - bound).abs();
    Some(if gap <= TOLERANCE * bound {
        "optimal".into()
    } else if bound == 0.0 {
        format!("the optimum is {}0", if exact { "" } else { "at least " })
    } else if exact {
        format!(
            "{} {side} the optimum, which is exactly {shown}",
            percent(gap / bound)
        )
    } else {
        format!(
            "at most {} {side} the optimum, which is {limit} {shown}",
            percent(gap / bound)
        )
    })
}

/// The viewing range, if longer trips let the swarm lift more than the bound for that range.
fn outreached_range(oracle: &Judgement, problem: &Problem) -> Option<f64> {
    match *problem {
        Problem::Treasure { range, travel, .. } if travel > range && oracle.valid => {
            (oracle.objective? > oracle.bound?).then_some(range)
        }
        _ => None,
    }
}

fn above_the_bound(run: &Finished) -> Option<String> {
    let range = outreached_range(&run.result.oracle, &run.problem)?;
    Some(format!(
        "The count is above the bound because the bound allows no trip beyond protocol.range ({}),\n\
         while this variant sent a robot as far as {}.",
        number(range),
        number(run.result.longest_trip?),
    ))
}

fn rounds(result: &RunResult) -> String {
    let (last_change, run) = (result.rounds_to_stabilize, result.rounds_run);
    if result.stabilized {
        format!("{last_change} to stabilize ({run} run)")
    } else {
        format!("not stable after {run}")
    }
}

fn messages(result: &RunResult) -> String {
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
    text
}

fn reach(result: &RunResult) -> Option<String> {
    let mut text = format!("listened up to {}", number(result.longest_range?));
    if let Some(trip) = result.longest_trip {
        text += &format!("; longest trip {}", number(trip));
    }
    Some(text)
}

fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

fn listed(names: &[String]) -> String {
    let shown: Vec<_> = names
        .iter()
        .take(NAMES_SHOWN)
        .map(|name| printable(name))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), HumanCount(rest as u64)),
    }
}

/// Rounded up, so that "at most" stays true.
fn percent(share: f64) -> String {
    let tenths = (share * 1000.0 * (1.0 - TOLERANCE)).ceil();
    format!("{}%", number(tenths / 10.0))
}

/// Five significant digits, or the whole number if that has more.
fn number(value: f64) -> String {
    let rounded = format!("{value:.4e}").parse().unwrap_or(value);
    if (1e3..1e15).contains(&value) && (value >= 1e4 || value.fract() == 0.0) {
        HumanCount(value.round() as u64).to_string()
    } else if value == 0.0 || (1e-4..1e4).contains(&value) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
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
            violation_count: 0,
            violations: Vec::new(),
        };
        quality(&oracle, &problem).unwrap()
    }

    #[test]
    fn quality_claims_only_what_is_proven() {
        let (facility, mwis) = (
            Problem::Facility { classic: true },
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
        assert_eq!(
            quality_of(1.0, 0.0, false, facility),
            "the optimum is at least 0"
        );
    }

    #[test]
    fn numbers_are_short_at_any_scale() {
        let values = [0.0, 0.1 + 0.2, 37.923523, 4766.0, 1234567.8, 1.5e-9, 1e300];
        let shown = [
            "0",
            "0.3",
            "37.924",
            "4,766",
            "1,234,568",
            "1.5e-9",
            "1e300",
        ];
        assert_eq!(values.map(number), shown);
    }
}
