//! The summary's table of disturbances.

use swarmlet_sim::Recovery;

use crate::words::{number, word};

const ROWS_SHOWN: usize = 12;
const HEADINGS: [&str; 7] = [
    "round",
    "disturbance",
    "hit",
    "recovered in",
    "changed",
    "most by one",
    "farthest",
];

pub fn table(recoveries: &[Recovery]) -> Option<String> {
    if recoveries.is_empty() {
        return None;
    }
    let mut rows = vec![HEADINGS.map(String::from)];
    rows.extend(recoveries.iter().take(ROWS_SHOWN).map(row));
    let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
    let line = |row: &[String; 7]| -> String {
        let padded = |(column, cell)| format!("  {cell:>0$}", width(column));
        row.iter().enumerate().map(padded).collect()
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    if recoveries.len() > ROWS_SHOWN {
        let rest = recoveries.len() - ROWS_SHOWN;
        lines.push(format!("  and {rest} more, which --json lists"));
    }
    Some(lines.join("\n"))
}

fn row(recovery: &Recovery) -> [String; 7] {
    let mut kinds: Vec<String> = recovery.kinds.iter().map(word).collect();
    kinds.dedup();
    if kinds.is_empty() {
        kinds.push("motion ends".into());
    }
    [
        recovery.round.to_string(),
        kinds.join(", "),
        recovery.victims.to_string(),
        recovery
            .rounds_to_recover
            .map_or("not settled".into(), |rounds| rounds.to_string()),
        recovery.robots_changed.to_string(),
        recovery.most_changes.to_string(),
        recovery.farthest_change.map_or("-".into(), number),
    ]
}
