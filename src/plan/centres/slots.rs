//! Time slots from files of positions, graphs and matrices, or from a trace.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use swarmlet_central::plan::centres::Slot;

use crate::formats::matrix::Matrix;
use crate::formats::{Dataset, Geometry, Holds};
use crate::plan::Input;
use crate::plan::reading::Reading;
use crate::words::{listed, number};
use crate::{Error, Result};

/// Robots × times. A trace sampled more densely would be refused later anyway, or gain nothing.
const MOST_SAMPLES: usize = 1_000_000;
/// The map of a matrix joins each node to this many of the nearest.
const LINKS_SHOWN: usize = 3;

/// One time slot.
pub struct Period {
    /// The file, or the time in the trace.
    pub label: String,
    pub input: Input,
    /// A plain matrix in the input's order, which then has only enough edges for a map.
    table: Option<Vec<f64>>,
}

impl Period {
    fn new(input: Input, table: Option<Vec<f64>>) -> Self {
        let label = input.path.display().to_string();
        Self {
            label,
            input,
            table,
        }
    }

    fn of_matrix(path: &Path, matrix: Matrix) -> Self {
        let size = matrix.names.len();
        let mut input = Input::new(
            path,
            Dataset::new(matrix.names.clone(), Geometry::Graph(Vec::new())),
        );
        let row_of: HashMap<_, usize> = matrix.names.iter().zip(0..).collect();
        let rows: Vec<_> = input.data.names.iter().map(|name| row_of[name]).collect();
        let table = reordered(&matrix.distances, &rows);
        input.data.geometry = Geometry::Graph(shortest_links(&table, size));
        Self::new(input, Some(table))
    }

    /// The distances, which can be taken once.
    pub fn take_slot(&mut self) -> Slot {
        let size = self.input.len();
        match (self.table.take(), &self.input.data.geometry) {
            (Some(table), _) => Slot::Table(table),
            (_, Geometry::Points { points, .. }) if self.input.data.on_globe => {
                Slot::Globe(points.clone())
            }
            (_, Geometry::Points { points, .. } | Geometry::Geographic(points)) => {
                Slot::Points(points.clone())
            }
            (_, Geometry::Graph(edges)) => Slot::Graph(edges.clone()),
            (_, Geometry::Distances(edges)) => {
                let mut table = vec![f64::INFINITY; size * size];
                for &(a, b, distance) in edges {
                    table[a as usize * size + b as usize] = distance;
                    table[b as usize * size + a as usize] = distance;
                }
                Slot::Table(table)
            }
        }
    }
}

/// A square table with its rows and columns in the order of `rows`.
fn reordered(table: &[f64], rows: &[usize]) -> Vec<f64> {
    let row = |from| rows.iter().map(move |to| table[from * rows.len() + to]);
    rows.iter().copied().flat_map(row).collect()
}

fn shortest_links(table: &[f64], size: usize) -> Vec<(u32, u32, f64)> {
    let mut links = Vec::new();
    for (from, row) in (0u32..).zip(table.chunks(size)) {
        let mut others: Vec<_> = (0..)
            .zip(row)
            .filter(|&(to, length)| to != from && length.is_finite())
            .collect();
        others.sort_by(|a, b| a.1.total_cmp(b.1));
        others.truncate(LINKS_SHOWN);
        links.extend(
            others
                .into_iter()
                .map(|(to, &length)| (from.min(to), from.max(to), length)),
        );
    }
    links.sort_by_key(|&(from, to, _)| (from, to));
    links.dedup_by_key(|&mut (from, to, _)| (from, to));
    links
}

/// A slot for each file. All of them are plain matrices if `matrices` says so.
pub fn read(
    files: &[PathBuf],
    reading: &Reading,
    attributes: &[&'static str],
    matrices: bool,
) -> Result<Vec<Period>> {
    let matrices = matrices || reading.holds() == Some(Holds::Distances);
    let is_open = reading.holds().is_none() && !reading.names_columns();
    let (mut found, mut others) = (Vec::new(), Vec::new());
    for (index, path) in files.iter().enumerate() {
        let matrix = match matrices || is_open {
            true => Matrix::read(path, reading.decimal(), matrices)?,
            false => None,
        };
        match matrix {
            Some(matrix) => found.push((index, Period::of_matrix(path, matrix))),
            None => others.push(path.clone()),
        }
    }
    let inputs = reading.read_all(&others, attributes)?.into_iter();
    let mut periods: Vec<_> = inputs.map(|input| Period::new(input, None)).collect();
    for (index, period) in found {
        periods.insert(index, period);
    }
    let (first, others) = periods.split_at_mut(1);
    for period in others {
        let rows = period.input.spell_like(&first[0].input);
        period.table = period.table.take().map(|table| reordered(&table, &rows));
        same_ids(&first[0].input, &period.input)?;
    }
    Ok(periods)
}

pub fn same_ids(first: &Input, other: &Input) -> Result<()> {
    for (has, lacks) in [(first, other), (other, first)] {
        let known: HashSet<_> = lacks.data.names.iter().collect();
        let mut missing = has.data.names.clone();
        missing.retain(|name| !known.contains(name));
        if !missing.is_empty() {
            let cause = format!(
                "the ids differ from those of {}: this file lacks {}",
                has.path.display(),
                listed(&missing)
            );
            return Err(Error::input(cause)
                .in_file(&lacks.path)
                .help("every file must list the same ids, in any order"));
        }
    }
    Ok(())
}

/// A slot for each of `times`, or for `samples` times spread evenly from the trace's start to its end.
pub fn sample(
    path: &Path,
    reading: &Reading,
    times: &[f64],
    samples: Option<usize>,
) -> Result<Vec<Period>> {
    let refuse = |cause: String| Err(Error::input(cause).in_file(path));
    let trace = reading.read_trace(path)?;
    let ([first, last], count) = (trace.span(), samples.unwrap_or(times.len()));
    let most = MOST_SAMPLES / trace.robots.len();
    if count > most {
        return refuse(format!(
            "{count} slots are too many: the limit for this trace is {most}"
        ));
    }
    if let Some(time) = times.iter().find(|time| !(first..=last).contains(time)) {
        return refuse(format!(
            "--at {time} is outside the trace, which runs from {first} to {last}"
        ));
    }
    let spread = |index| first + (last - first) * index as f64 / (count - 1).max(1) as f64;
    let period = |index| {
        let time = times.get(index).copied().unwrap_or_else(|| spread(index));
        let mut input = Input::new(path, trace.snapshot(time));
        reading.adjust(&mut input);
        Period {
            label: format!("time {}", number(time)),
            input,
            table: None,
        }
    };
    Ok((0..count).map(period).collect())
}
