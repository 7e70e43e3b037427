//! Edge lists: a row for each edge, with its two ends and perhaps a length.

mod guess;
mod layout;

use super::{Edge, simplify};
use crate::ids::Ids;
use crate::source::{Quantity, Source, shown};
use crate::table::records::Record;
use crate::{Dataset, Geometry, Holds, MAX_THINGS, Result};
use guess::Guess;
pub(crate) use layout::named_ends;
use layout::{LENGTHS, Layout};

/// An edge, and two names with their places in a hash map.
const BYTES_PER_ROW: usize = 100;

/// Reads a file that is said or seen to list edges, and asks about one that may. Otherwise `None`.
pub(crate) fn read(source: &Source) -> Option<Result<Dataset>> {
    let layout = match Layout::find(source)? {
        Ok(layout) => layout,
        Err(error) => return Some(Err(error)),
    };
    if source.options.holds() != Some(Holds::Edges) {
        match guess::of(&layout) {
            Guess::Edges => {}
            Guess::Table => return None,
            Guess::Open(doubt) => {
                let (edges, positions) = (source.holds("edges"), source.holds("positions"));
                let error = source.error(layout.first.line, doubt);
                return Some(Err(
                    error.help(format!("say which: {edges}, or {positions}"))
                ));
            }
        }
    }
    Some(parse(source, &layout))
}

fn parse(source: &Source, layout: &Layout) -> Result<Dataset> {
    source.check_memory(BYTES_PER_ROW)?;
    let (mut ids, mut edges) = (Ids::default(), Vec::<Edge>::new());
    let counted = counted_nodes(source, layout)?;
    for node in counted.clone().into_iter().flatten() {
        ids.index(&node.to_string());
    }
    for row in layout.rows().skip(usize::from(counted.is_some())) {
        layout.check_width(source, &row)?;
        let ends = layout.ends(&row);
        if ends.contains(&"") {
            return Err(source.error(row.line, "an end of the edge is empty"));
        }
        // NumPy writes every node as a float, with 18 decimals.
        let [from, to] = ends.map(|end| match guess::whole_number(end) {
            Some(number) if end.contains('.') => ids.index(&number.to_string()),
            _ => ids.index(end),
        });
        if ids.names.len() > MAX_THINGS {
            let cause = format!("the graph has more than {MAX_THINGS} nodes");
            return Err(source.error(row.line, cause));
        }
        edges.push((from as u32, to as u32, length(source, layout, &row)?));
    }
    if edges.is_empty() {
        return Err(source.file_error("the file lists no edges"));
    }
    Ok(Dataset {
        format: "edge list",
        legend: layout.legend(),
        ..Dataset::new(ids.names, Geometry::Graph(simplify(edges)))
    })
}

/// The nodes, if the first row is `NODES EDGES` and no edge.
fn counted_nodes(source: &Source, layout: &Layout) -> Result<Option<std::ops::Range<u64>>> {
    let Some(counts) = guess::counts(layout) else {
        return Ok(None);
    };
    if !counts.are_certain {
        let cause = "this row may be an edge, or count the nodes and the edges";
        let help = "start it with `# ` if it counts, or else put the header `from to` above it";
        return Err(source.error(layout.first.line, cause).help(help));
    }
    Ok(Some(counts.nodes))
}

fn length(source: &Source, layout: &Layout, row: &Record) -> Result<f64> {
    let advice = |error: crate::Error| {
        let key = source.key("columns.length");
        error.help(format!(
            "set {key} to another column, or to 0 for lengths of 1"
        ))
    };
    if let Some(column) = layout.length {
        let field = row.field(column);
        let length = crate::matrix::amount(source, row.line, "the length", field);
        return length.map_err(|error| {
            if field.contains(',') {
                error
            } else {
                advice(error)
            }
        });
    }
    if !layout.reads_dictionaries {
        return Ok(1.0);
    }
    let text = row.fields.get(2..).unwrap_or_default().join(" ");
    if !text.ends_with('}') {
        let cause = format!("{} is not a dictionary of attributes", shown(&text));
        return Err(source.error(row.line, cause));
    }
    let value = LENGTHS.iter().find_map(|key| entry(&text, key));
    value.map_or(Ok(1.0), |value| {
        source
            .number(row.line, "the length", value, Quantity::Amount)
            .map_err(advice)
    })
}

/// A value in one of NetworkX's dictionaries, such as `{'weight': np.float64(2.5)}`.
fn entry<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    let after = |quote| dictionary.split_once(&format!("{quote}{key}{quote}:"));
    let (_, rest) = after('\'').or_else(|| after('"'))?;
    let value = rest.trim_start().split([',', '}', ')', ' ']).next()?;
    value.rsplit('(').next()
}
