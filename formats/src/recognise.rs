//! Tells a file's format from its content, and hands it to that format's reader.

use crate::graph::{dimacs, edge_list, matrix_market, square};
use crate::{
    Columns, Dataset, Geometry, Holds, Result, Source, crazyswarm, foreign, graph, json, table,
    tsplib,
};

type Reader = fn(&Source) -> Result<Dataset>;

pub(crate) fn parse(source: &Source) -> Result<Dataset> {
    let text = source.text;
    if let Some(what) = foreign::describe(text) {
        return Err(foreign::refusal(source, &what));
    }
    // JSON is YAML too, so it may be a Crazyswarm file.
    let is_fleet = || crazyswarm::recognises(text) && crazyswarm::read(source).is_ok();
    if json::recognises(text) && !is_fleet() {
        return json::read(source).and_then(|things| as_told(source, things));
    }
    let (format, read): (_, Reader) = if matrix_market::recognises(text) {
        ("Matrix Market", matrix_market::read)
    } else if dimacs::recognises(text) {
        ("DIMACS", dimacs::read)
    } else if tsplib::recognises(text) {
        ("TSPLIB", tsplib::read)
    } else if crazyswarm::recognises(text) {
        ("Crazyswarm", crazyswarm::read)
    } else {
        return parse_rows(source);
    };
    if source.options.columns != Columns::default() {
        let error = source.file_error(format!("a {format} file has no columns to choose from"));
        return Err(error.help(format!("remove {}", source.key("columns"))));
    }
    as_told(source, read(source)?)
}

/// Reads a file that does not name its format: positions, edges or distances, in rows.
pub(crate) fn parse_rows(source: &Source) -> Result<Dataset> {
    let (holds, columns) = (source.options.holds(), &source.options.columns);
    let others = Columns {
        from: None,
        to: None,
        length: None,
        ..columns.clone()
    };
    let misfit = match holds {
        Some(Holds::Positions) => *columns != others,
        Some(Holds::Edges) => others != Columns::default(),
        Some(Holds::Distances) => *columns != Columns::default(),
        None => false,
    };
    if misfit {
        let error = source.file_error(format!(
            "{} names a column that such a file does not have",
            source.key("columns")
        ));
        return Err(error.help("only an edge list has `from`, `to` and `length`, and it has no others; a matrix has none"));
    }
    if holds == Some(Holds::Positions) || others != Columns::default() {
        return table::read(source);
    }
    let is_bare = *columns == Columns::default();
    if let Some(matrix) = is_bare.then(|| square::read(source)).flatten() {
        return matrix;
    }
    match is_bare.then(|| graph::read_bare_numbers(source)).flatten() {
        Some(Ok(graph)) => Ok(graph),
        // The first edge may look like a header by chance.
        Some(Err(error)) if holds.is_none() => {
            edge_list::read(source).and_then(Result::ok).ok_or(error)
        }
        _ => edge_list::read(source).unwrap_or_else(|| table::read(source)),
    }
}

/// Refuses a file whose format contradicts the scenario.
fn as_told(source: &Source, things: Dataset) -> Result<Dataset> {
    let (found, what) = match things.geometry {
        Geometry::Points { .. } | Geometry::Geographic(_) => (Holds::Positions, "positions"),
        Geometry::Graph(_) => (Holds::Edges, "edges"),
        Geometry::Distances(_) => (Holds::Distances, "distances"),
    };
    if source.options.holds.is_some_and(|holds| holds != found) {
        let error = source.file_error(format!("this {} file holds {what}", things.format));
        return Err(error.help(format!("remove {}", source.key("holds"))));
    }
    Ok(things)
}
