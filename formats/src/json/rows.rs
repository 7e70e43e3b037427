//! Records as the rows of a table.

use std::collections::HashMap;

use serde_json::Value;

use crate::graph::edge_list::named_ends;
use crate::recognise;
use crate::source::{Source, shown};
use crate::table::names::{self, Certainty};
use crate::table::records::Record;
use crate::table::roles::{self, Role};
use crate::text::check_memory;
use crate::{Column, Columns, Dataset, Geometry, ReadOptions, Result};

/// Keys below so many objects are not columns.
const DEEPEST_KEY: usize = 4;
const LONGEST_KEY: usize = 200;
/// Records whose keys all differ would make a table of quadratic size.
const MOST_KEYS: usize = 1000;
const MOST_SHOWN: usize = 12;

pub(super) struct Rows<'a> {
    source: &'a Source<'a>,
    /// What errors call a row.
    noun: &'static str,
    header: Vec<String>,
    columns: HashMap<String, usize>,
    /// Each row's columns and their text.
    rows: Vec<Vec<(usize, String)>>,
    /// The rows are lists, and not objects.
    are_bare: bool,
}

impl<'a> Rows<'a> {
    pub fn new(source: &'a Source<'a>, noun: &'static str) -> Self {
        Self {
            source,
            noun,
            header: Vec::new(),
            columns: HashMap::new(),
            rows: Vec::new(),
            are_bare: false,
        }
    }

    /// Adds an object or a list. `id` counts unless the record has its own.
    pub fn add(&mut self, id: Option<&str>, record: &Value) -> Result<()> {
        if self.rows.is_empty() {
            self.are_bare = record.is_array();
        }
        if let Some(list) = record.as_array().filter(|_| self.are_bare) {
            self.rows
                .push(list.iter().map(text_of).enumerate().collect());
            return Ok(());
        }
        let mut cells = cells(record);
        if let Some(id) = id.filter(|_| record.get("id").is_none()) {
            cells.insert(0, ("id".into(), id.into()));
        }
        self.add_cells(cells)
    }

    pub fn add_cells(&mut self, mut cells: Vec<(String, String)>) -> Result<()> {
        for (_, column) in roles::chosen(&self.source.options.columns) {
            cells.extend(item_of_list(&cells, column));
        }
        let mut row = Vec::with_capacity(cells.len());
        for (key, text) in cells {
            let column = self.columns.entry(key).or_insert_with_key(|key| {
                self.header.push(key.clone());
                self.header.len() - 1
            });
            row.push((*column, text));
        }
        if self.header.len() > MOST_KEYS {
            let cause =
                format!("this JSON has over {MOST_KEYS} distinct keys, too many for records");
            return Err(self.source.file_error(cause));
        }
        self.rows.push(row);
        Ok(())
    }

    /// Whether a reader of rows has anything to go on.
    pub fn may_be_things(&self) -> bool {
        let options = self.source.options;
        let is_told = options.columns != Columns::default() || options.holds.is_some();
        let header = Record {
            fields: self.header.iter().map(Into::into).collect(),
            ..Record::default()
        };
        let is_known = header
            .filled()
            .any(|key| names::place_certainty(key).is_some())
            || named_ends(self.source, &header).is_some();
        !self.rows.is_empty() && (self.are_bare || is_told || is_known)
    }

    /// A few words on rows that are no things.
    pub fn outline(&self) -> String {
        let keys: Vec<_> = self
            .header
            .iter()
            .take(MOST_SHOWN)
            .map(|key| shown(key))
            .collect();
        let more = if self.header.len() > MOST_SHOWN {
            ", …"
        } else {
            ""
        };
        match keys.is_empty() {
            true => "no records".into(),
            false => format!("no position among the keys {}{more}", keys.join(", ")),
        }
    }

