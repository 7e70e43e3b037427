//! Why a run is not stable or not valid.

use swarmlet_sim::{FaultKind, Length, Settings};

use crate::run::{Finished, Judgement, RunResult};
use crate::scenario::MOST_ROUNDS;
use crate::words::{counted, listed};

const VIOLATIONS_SHOWN: usize = 5;

/// Why the run is not stable or not valid, and what to change.
pub fn trouble(run: &Finished, settings: &Settings) -> Option<String> {
    let (result, oracle) = (&run.result, &run.result.oracle);
    if result.interrupted {
        let round = result.rounds_run;
        return Some(format!(
            "Interrupted after round {round}: these are the results so far."
        ));
    }
    let mut lines = Vec::new();
    let (cause, more) = unrest(run, settings);
    if !result.stabilized {
        lines.push(format!("Not stable: {cause}."));
    }
    lines.extend(violations(oracle));
    let unheard = result.messages.delivered == 0 && result.messages.dropped > 0;
    if unheard {
        lines.push("No message arrived: the radio lost every one.".into());
    } else if !oracle.valid && is_divided(result) {
        lines.push("The last partition was never healed: add a \"heal\" fault.".into());
    } else if !result.stabilized {
        let key = match settings.schedule.length {
            Length::Exactly(_) => "rounds",
            _ => "max_rounds",
        };
        let more = more.min(MOST_ROUNDS);
        lines.push(format!(
            "Give the swarm longer, as with --set schedule.{key}={more}"
        ));
    } else if !run.keeps_rules && run.findings.broken_rules.is_empty() && !run.variant.is_central {
        lines.push("The swarm may only have paused: raise schedule.settle_rounds.".into());
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The first few broken rules, under a line that counts them.
pub fn violations(oracle: &Judgement) -> Vec<String> {
    let mut lines = Vec::new();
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
    lines
}

fn is_divided(result: &RunResult) -> bool {
    let mut kinds = result
        .recoveries
        .iter()
        .flat_map(|recovery| &recovery.kinds);
    kinds.rfind(|kind| matches!(kind, FaultKind::Partition | FaultKind::Heal))
        == Some(&FaultKind::Partition)
}

/// The cause, and the rounds that would do.
fn unrest(run: &Finished, settings: &Settings) -> (String, u32) {
    let (rounds, [quiet, needed]) = (run.result.rounds_run, run.quiet_rounds);
    let plenty = rounds.saturating_mul(10).max(100);
    let (delay, wanted) = (settings.network.delay[1], settings.schedule.settle_rounds);
    let last = run.rounds.last().copied().unwrap_or_default();
    if last.changes + last.busy > 0 {
        let (changes, busy) = (
            counted(last.changes, "change"),
            counted(last.busy, "busy turn"),
        );
        let mut cause = format!("round {rounds} still had {changes} and {busy}");
        if delay > rounds / 10 {
            cause += &format!(
                ",\nand with network.delay each message takes up to {}",
                counted(u64::from(delay) + 1, "round")
            );
        } else if settings.sensing_noise > 0.0 && run.variant.needs_full_range {
            cause += ",\nand this variant may never settle under sensing.noise";
        }
        return (cause, plenty.max(delay.saturating_mul(100)));
    }
    let moves_on = settings
        .motion
        .as_ref()
        .is_some_and(|motion| motion.last_round().is_none_or(|last| last >= rounds));
    if moves_on {
        return ("the robots were still moving".into(), plenty);
    }
    let reason = match wanted {
        Some(wanted) if wanted == needed => "schedule.settle_rounds asks".into(),
        _ if delay >= needed / 4 && delay > 0 => {
            format!("network.delay holds messages back for up to {delay}")
        }
        _ if needed > 1 => format!(
            "robots remember a silent neighbour for {}",
            settings.network.timing().lease
        ),
        _ => "any run does".into(),
    };
    let (was, takes) = (
        counted(quiet.into(), "round"),
        counted(needed.into(), "quiet round"),
    );
    let cause = format!("nothing happened in the last {was}, but it takes {takes},\nas {reason}");
    (cause, plenty.max(rounds.saturating_add(needed)))
}
