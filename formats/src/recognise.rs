//! Tells a file's format from its content, and hands it to that format's reader.

use crate::{Columns, Dataset, Result, Source, crazyswarm, graph, table, tsplib};

pub(crate) fn parse(source: &Source) -> Result<Dataset> {
    let names_columns = source.options.columns != Columns::default();
    let (format, read): (_, fn(&Source) -> _) = if graph::dimacs::recognises(source.text) {
        ("DIMACS", graph::dimacs::read)
    } else if tsplib::recognises(source.text) {
        ("TSPLIB", tsplib::read)
    } else if crazyswarm::recognises(source.text) {
        ("Crazyswarm", crazyswarm::read)
    } else if names_columns {
        return table::read(source);
    } else {
        return graph::read_bare_numbers(source).unwrap_or_else(|| table::read(source));
    };
    if names_columns {
        let error = source.file_error(format!("a {format} file has no columns to choose from"));
        return Err(error.help(format!("remove {}", source.key("columns"))));
    }
    read(source)
}
