//! Formats that are not read. Taken for tables, they would give nonsense or a puzzling error.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::source::{Source, shown};
use crate::{Error, Result, json};

pub(crate) const READ: &str = "the formats read are tables, JSON records, GeoJSON points, TSPLIB, Crazyswarm, \
    edge lists, distance matrices, Matrix Market, DIMACS, METIS and OR-Library";

/// Says `what` a file is, and which formats are read.
pub(crate) fn refusal(source: &Source, what: &str) -> Error {
    source
        .file_error(format!("this is {what}, which Swarmlet does not read here"))
        .help(READ)
}

/// Refuses JSON and XML where neither is read. `help` says what is.
pub(crate) fn refuse_document(source: &Source, help: &str) -> Result<()> {
    let what =
        describe(source.text).or_else(|| json::recognises(source.text).then(|| "JSON".into()));
    what.map_or(Ok(()), |what| Err(refusal(source, &what).help(help)))
}

/// What a file is, if it is XML or in a language for graphs.
pub(crate) fn describe(text: &str) -> Option<String> {
    let text = text.trim_start();
    // A table's header may read `<id> <x> <y>`.
    let has_markup = || {
        ["<?", "<!", "</", "/>", "=\""]
            .iter()
            .any(|mark| text.contains(mark))
    };
    if text.starts_with('<') && has_markup() {
        return Some(describe_xml(text));
    }
    let is_comment = |line: &&str| {
        line.starts_with(['#', '%', '/'])
            || line.starts_with("Creator")
            || line.starts_with("Version")
    };
    let lines = text.lines().map(str::trim).filter(|line| !is_comment(line));
    let words = lines.flat_map(|line| line.split_inclusive([' ', '\t', '[', '{']));
    let start: Vec<_> = words
        .map(|word| word.trim().to_ascii_lowercase())
        .filter(|word| !word.is_empty())
        .take(4)
        .collect();
    let start: Vec<_> = start.iter().map(String::as_str).collect();
    let opens_block = start.iter().any(|word| word.ends_with('{'));
    let what = match start[..] {
        ["graph", "[", ..] | ["graph[", ..] => "a GML graph",
        ["graph" | "digraph" | "strict" | "graph{" | "digraph{", ..] if opens_block => {
            "a Graphviz graph"
        }
        ["*vertices" | "*network", ..] => "a Pajek graph",
        _ => return None,
    };
    Some(what.into())
}

fn describe_xml(text: &str) -> String {
    let mut reader = Reader::from_str(text);
    let root = loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                break String::from_utf8_lossy(tag.local_name().as_ref()).into_owned();
            }
            Ok(Event::Eof) | Err(_) => return "XML".into(),
            Ok(_) => {}
        }
    };
    let kind = match root.to_ascii_lowercase().as_str() {
        "graphml" => "a GraphML graph",
        "gexf" => "a GEXF graph",
        "kml" => "a KML map",
        "gpx" => "a GPX file",
        "osm" => "an OpenStreetMap extract",
        "svg" => "an SVG picture",
        "html" => "a web page",
        "workbook" => "a workbook",
        "fcd-export" => "a SUMO trace for `mobility.file`",
        _ => return format!("XML with the root element {}", shown(&root)),
    };
    format!("{kind} in XML")
}
