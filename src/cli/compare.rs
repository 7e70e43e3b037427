//! `swarmlet compare`.

use clap::Args;
use indicatif::DecimalBytes;
use swarmlet_oracle::Problem;
use swarmlet_sim::Recovery;

use super::figures::number;
use super::progress::Progress;
use super::source::Source;
use super::summary::{baselines, bounded_trip, objective, objective_name};
use super::{Status, terminal};
use crate::run::{Comparison, Entry, Figures, compare, word};
use crate::{Error, Result};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Print the comparison as one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self) -> Result<Status> {
        let comparison = compare(&self.source.load()?, Progress::new)
            .map_err(|error| error.in_file(&self.source.scenario))?;
        terminal::print(&if self.json {
            serde_json::to_string(&comparison).map_err(|cause| Error::failure(cause.to_string()))?
        } else {
            text(&comparison)
        })?;
        Ok(if measured(&comparison).all(|figures| figures.succeeded) {
            Status::Done
        } else {
            Status::Unsolved
        })
    }
}

fn measured(comparison: &Comparison) -> impl Iterator<Item = &Figures> {
    comparison.variants.iter().flat_map(|entry| &entry.figures)
}

fn text(comparison: &Comparison) -> String {
    let heading = format!(
        "{}, {} schedule, seed {}",
        comparison.protocol,
        word(&comparison.mode),
        comparison.seed
    );
    let mut notes = Vec::new();
    if let Some(figures) = measured(comparison).next() {
        notes.extend(bound(figures));
        notes.extend(baselines(&figures.oracle).map(|text| format!("Central methods: {text}.")));
    }
    notes.extend(comparison.variants.iter().flat_map(remarks));
    let paragraphs = [heading, table(comparison), notes.join("\n")];
    paragraphs.join("\n\n").trim_end().into()
}

/// A variant's cell in one row, if it has one.
type Cell = fn(&Figures) -> Option<String>;

const ROWS: [(&str, Cell); 12] = [
    ("ratio to the bound", |run| {
        Some(format!("{:.3}", run.oracle.ratio?))
    }),
    ("rounds", |run| {
        Some(match run.stabilized {
            true => run.rounds_to_stabilize.to_string(),
            false => format!("not stable after {}", run.rounds_run),
        })
    }),
    ("role changes", |run| Some(number(run.role_changes as f64))),
    ("events", |run| Some(number(run.kinetic?.events as f64))),
    ("  role changes each", |run| {
        run.kinetic?.role_changes_per_event.map(number)
    }),
    ("bytes", |run| {
        (run.kinetic.is_none()).then(|| DecimalBytes(run.messages.bytes).to_string())
    }),
    ("range", |run| run.longest_range.map(number)),
    ("longest trip", |run| run.longest_trip.map(number)),
    ("single crashes", |run| {
        (!run.crashes.is_empty()).then(|| run.crashes.len().to_string())
    }),
    ("  most robots changed", |run| {
        let changed = run.crashes.iter().map(|crash| crash.robots_changed);
        Some(changed.max()?.to_string())
    }),
    ("  farthest change", |run| {
        let distances = run.crashes.iter().flat_map(|crash| crash.farthest_change);
        distances.reduce(f64::max).map(number)
    }),
    ("  most rounds", |run| slowest(&run.crashes)),
];

fn slowest(crashes: &[Recovery]) -> Option<String> {
    let rounds = crashes.iter().map(|crash| crash.rounds_to_recover);
    match rounds.collect::<Option<Vec<_>>>() {
        Some(rounds) => rounds.iter().max().map(u32::to_string),
        None => Some("not settled".into()),
    }
}

/// A column for each variant. A row that none of them fills is left out.
fn table(comparison: &Comparison) -> String {
    let entries = &comparison.variants;
    let cells = |cell: Cell, missing: &str| -> Vec<String> {
        let filled = (entries.iter()).map(|entry| entry.figures.as_ref().and_then(cell));
        filled.map(|text| text.unwrap_or(missing.into())).collect()
    };
    let names = entries.iter().map(|entry| entry.variant.clone());
    let mut rows = vec![("", names.collect())];
    if let Some(run) = measured(comparison).next() {
        let values = cells(|run| Some(objective(&run.oracle)), "ruled out");
        rows.push((objective_name(&run.problem), values));
    }
    for (label, cell) in ROWS {
        if measured(comparison).any(|run| cell(run).is_some()) {
            rows.push((label, cells(cell, "-")));
        }
    }
    let all_cells = rows.iter().flat_map(|(_, cells)| cells);
    let width = all_cells.map(String::len).max().unwrap_or(0);
    let line = |(label, cells): &(&str, Vec<String>)| {
        let padded = cells.iter().map(|cell| format!("  {cell:>width$}"));
        format!("  {label:<21}{}", padded.collect::<String>())
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn bound(run: &Figures) -> Option<String> {
    let limit = match (run.oracle.exact?, run.problem) {
        (true, _) => "exactly",
        (_, Problem::Facility { .. }) => "at least",
        _ => "at most",
    };
    let bound = number(run.oracle.bound?);
    Some(format!("The optimum is {limit} {bound}."))
}

fn remarks(
    Entry {
        variant,
        ruled_out,
        figures,
    }: &Entry,
) -> Vec<String> {
    let mut remarks = Vec::new();
    if let Some(cause) = ruled_out {
        remarks.push(format!("The scenario rules out {variant}: {cause}."));
    }
    let Some(run) = figures else {
        return remarks;
    };
    if let Some(trip) = bounded_trip(&run.problem).filter(|_| run.oracle.bound.is_some()) {
        remarks.push(format!(
            "The bound is for trips up to {}, and {variant} may send robots farther.",
            number(trip)
        ));
    }
    if run.kinetic.is_some() {
        remarks.push(format!(
            "The {variant} variant runs centrally, and sees every robot."
        ));
    }
    if run.one_shot {
        remarks.push(format!(
            "The {variant} variant decides once, and does not react to a crash."
        ));
    } else if run.crashes.is_empty() {
        remarks.push(format!(
            "The {variant} variant left no settled solution to disturb with a crash."
        ));
    }
    remarks
}
