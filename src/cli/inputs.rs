//! The summary's lines about the files that were read.

use crate::formats::Column;
use crate::scenario::{DEGREES, Input, Inputs};
use crate::text::printable;
use crate::words::{counted, listed};

/// Labels, each with its text.
pub fn rows(inputs: &Inputs) -> Vec<(&'static str, String)> {
    let files = [
        ("robots", "robot", &inputs.robots),
        ("treasures", "treasure", &inputs.treasures),
        ("trace", "robot", &inputs.trace),
        ("links", "node", &inputs.links),
    ];
    let mut rows = Vec::new();
    for (label, noun, input) in files {
        let Some(input) = input else { continue };
        rows.push((label, content(input, noun)));
        rows.extend(columns(input).map(|text| ("", text)));
    }
    rows
}

fn content(input: &Input, noun: &str) -> String {
    let mut text = format!("read {}", counted(input.count as u64, noun));
    let parts = [
        (input.samples, "sample"),
        (input.edges, "edge"),
        (input.links, "link"),
    ];
    for (count, noun) in parts {
        text.extend(count.map(|count| format!(" with {}", counted(count as u64, noun))));
    }
    text += &format!(" ({})", input.format);
    if let Some(dimensions) = input.dimensions {
        text += &match input.unit {
            Some(DEGREES) => format!(", {dimensions}-D, in degrees that became metres"),
            Some(unit) => format!(", {dimensions}-D, in {unit}"),
            None => format!(", {dimensions}-D, no unit stated"),
        };
    }
    text
}

fn columns(input: &Input) -> Option<String> {
    let name = |column: &Column| match column {
        Column::Name(name) => format!("`{name}`"),
        Column::Number(number) => format!("column {number}"),
    };
    let used = |(key, column): &(&str, Column)| match column {
        Column::Name(own) if own == key => (*key).into(),
        _ => format!("{key} = {}", printable(&name(column))),
    };
    let used: Vec<String> = input.columns.iter().map(used).collect();
    let ignored: Vec<_> = input.ignored.iter().map(name).collect();
    let mut text = format!("used {}", used.join(", "));
    if !ignored.is_empty() {
        text += &format!("; ignored {}", listed(&ignored));
    }
    (!used.is_empty()).then_some(text)
}