    /// Reads the rows as a table, an edge list or a matrix, and gives it that one of the `formats`.
    pub fn read(self, options: ReadOptions, formats: [&'static str; 3]) -> Result<Dataset> {
        let table_size = self.rows.len() as f64 * self.header.len() as f64;
        check_memory("its rows", 2.0 * table_size)
            .map_err(|error| error.in_file(self.source.path))?;
        let mut text = String::from("sep=,\n");
        write_row(&mut text, self.header.iter().map(String::as_str));
        let mut cells = Vec::new();
        for (row, number) in self.rows.iter().zip(1..) {
            // A table's reader would pass over it.
            if !row
                .iter()
                .any(|(_, text)| text.contains(char::is_alphanumeric))
            {
                return Err(self
                    .source
                    .file_error(format!("{} {number} holds no values", self.noun)));
            }
            cells.clear();
            cells.resize(
                if self.are_bare {
                    row.len()
                } else {
                    self.header.len()
                },
                "",
            );
            row.iter().for_each(|(column, text)| cells[*column] = text);
            write_row(&mut text, cells.iter().copied());
        }
        let things = recognise::parse_rows(&Source {
            path: self.source.path,
            text: &text,
            options: &ReadOptions {
                rows_are: Some(self.noun),
                ..options
            },
        })?;
        self.check_order(&things)?;
        let format = match things.geometry {
            Geometry::Points { .. } | Geometry::Geographic(_) => formats[0],
            Geometry::Graph(_) => formats[1],
            Geometry::Distances(_) => formats[2],
        };
        Ok(Dataset { format, ..things })
    }

    /// Refuses degrees in a list that nothing gives an order: JSON often has the longitude first.
    fn check_order(&self, things: &Dataset) -> Result<()> {
        let chosen = &self.source.options.columns;
        let mut used = things.legend.columns.iter();
        let Some((_, Column::Name(key))) =
            used.find(|entry| ["position", "point"].contains(&entry.0))
        else {
            return Ok(());
        };
        let is_list = |(column, text): &(usize, String)| {
            self.header[*column] == *key && text.starts_with('[')
        };
        let may_be_degrees = |point: &[f64; 3]| {
            point[0].abs() <= 180.0 && point[1].abs() <= 90.0 && point[0].fract() != 0.0
        };
        let is_open = match &things.geometry {
            Geometry::Points { points, .. } => {
                !key.contains("pos") && points.iter().all(may_be_degrees)
            }
            _ => names::place_certainty(key) < Some(Certainty::Sure),
        };
        if !is_open
            || chosen.position.is_some()
            || chosen.point.is_some()
            || !self.rows[0].iter().any(is_list)
        {
            return Ok(());
        }
        let [latitude, longitude, point] =
            [Role::Latitude, Role::Longitude, Role::Point].map(|role| role.setting(self.source));
        let [first, second] = [1, 2].map(|item| shown(&format!("{key}.{item}")));
        let cause = format!("{} may put the latitude or the longitude first", shown(key));
        let help = format!(
            "give {first} and {second} to {latitude} and {longitude}, or name it in {point} if it holds no degrees"
        );
        Err(self.source.file_error(cause).help(help))
    }
}

/// The cell that a name such as `coordinates.2` stands for.
fn item_of_list(cells: &[(String, String)], column: &Column) -> Option<(String, String)> {
    let Column::Name(name) = column else {
        return None;
    };
    let (key, number) = name.rsplit_once('.')?;
    let list = cells
        .iter()
        .find(|cell| cell.0 == key)?
        .1
        .strip_prefix('[')?
        .strip_suffix(']')?;
    let item = list
        .split(", ")
        .nth(number.parse::<usize>().ok()?.checked_sub(1)?)?;
    Some((name.clone(), item.into()))
}

fn write_row<'a>(text: &mut String, cells: impl Iterator<Item = &'a str>) {
    for (column, cell) in cells.enumerate() {
        text.push_str(if column > 0 { "," } else { "" });
        if !cell.is_empty() {
            text.extend(["\"", &cell.replace('"', "\"\"").replace('\n', " "), "\""]);
        }
    }
    text.push('\n');
}

/// An object's values as text, under names such as `pose.position.x`.
pub(super) fn cells(record: &Value) -> Vec<(String, String)> {
    fn gather(path: &str, depth: usize, record: &Value, cells: &mut Vec<(String, String)>) {
        for (key, value) in record.as_object().into_iter().flatten() {
            let name: String = path.chars().chain(key.chars()).take(LONGEST_KEY).collect();
            match &value["coordinates"] {
                // Databases keep a GeoJSON point in a record.
                Value::Array(place) if value["type"] == "Point" => {
                    let axes =
                        ["longitude", "latitude", "altitude"].map(|axis| format!("{name}.{axis}"));
                    cells.extend(axes.into_iter().zip(place.iter().map(text_of)));
                }
                _ if value.is_object() && depth < DEEPEST_KEY => {
                    gather(&(name + "."), depth + 1, value, cells)
                }
                _ => cells.push((name, text_of(value))),
            }
        }
    }
    let mut cells = Vec::new();
    gather("", 1, record, &mut cells);
    cells
}

/// A list of numbers keeps its brackets, as a position in one field. Skills are a list of text.
pub(super) fn text_of(value: &Value) -> String {
    match value {
        Value::Null | Value::Object(_) => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(list) => {
            let parts: Vec<_> = list.iter().map(text_of).collect();
            match parts
                .first()
                .is_some_and(|part| part.parse::<f64>().is_ok())
            {
                true => format!("[{}]", parts.join(", ")),
                false => parts.join("+"),
            }
        }
        other => other.to_string(),
    }
}

pub(super) fn is_place(key: &str) -> bool {
    names::place_certainty(key) >= Some(Certainty::Possible)
}

pub(super) fn has_place(record: &Value) -> bool {
    let is_filled = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    cells(record)
        .iter()
        .any(|(key, text)| is_filled(text) && is_place(key))
}
