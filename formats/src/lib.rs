//! Reads users' files of robots or treasures, recognising each format by its content.

mod content;
mod crazyswarm;
mod foreign;
mod graph;
mod ids;
mod json;
pub mod links;
pub mod matrix;
mod projection;
mod recognise;
mod source;
mod table;
#[cfg(test)]
mod tests;
pub mod text;
pub mod trace;
mod tsplib;

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

pub use content::Content;
pub use ids::id_key;
pub use projection::FlatMap;
use recognise::parse;
use source::Source;
#[cfg(test)]
use swarmlet_sim::ErrorKind;
use swarmlet_sim::{Error, Result};

/// The most things that one file or layout may hold.
pub const MAX_THINGS: usize = 50_000_000;
/// No coordinate, length or attribute is larger, so that squares and sums stay finite.
pub const MAX_MAGNITUDE: f64 = 1e30;

/// The things in one file, in the file's order. Every list has an entry for each name.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    /// The name of the file's format, as a run reports it.
    pub format: &'static str,
    /// What was made of its columns.
    pub legend: Legend,
    /// Distinct ids as the file spells them, or the row numbers from 1 if it has none.
    pub names: Vec<String>,
    /// Where they are.
    pub geometry: Geometry,
    /// The points were degrees too far apart for a flat map, and count from the Earth's centre.
    pub on_globe: bool,
    /// Each attribute is `None` if the file lacks it, or it was not asked for.
    pub cost: Option<Vec<f64>>,
    /// Above zero.
    pub demand: Option<Vec<f64>>,
    /// Not negative.
    pub weight: Option<Vec<f64>>,
    /// Not negative.
    pub strength: Option<Vec<f64>>,
    /// Bit 0 is skill a, bit 1 is skill b.
    pub skills: Option<Vec<u8>>,
    /// The columns of [`ReadOptions::own_attributes`] that the file has.
    pub own: BTreeMap<&'static str, Vec<f64>>,
}

impl Dataset {
    /// Things without attributes.
    pub fn new(names: Vec<String>, geometry: Geometry) -> Self {
        Self {
            format: "table",
            legend: Legend::default(),
            names,
            geometry,
            on_globe: false,
            cost: None,
            demand: None,
            weight: None,
            strength: None,
            skills: None,
            own: BTreeMap::new(),
        }
    }

    fn numbered(count: usize, geometry: Geometry) -> Self {
        Self::new((1..=count).map(|row| row.to_string()).collect(), geometry)
    }
}

/// What a reader made of a file's columns, if it has any.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Legend {
    /// Keys of [`Columns`], each with its column, in the file's order.
    pub columns: Vec<(&'static str, Column)>,
    /// The columns that were not read.
    pub ignored: Vec<Column>,
    /// The unit of plain coordinates, if the file states it.
    pub unit: Option<&'static str>,
}

/// Where the things of a [`Dataset`] are.
#[derive(Clone, Debug, PartialEq)]
pub enum Geometry {
    /// Coordinates past `dimensions` are zero.
    Points {
        /// From 1 to 3.
        dimensions: usize,
        /// One for each name.
        points: Vec<[f64; 3]>,
    },
    /// Latitude and longitude in degrees, then height in metres.
    Geographic(Vec<[f64; 3]>),
    /// Undirected edges between indices into the names, with their lengths; no loops or repeats.
    Graph(Vec<(u32, u32, f64)>),
    /// As `Graph`, but a table of distances: an edge does not mean that its ends are neighbours.
    Distances(Vec<(u32, u32, f64)>),
}

/// A table's column, by its name or its number from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a column's name, or its number from 1")]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Column {
    Number(usize),
    Name(String),
}

/// The columns that the scenario names; the others are recognised by their headers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[expect(missing_docs, reason = "each field is a key of the scenario")]
pub struct Columns {
    pub id: Option<Column>,
    pub x: Option<Column>,
    pub y: Option<Column>,
    pub z: Option<Column>,
    pub latitude: Option<Column>,
    pub longitude: Option<Column>,
    /// One field that holds "latitude, longitude".
    pub position: Option<Column>,
    /// One field that holds plain coordinates, such as "(1, 2)".
    pub point: Option<Column>,
    pub time: Option<Column>,
    /// The day, where `time` holds only the time of day.
    pub date: Option<Column>,
    pub from: Option<Column>,
    pub to: Option<Column>,
    pub delivery: Option<Column>,
    /// Of an edge.
    pub length: Option<Column>,
    pub cost: Option<Column>,
    pub demand: Option<Column>,
    pub weight: Option<Column>,
    pub strength: Option<Column>,
    pub skills: Option<Column>,
    /// Those of [`ReadOptions::own_attributes`].
    #[serde(flatten, skip_deserializing)]
    pub own: BTreeMap<&'static str, Column>,
}

/// The character before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Decimal {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

/// What the rows of a file stand for, where they do not show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Holds {
    Positions,
    Edges,
    Distances,
}

/// What the scenario says about a file.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The scenario's section, such as `robots`, for advice in errors.
    pub section: &'static str,
    /// The columns that the user names.
    pub columns: Columns,
    /// Found from the numbers if `None`.
    pub decimal: Option<Decimal>,
    /// Found from the rows if `None`.
    pub holds: Option<Holds>,
    /// Set where the rows were made from JSON: what errors call one, in place of its line.
    #[doc(hidden)]
    pub rows_are: Option<&'static str>,
    /// The attribute columns that the run uses, by their keys in [`Columns`]. Others go unread.
    pub attributes: Vec<&'static str>,
    /// Further columns of numbers to read from a table, where its header or `columns` names them.
    pub own_attributes: Vec<&'static str>,
}

impl ReadOptions {
    /// The `section` of a file that no scenario names, so that advice speaks of flags.
    pub const COMMAND_LINE: &str = "points";

    /// What the scenario says or implies that the file holds.
    fn holds(&self) -> Option<Holds> {
        let Columns {
            from, to, length, ..
        } = &self.columns;
        let names_edges = from.is_some() || to.is_some() || length.is_some();
        self.holds.or(names_edges.then_some(Holds::Edges))
    }
}

/// Reads a file in any supported format.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Dataset> {
    let text = text::read_text(path)?;
    parse(&Source {
        path,
        text: &text,
        options,
    })
}

/// Turns latitudes and longitudes into metres in place, all with one projection, and returns the
/// dimensions of the result.
pub fn project_to_metres(points: &mut [[f64; 3]]) -> usize {
    projection::project(points)
}

/// Reads a set of skills such as `a`, `ab` or `a+b` as bits. Nothing, `-` or `none` is no skill.
pub fn parse_skills(text: &str) -> Option<u8> {
    let text = text.trim();
    if text == "-" || text.eq_ignore_ascii_case("none") {
        return Some(0);
    }
    text.chars().try_fold(0, |skills, letter| match letter {
        'a' | 'A' => Some(skills | 1),
        'b' | 'B' => Some(skills | 2),
        '+' | ',' | ';' | '|' | '/' | '&' => Some(skills),
        _ => letter.is_whitespace().then_some(skills),
    })
}
