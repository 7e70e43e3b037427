//! JSON records and GeoJSON points. Both become rows, so that keys mean what a table's columns do.

mod geojson;
mod records;
mod rows;

use serde_json::{Deserializer, Value};

use crate::foreign::refusal;
use crate::source::Source;
use crate::{Dataset, Holds, Result, text};
use rows::Rows;

/// In the parsed document and in its rows, besides two copies of the text and one to spare.
const BYTES_PER_VALUE: f64 = 300.0;

pub(crate) fn recognises(text: &str) -> bool {
    let text = text.trim_start();
    let mut marks = text.chars().filter(|c| !c.is_whitespace());
    let opens_json = matches!(
        (marks.next(), marks.next()),
        (Some('{'), Some('"' | '\'' | '}')) | (Some('['), Some('{' | '[' | '"' | ']'))
    );
    // A table may have a line of JSON for its title, as K7 does, or one such as `[1] Survey`.
    let mut values = Deserializer::from_str(text).into_iter::<serde::de::IgnoredAny>();
    match text
        .starts_with(['{', '['])
        .then(|| values.next())
        .flatten()
    {
        Some(Ok(_)) => {
            let rest = text[values.byte_offset()..].trim_start();
            rest.is_empty() || rest.starts_with(['{', '[', ',', ']', '}'])
        }
        _ => opens_json,
    }
}

pub(crate) fn read(source: &Source) -> Result<Dataset> {
    let values = memchr::memchr3_iter(b',', b'{', b'[', source.text.as_bytes()).count();
    let bytes = values as f64 * BYTES_PER_VALUE + 3.0 * source.text.len() as f64;
    text::check_memory("its values", bytes).map_err(|error| error.in_file(source.path))?;
    // Several values are JSON Lines.
    let values = Deserializer::from_str(source.text)
        .into_iter()
        .collect::<serde_json::Result<Vec<Value>>>();
    let mut values = values.map_err(|error| source.file_error(format!("invalid JSON: {error}")))?;
    let document = match values.len() {
        1 => values.remove(0),
        _ => Value::Array(values),
    };
    if geojson::recognises(&document) {
        return geojson::read(source, &document);
    }
    let (mut rows, mut options) = (Rows::new(source, "record"), source.options.clone());
    let (key, value) = records::find(source, &document)?.unwrap_or(("", &Value::Null));
    if records::may_list_neighbours(value) && options.holds != Some(Holds::Positions) {
        let error = source.file_error("these lists may be each node's neighbours, or its position");
        let positions = source.holds("positions");
        return Err(error.help(format!("save a graph as an edge list, or set {positions}")));
    }
    if ["edges", "links"].contains(&key) {
        options.holds.get_or_insert(Holds::Edges);
    }
    if key == "distances" {
        options.holds.get_or_insert(Holds::Distances);
    }
    match records::of(value) {
        Some(mut records) => records.try_for_each(|(id, record)| rows.add(id, &record))?,
        None if document.is_object() => rows.add(None, &document)?,
        None => {}
    }
    if !rows.may_be_things() {
        return Err(refusal(source, &format!("JSON with {}", rows.outline())));
    }
    rows.read(options, ["JSON records", "JSON edge list", "JSON matrix"])
}
