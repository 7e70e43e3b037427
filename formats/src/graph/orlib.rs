//! OR-Library p-median graphs: `NODES EDGES P`, then `FROM TO LENGTH` lines.

use super::{Header, Match, dataset, miscount, node, node_index, simplify};
use crate::Dataset;
use crate::Result;
use crate::source::{Quantity, Source, shown};

pub(super) fn read<'a>(
    source: &Source,
    header: &Header,
    lines: impl Iterator<Item = (usize, &'a str)> + Clone,
) -> Match {
    let [count @ (2..), declared @ (1..), medians @ (1..)] = header.numbers[..] else {
        return Match::No;
    };
    let lines = lines.filter(|(_, text)| !text.is_empty());
    let found = lines.clone().count();
    // These graphs are connected, so a header with too few edges is more likely a table's row.
    let plausible = medians <= count && (found == declared || declared >= count - 1);
    if !plausible {
        return Match::No;
    }
    // The last line is not held against a file, since a cut may fall inside it.
    let complete = found.saturating_sub(usize::from(found != declared));
    let odd = lines
        .clone()
        .take(complete)
        .filter(|(_, text)| !is_edge(text, count))
        .count();
    match parse(source, header, lines) {
        Ok(graph) if odd * 2 <= found => Match::Yes(Box::new(graph)),
        Err(error) if odd * if found == declared { 2 } else { 10 } <= found => {
            Match::Damaged(error)
        }
        _ => Match::No,
    }
}

fn is_edge(text: &str, count: usize) -> bool {
    let mut ends = text
        .split_whitespace()
        .map(|field| node_index(field, count));
    matches!((ends.next(), ends.next()), (Some(Some(from)), Some(Some(to))) if from != to)
        && ends.count() == 1
}

fn parse<'a>(
    source: &Source,
    header: &Header,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Result<Dataset> {
    let (count, declared) = (header.numbers[0], header.numbers[1]);
    let mut edges = Vec::new();
    for (line, text) in lines {
        let [from, to, length] = text.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(source.error(line, format!("{} is not `FROM TO LENGTH`", shown(text))));
        };
        edges.push((
            node(source, line, from, count)?,
            node(source, line, to, count)?,
            source.number(line, "the length", length, Quantity::Amount)?,
        ));
    }
    if edges.len() != declared {
        return Err(miscount(
            source,
            header.line,
            "edges",
            declared,
            edges.len(),
        ));
    }
    dataset(source, header.line, count, simplify(edges))
}
