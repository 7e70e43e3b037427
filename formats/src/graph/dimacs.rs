//! DIMACS graphs: `p edge NODES EDGES`, then `e FROM TO [LENGTH]` and `n NODE WEIGHT` lines.
//!
//! The `d`, `v` and `x` lines say how a geometric graph was made, and add nothing to its edges.

use super::{dataset, miscount, node, simplify};
use crate::Dataset;
use crate::Result;
use crate::source::{Quantity, Source, shown};

fn is_content(line: &str) -> bool {
    !line.is_empty() && !line.starts_with(['c', '#', '%', '`'])
}

pub(crate) fn recognises(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| is_content(line));
    let fields: Vec<_> = first.unwrap_or("").split_whitespace().take(3).collect();
    match fields[..] {
        ["p", "edge" | "edges" | "col", ..] => true,
        ["p", problem, count] => {
            problem.chars().all(char::is_alphabetic) && count.parse::<u64>().is_ok()
        }
        _ => false,
    }
}

pub(crate) fn read(source: &Source) -> Result<Dataset> {
    let mut lines = source.lines().filter(|(_, text)| is_content(text));
    let (header_line, header) = lines.next().ok_or_else(|| source.nothing())?;
    let (count, declared) = counts(source, header_line, header)?;
    // Without a `d` line, some collections write a weight as `v NODE WEIGHT`.
    let is_geometric = lines
        .clone()
        .any(|(_, text)| text.split_whitespace().next() == Some("d"));
    let (mut edges, mut weights) = (Vec::new(), Vec::new());
    let mut fields = Vec::new();
    for (line, text) in lines {
        fields.clear();
        fields.extend(text.split_whitespace());
        let node = |field| node(source, line, field, count);
        let amount = |what, field| source.number(line, what, field, Quantity::Amount);
        match fields[..] {
            ["e", from, to] => edges.push((node(from)?, node(to)?, 1.0)),
            ["e", from, to, length] => {
                edges.push((node(from)?, node(to)?, amount("the length", length)?));
            }
            ["d", _, ..] | ["x", _, _, ..] => {}
            ["v", _, ..] if is_geometric => {}
            ["n" | "v", id, weight] if source.uses("weight") => {
                weights.push((node(id)?, line, amount("the weight", weight)?));
            }
            ["n" | "v", _, _] => {}
            _ => {
                let cause = format!("{} is not `e FROM TO` or `n NODE WEIGHT`", shown(text));
                return Err(source.error(line, cause));
            }
        }
    }
    // Some files list each edge in both directions, and count it either once or twice.
    let listed = edges.len();
    let edges = simplify(edges);
    if declared != listed && declared != edges.len() {
        return Err(miscount(source, header_line, "edges", declared, listed));
    }
    let graph = dataset(source, header_line, count, edges)?;
    Ok(Dataset {
        format: "DIMACS",
        weight: by_node(source, count, weights)?,
        ..graph
    })
}

fn counts(source: &Source, line: usize, header: &str) -> Result<(usize, usize)> {
    let fields: Vec<_> = header.split_whitespace().collect();
    if let ["p", "edge" | "edges" | "col", nodes, edges] = fields[..]
        && let Ok(edges) = edges.parse()
    {
        return Ok((source.node_count(line, nodes)?, edges));
    }
    Err(source.error(
        line,
        format!("{} is not `p edge NODES EDGES`", shown(header)),
    ))
}

/// Orders (node, line, weight) entries by node. If there are any, a node without one weighs 1.
fn by_node(
    source: &Source,
    count: usize,
    mut weights: Vec<(u32, usize, f64)>,
) -> Result<Option<Vec<f64>>> {
    weights.sort_by_key(|&(node, ..)| node);
    if let Some([(node, first, _), (_, line, _)]) =
        weights.windows(2).find(|pair| pair[0].0 == pair[1].0)
    {
        let cause = format!(
            "the weight of node {} is repeated from line {first}",
            node + 1
        );
        return Err(source.error(*line, cause));
    }
    Ok((!weights.is_empty()).then(|| {
        let mut all = vec![1.0; count];
        for (node, _, weight) in weights {
            all[node as usize] = weight;
        }
        all
    }))
}
