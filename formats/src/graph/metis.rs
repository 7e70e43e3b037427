//! METIS graphs: `NODES EDGES [FORMAT [WEIGHTS]]`, then each node's neighbours on a line.

use super::{Edge, Header, Match, dataset, miscount, node, node_index, simplify};
use crate::Dataset;
use crate::Result;
use crate::source::{Quantity, Source};

/// What the header says that a node's line holds.
struct Layout {
    nodes: usize,
    edges: usize,
    sizes: usize,
    weights: usize,
    has_lengths: bool,
}

impl Layout {
    fn of(header: &Header) -> Option<Self> {
        let (nodes, edges, format, weights) = match header.numbers[..] {
            [nodes, edges] => (nodes, edges, 0, 1),
            [nodes, edges, format] => (nodes, edges, format, 1),
            // METIS takes 0 for the default.
            [nodes, edges, format, weights @ 0..100] => (nodes, edges, format, weights.max(1)),
            _ => return None,
        };
        (nodes >= 2 && [0, 1, 10, 11, 100, 101, 110, 111].contains(&format)).then_some(Self {
            nodes,
            edges,
            sizes: format / 100,
            weights: format / 10 % 10 * weights,
            has_lengths: format % 10 == 1,
        })
    }

    /// Each neighbour on a node's line, with the length of the edge to it.
    fn neighbours<'a>(&self, text: &'a str) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut fields = text.split_whitespace().skip(self.sizes + self.weights);
        std::iter::from_fn(move || {
            let to = fields.next()?;
            Some((
                to,
                if self.has_lengths {
                    fields.next().unwrap_or("")
                } else {
                    "1"
                },
            ))
        })
    }
}

pub(super) fn read<'a>(
    source: &Source,
    header: &Header,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Match {
    let Some(layout) = Layout::of(header) else {
        return Match::No;
    };
    // A blank line is a node with no neighbours, so only those past the last node are dropped.
    let mut lines: Vec<_> = lines.collect();
    while lines.len() > layout.nodes && lines.last().is_some_and(|(_, text)| text.is_empty()) {
        lines.pop();
    }
    match parse(source, header, &layout, &lines) {
        Ok(graph) => Match::Yes(Box::new(graph)),
        Err(error) if resembles(header, &layout, &lines) => Match::Damaged(error),
        Err(_) => Match::No,
    }
}

fn parse(
    source: &Source,
    header: &Header,
    layout: &Layout,
    lines: &[(usize, &str)],
) -> Result<Dataset> {
    if lines.len() != layout.nodes {
        let found = lines.len()
            - lines
                .iter()
                .rev()
                .take_while(|line| line.1.is_empty())
                .count();
        return Err(miscount(source, header.line, "nodes", layout.nodes, found));
    }
    let reads_weights = layout.weights > 0 && source.uses("weight");
    let (mut arcs, mut weights) = (Vec::<Edge>::new(), Vec::new());
    for (from, &(line, text)) in (0..).zip(lines) {
        if reads_weights {
            let field = text.split_whitespace().nth(layout.sizes).unwrap_or("");
            weights.push(source.number(line, "the weight", field, Quantity::Amount)?);
        }
        for (to, length) in layout.neighbours(text) {
            let to = node(source, line, to, layout.nodes)?;
            arcs.push((
                from,
                to,
                source.number(line, "the length", length, Quantity::Amount)?,
            ));
        }
    }
    arcs.sort_by_key(|&(from, to, _)| (from, to));
    for &(from, to, length) in &arcs {
        let back = arcs.binary_search_by_key(&(to, from), |&(from, to, _)| (from, to));
        if !back.is_ok_and(|back| arcs[back].2 == length) {
            let cause = format!(
                "node {} does not list the same edge back to {}",
                to + 1,
                from + 1
            );
            return Err(source.error(lines[from as usize].0, cause));
        }
    }
    let edges = simplify(arcs);
    if edges.len() != layout.edges {
        return Err(miscount(
            source,
            header.line,
            "edges",
            layout.edges,
            edges.len(),
        ));
    }
    Ok(Dataset {
        weight: reads_weights.then_some(weights),
        ..dataset(source, header.line, layout.nodes, edges)?
    })
}

/// Whether nodes list each other in a way that the rows of a table would not by chance.
fn resembles(header: &Header, layout: &Layout, lines: &[(usize, &str)]) -> bool {
    let (mut arcs, mut odd) = (Vec::new(), 0);
    for (from, (_, text)) in (0..).zip(lines) {
        for (to, _) in layout.neighbours(text) {
            match node_index(to, layout.nodes).filter(|&to| to != from) {
                Some(to) => arcs.push((from, to)),
                None => odd += 1,
            }
        }
    }
    arcs.sort_unstable();
    let total = arcs.len() + odd;
    // A cut hides the way back from the last line and from those after it.
    let whole = lines
        .iter()
        .rposition(|(_, text)| !text.is_empty())
        .unwrap_or(0);
    let mut mutual = 0;
    for &(from, to) in &arcs {
        match arcs.binary_search(&(to, from)) {
            Ok(_) => mutual += 1,
            Err(_) => odd += usize::from((to as usize) < whole),
        }
    }
    let is_ragged = lines.iter().any(|(_, text)| {
        !text.is_empty() && text.split_whitespace().count() != header.numbers.len()
    });
    (mutual > 0 && mutual >= odd * 2) || (is_ragged && odd * 10 <= total)
}
