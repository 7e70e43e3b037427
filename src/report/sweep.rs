//! What the page of a sweep shows.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{parse, unreadable};
use crate::Result;
use crate::sweep::{EXTENDED_FORMAT, MANIFEST, MOST_RUNS, median_interval, sample_sizes};

/// The columns of `summary.csv` between the varied keys and the figures.
const COUNTS: [&str; 3] = ["runs", "unstable", "invalid"];

#[derive(Deserialize)]
struct Manifest {
    name: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Sweep {
    title: String,
    /// The varied keys, the counts, then the figures' statistics.
    columns: Vec<String>,
    rows: Vec<Row>,
}

/// One combination: the values of its keys, and its other columns.
#[derive(Serialize)]
struct Row {
    keys: Vec<String>,
    numbers: Vec<Option<f64>>,
    /// The confidence level of a figure to which every run counts.
    level: Option<f64>,
    /// That of each other figure.
    levels: BTreeMap<String, Option<f64>>,
}

impl Row {
    fn runs(&self) -> usize {
        self.numbers[0].unwrap_or(0.0) as usize
    }
}

pub(super) fn read(folder: &Path) -> Result<Sweep> {
    let path = folder.join(MANIFEST);
    let json = fs::read(&path).map_err(|cause| unreadable(&path, cause))?;
    let Manifest { name } = parse(&path, &json, EXTENDED_FORMAT)?;
    let path = folder.join("summary.csv");
    let (columns, mut rows) = read_summary(&path).map_err(|cause| {
        unreadable(&path, cause).help("run the sweep again, which keeps its finished runs")
    })?;
    add_levels(folder, &mut rows);
    let title = name.unwrap_or_else(|| "sweep".into());
    Ok(Sweep {
        title,
        columns,
        rows,
    })
}

fn add_levels(folder: &Path, rows: &mut [Row]) {
    // No sweep has more, and a damaged count must not make the sum endless.
    let level = |count: usize| median_interval(count.min(MOST_RUNS)).map(|(_, level)| level);
    let runs: Vec<_> = rows.iter().map(Row::runs).collect();
    for (row, sizes) in rows.iter_mut().zip(sample_sizes(folder, &runs)) {
        let fewer = sizes.into_iter().filter(|&(_, size)| size < row.runs());
        row.levels = fewer.map(|(name, size)| (name, level(size))).collect();
        row.level = level(row.runs());
    }
}

type Summary = std::result::Result<(Vec<String>, Vec<Row>), Box<dyn std::error::Error>>;

fn read_summary(path: &Path) -> Summary {
    let mut table = csv::Reader::from_path(path)?;
    let columns: Vec<String> = table.headers()?.iter().map(text).collect();
    let keys = columns
        .windows(COUNTS.len())
        .position(|names| names == COUNTS)
        .ok_or("it lacks the columns runs, unstable and invalid")?;
    let mut rows = Vec::new();
    for (record, line) in table.records().zip(2..) {
        let record = record?;
        let number = |field: &str| {
            let parsed = (!field.is_empty()).then(|| field.parse()).transpose();
            parsed.map_err(|_| format!("{field:?} on line {line} is not a number"))
        };
        let numbers: std::result::Result<_, _> = record.iter().skip(keys).map(number).collect();
        rows.push(Row {
            keys: record.iter().take(keys).map(text).collect(),
            numbers: numbers?,
            level: None,
            levels: BTreeMap::new(),
        });
    }
    Ok((columns, rows))
}

/// A field without the apostrophe that keeps a spreadsheet from evaluating it.
fn text(field: &str) -> String {
    field.strip_prefix('\'').unwrap_or(field).into()
}
