//! `swarmlet compare`.

use clap::Args;
use indicatif::DecimalBytes;
use swarmlet_sim::Recovery;

use super::programs::Programs;
use super::progress::Progress;
use super::source::Source;
use super::summary::{baselines, objective};
use super::{Status, terminal, traffic};
use crate::problem::Aim;
use crate::run::{Column, Comparison, Measures, compare};
use crate::words::{number, word};
use crate::{Error, Registry, Result};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    programs: Programs,
    /// Print the comparison as one JSON object
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(super) fn execute(self, registry: &Registry) -> Result<Status> {
        let scenario = self.source.load(&self.programs.extend(registry)?)?;
        let comparison = compare(&scenario, self.programs.agents(), Progress::new)
            .map_err(|error| error.in_file(&self.source.scenario))?;
        terminal::print(&if self.json {
            serde_json::to_string(&comparison).map_err(|cause| Error::failure(cause.to_string()))?
        } else {
            text(&comparison)
        })?;
        Ok(if measured(&comparison).all(|run| run.succeeded) {
            Status::Done
        } else {
            Status::Unsolved
        })
    }
}

fn measured(comparison: &Comparison) -> impl Iterator<Item = &Measures> {
    comparison
        .variants
        .iter()
        .flat_map(|column| &column.measures)
}

fn text(comparison: &Comparison) -> String {
    let heading = format!(
        "{}, {} schedule, seed {}",
        comparison.protocol,
        word(&comparison.mode),
        comparison.seed
    );
    let mut notes = Vec::new();
    let bounded = Vec::from_iter(measured(comparison).filter(|run| run.oracle.bound.is_some()));
    if bounded
        .iter()
        .any(|run| run.oracle.bound != bounded[0].oracle.bound)
    {
        notes.push("The variants did different work, so no one bound holds for them all.".into());
    } else if let Some(run) = bounded.into_iter().chain(measured(comparison)).next() {
        notes.extend(bound(run, comparison.objective.aim));
        notes.extend(baselines(&run.oracle).map(|text| format!("Central methods: {text}.")));
    }
    notes.extend(comparison.variants.iter().flat_map(remarks));
    let assumption =
        |column: &Column| Some(format!("{} assumes {}.", column.variant, column.assumes?));
    let assumptions: Vec<_> = comparison.variants.iter().filter_map(assumption).collect();
    let mut paragraphs = vec![
        heading,
        table(comparison),
        assumptions.join("\n"),
        notes.join("\n"),
    ];
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n\n")
}

/// A variant's cell in one row, if it has one.
type Cell = fn(&Measures) -> Option<String>;

const ROWS_BEFORE_FIGURES: usize = 3;
const ROWS: [(&str, Cell); 13] = [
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
    ("bytes", |run| {
        (!run.traits.is_central).then(|| DecimalBytes(run.messages.bytes).to_string())
    }),
    ("longest message", |run| {
        (!run.traits.is_central).then(|| DecimalBytes(run.messages.largest).to_string())
    }),
    ("channel load", |run| {
        Some(traffic::load(run.channel?.mean_load))
    }),
    ("listened up to", |run| run.longest_range.map(number)),
    ("sensed up to", |run| run.longest_sensed.map(number)),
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
    let columns = &comparison.variants;
    let names = columns.iter().map(|column| column.variant.clone());
    let mut rows = vec![(String::new(), names.collect::<Vec<_>>())];
    let mut add_row = |label: &str, cell: &dyn Fn(&Measures) -> Option<String>, missing: &str| {
        let cells = columns.iter().map(|column| cell(column.measures.as_ref()?));
        let cells: Vec<_> = cells.collect();
        if cells.iter().any(Option::is_some) {
            let cells = cells.into_iter().map(|text| text.unwrap_or(missing.into()));
            rows.push((label.into(), cells.collect()));
        }
    };
    add_row(
        comparison.objective.name,
        &|run| Some(objective(&run.oracle)),
        "ruled out",
    );
    let (outcome, costs) = ROWS.split_at(ROWS_BEFORE_FIGURES);
    outcome
        .iter()
        .for_each(|(label, cell)| add_row(label, cell, "-"));
    for name in figure_names(comparison) {
        let cell = |run: &Measures| {
            Some(
                run.figures
                    .get(name)?
                    .as_f64()
                    .map_or("infinite".into(), number),
            )
        };
        add_row(&name.replace('_', " "), &cell, "-");
    }
    costs
        .iter()
        .for_each(|(label, cell)| add_row(label, cell, "-"));

    let length = |text: &String| text.chars().count();
    let label_width = rows
        .iter()
        .map(|(label, _)| length(label))
        .fold(21, usize::max);
    let width = rows
        .iter()
        .flat_map(|(_, cells)| cells)
        .map(length)
        .fold(0, usize::max);
    let line = |(label, cells): &(String, Vec<String>)| {
        let padded = cells.iter().map(|cell| format!("  {cell:>width$}"));
        format!("  {label:<label_width$}{}", padded.collect::<String>())
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// The figures of the problem's or the variants' own, in the order in which they first come.
fn figure_names(comparison: &Comparison) -> Vec<&String> {
    let mut names = Vec::new();
    for name in measured(comparison).flat_map(|run| run.figures.keys()) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

fn bound(run: &Measures, aim: Option<Aim>) -> Option<String> {
    let limit = if run.oracle.exact? {
        "exactly"
    } else {
        aim?.limit()
    };
    let bound = number(run.oracle.bound?);
    Some(format!("The optimum is {limit} {bound}."))
}

fn remarks(column: &Column) -> Vec<String> {
    let (variant, mut remarks) = (&column.variant, Vec::new());
    if let Some(cause) = &column.ruled_out {
        remarks.push(format!("The scenario rules out {variant}: {cause}."));
    }
    let Some(run) = &column.measures else {
        return remarks;
    };
    if let Some(scope) = run
        .bound_scope
        .as_ref()
        .filter(|_| run.oracle.bound.is_some())
    {
        remarks.push(format!(
            "The bound is for {scope}, and {variant} may go beyond that."
        ));
    }
    if run.json_messages {
        remarks.push(format!("The bytes of {variant} {}.", traffic::JSON_BYTES));
    }
    if run.traits.decides_for_all {
        return remarks;
    }
    let mut remark = |text| remarks.push(format!("The {variant} variant {text}."));
    if run.traits.is_central {
        remark("runs centrally, and sees every robot");
    }
    if run.one_shot {
        remark("decides once, and does not react to a crash");
    } else if run.crashes.is_empty() && !run.drives {
        remark("left no settled solution to disturb with a crash");
    }
    remarks
}
