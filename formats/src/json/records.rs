//! Where a document keeps its records.

use std::borrow::Cow;

use serde_json::{Map, Value, json};

use super::rows::{has_place, is_place, text_of};
use crate::source::{Source, shown};
use crate::{Holds, Result};

/// How many objects may enclose the records.
const DEEPEST: usize = 3;
/// Lists of bare numbers count only as the whole document, or under one of these keys.
const KEYS_OF_ROWS: [&str; 9] = [
    "",
    "points",
    "positions",
    "coordinates",
    "nodes",
    "vertices",
    "edges",
    "links",
    "distances",
];

/// Records, each with the key that it stands under, if any.
type Records<'a> = Box<dyn Iterator<Item = (Option<&'a str>, Cow<'a, Value>)> + 'a>;
/// A value, and its key.
type Member<'a> = (&'a str, &'a Value);

/// The records of a list, of a map from ids, or of the columns that pandas writes.
pub(super) fn of(value: &Value) -> Option<Records<'_>> {
    let Value::Object(map) = value else {
        let list = value.as_array()?;
        let is_record = |first: &&Value| first.is_object() || is_row(first);
        list.first().filter(is_record)?;
        return Some(Box::new(
            list.iter().map(|record| (None, Cow::Borrowed(record))),
        ));
    };
    if let (Value::Array(names), Value::Array(rows)) = (&value["columns"], &value["data"]) {
        let record = move |row: &Value| {
            let cells = names.iter().zip(row.as_array().into_iter().flatten());
            Value::Object(
                cells
                    .map(|(name, cell)| (text_of(name), cell.clone()))
                    .collect(),
            )
        };
        return Some(Box::new(
            rows.iter().map(move |row| (None, Cow::Owned(record(row)))),
        ));
    }
    let (_, first) = map.iter().next()?;
    let are_alike = |other: &Value| size(other).is_some() && size(other) == size(first);
    let is_column = |key: &String| is_place(key) || ["from", "source"].contains(&key.as_str());
    if map.len() > 1 && map.values().all(are_alike) && map.keys().any(is_column) {
        let row = move |cell: &dyn Fn(&Value) -> Value| {
            let cells = map.iter().map(|(key, column)| (key.clone(), cell(column)));
            Cow::Owned(Value::Object(cells.collect()))
        };
        return Some(match first.as_object() {
            Some(index) => Box::new(
                index
                    .keys()
                    .map(move |key| (Some(&**key), row(&|column| column[key].clone()))),
            ),
            None => {
                Box::new((0..size(first)?).map(move |at| (None, row(&|column| column[at].clone()))))
            }
        });
    }
    let records = map.iter().map(|(id, record)| match record.is_array() {
        true => (Some(id.as_str()), Cow::Owned(json!({ "pos": record }))),
        false => (Some(id.as_str()), Cow::Borrowed(record)),
    });
    let is_point = |value: &Value| {
        value
            .as_array()
            .is_some_and(|list| list.iter().all(Value::is_number))
    };
    let is_map = map.values().all(Value::is_object) || map.len() > 1 && map.values().all(is_point);
    is_map.then(|| Box::new(records) as Records)
}

fn size(value: &Value) -> Option<usize> {
    value
        .as_array()
        .map(Vec::len)
        .or(value.as_object().map(Map::len))
}

fn is_row(value: &Value) -> bool {
    value
        .as_array()
        .is_some_and(|row| row.iter().all(|cell| size(cell).is_none()))
}

fn members<'a>(&(_, value): &Member<'a>) -> impl Iterator<Item = Member<'a>> + use<'a> {
    value
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.as_str(), value))
}

fn holds_things((key, value): &&Member) -> bool {
    let first = of(value).and_then(|mut records| records.next());
    first.is_some_and(|(_, record)| {
        record.is_array() && KEYS_OF_ROWS.contains(key) || has_place(&record)
    })
}

/// The member that is named as the section is, or else the outermost that holds things. `None` if
/// the document is one record.
pub(super) fn find<'a>(source: &Source, document: &'a Value) -> Result<Option<Member<'a>>> {
    let mut levels = vec![vec![("", document)]];
    for depth in 0..DEEPEST {
        levels.push(levels[depth].iter().flat_map(members).collect());
    }
    let all = || levels.iter().flatten();
    let is_graph = |graph: &Value| {
        graph.get("nodes").is_some()
            && ["links", "edges", "adjacency"]
                .iter()
                .any(|key| graph.get(key).is_some())
    };
    if let Some((_, graph)) = all().find(|(_, value)| is_graph(value)) {
        let positions = source.holds("positions");
        let help =
            format!("save its edges as an edge list, or take only the nodes with {positions}");
        return match source.options.holds {
            Some(Holds::Positions) => Ok(Some(("nodes", &graph["nodes"]))),
            _ => Err(source
                .file_error("this is a graph in JSON, with nodes and edges")
                .help(help)),
        };
    }
    let section = source.options.section;
    if let Some(&named) = all().find(|(key, value)| *key == section && of(value).is_some()) {
        return Ok(Some(named));
    }
    // The `position` and the `orientation` of one robot's pose are not two robots.
    let is_one = has_place(document);
    for (depth, level) in levels.iter().enumerate() {
        let may_hold = |(_, value): &&Member| !is_one || depth == 0 || value.is_array();
        let mut lists = level.iter().filter(may_hold).filter(holds_things);
        match (lists.next(), lists.next()) {
            (Some((first, _)), Some((second, _))) => {
                let cause = format!("both {} and {} list things", shown(first), shown(second));
                return Err(source
                    .file_error(cause)
                    .help(format!("keep one, or name it `{section}`")));
            }
            (Some(&only), None) => return Ok(Some(only)),
            _ => {}
        }
    }
    // Keys that are no position may be an edge's ends, or be named in `columns`.
    let mut lists = all().filter(|(_, value)| value[0].is_object());
    let whole = of(document).map(|_| ("", document));
    Ok(lists
        .next()
        .copied()
        .filter(|_| lists.next().is_none())
        .or(whole)
        .filter(|_| !is_one))
}

/// Whether a map's lists could be each node's neighbours as well as its coordinates.
pub(super) fn may_list_neighbours(value: &Value) -> bool {
    let are_whole = |list: &Value| {
        list.as_array()
            .is_some_and(|list| list.iter().all(Value::is_u64))
    };
    let is_node = |key: &String| key.parse::<u64>().is_ok();
    value
        .as_object()
        .is_some_and(|map| map.values().all(are_whole) && map.keys().all(is_node))
}
