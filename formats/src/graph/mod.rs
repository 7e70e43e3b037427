//! Graph files. METIS and OR-Library files are bare numbers, as a table without a header is, so
//! they are recognised by whether the first line describes the rest.

pub(super) mod dimacs;
pub(super) mod edge_list;
pub(super) mod matrix_market;
mod metis;
mod orlib;
pub(super) mod square;

use super::source::{Source, shown};
use super::{Dataset, Geometry};
use crate::{Error, Result};

type Edge = (u32, u32, f64);

/// How well a file of bare numbers matches a format.
enum Match {
    Yes(Box<Dataset>),
    /// Too like the format to be taken for a table.
    Damaged(Error),
    No,
}

/// Reads a METIS or OR-Library graph, or returns `None` if the file is neither.
pub(super) fn read_bare_numbers(source: &Source) -> Option<Result<Dataset>> {
    let mut lines = source
        .lines()
        .filter(|(_, text)| !text.starts_with(['%', '#']));
    let (line, text) = lines.find(|(_, text)| !text.is_empty())?;
    let numbers = text.split_whitespace().map(|field| field.parse().ok());
    let header = Header {
        line,
        numbers: numbers.collect::<Option<_>>()?,
    };
    let damaged = |format: &str, error: Error| {
        Some(Err(error.help(format!(
            "line {line} reads as the header of {format} graph; if it is not, say what the file holds: {}, or {}",
            source.holds("edges"),
            source.holds("positions")
        ))))
    };
    let as_metis = match metis::read(source, &header, lines.clone()) {
        Match::Yes(graph) => {
            return Some(Ok(Dataset {
                format: "METIS",
                ..*graph
            }));
        }
        other => other,
    };
    match (orlib::read(source, &header, lines), as_metis) {
        (Match::Yes(graph), _) => Some(Ok(Dataset {
            format: "OR-Library",
            ..*graph
        })),
        (Match::Damaged(error), _) => damaged("an OR-Library", error),
        (_, Match::Damaged(error)) => damaged("a METIS", error),
        _ => None,
    }
}

/// A first line of whole numbers.
struct Header {
    line: usize,
    numbers: Vec<usize>,
}

/// The index of the node that a file numbers from 1.
fn node_index(field: &str, count: usize) -> Option<u32> {
    let number: u32 = field.parse().ok()?;
    number
        .checked_sub(1)
        .filter(|&index| (index as usize) < count)
}

fn node(source: &Source, line: usize, field: &str, count: usize) -> Result<u32> {
    node_index(field, count).ok_or_else(|| {
        source.error(
            line,
            format!("{} is not a node from 1 to {count}", shown(field)),
        )
    })
}

/// Drops loops, and keeps the last length of a repeated edge, as OR-Library prescribes.
fn simplify(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.retain(|&(from, to, _)| from != to);
    for (from, to, _) in &mut edges {
        (*from, *to) = (*from.min(to), *from.max(to));
    }
    edges.reverse();
    edges.sort_by_key(|&(from, to, _)| (from, to));
    edges.dedup_by_key(|&mut (from, to, _)| (from, to));
    edges
}

/// Numbers the nodes, unless the header claims far more of them than the file could mention.
fn dataset(source: &Source, header_line: usize, count: usize, edges: Vec<Edge>) -> Result<Dataset> {
    const MOST_UNMENTIONED: usize = 1_000_000;
    if count > (source.text.len() + MOST_UNMENTIONED).min(super::MAX_THINGS) {
        let cause = format!(
            "{count} nodes are too many for a file with {} edges",
            edges.len()
        );
        return Err(source.error(header_line, cause));
    }
    Ok(Dataset::numbered(count, Geometry::Graph(edges)))
}

fn miscount(source: &Source, line: usize, what: &str, declared: usize, found: usize) -> Error {
    let verdict = if found < declared {
        "; is it cut off?"
    } else {
        ""
    };
    let cause = format!("the header declares {declared} {what}, but the file has {found}{verdict}");
    source.error(line, cause)
}
