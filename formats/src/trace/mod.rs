//! Reads recorded motion, recognising each format by its content.

mod bonnmotion;
mod ns2;
mod samples;
mod sumo;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::source::{Quantity, Source};
use super::{Columns, Dataset, FlatMap, Geometry, Legend, ReadOptions, project_to_metres, text};
use crate::table::{Role, Subject, Table};
use crate::{Result, foreign};

/// A sample in a list that grows by doubling, its waypoint, and the time since the one before.
const BYTES_PER_LINE: usize = 96;

/// The robots of one trace file. [`Track::place_at`] gives a robot's place at any time.
#[derive(Clone, Debug)]
pub struct Trace {
    /// The name of the file's format.
    pub format: &'static str,
    /// What was made of its columns.
    pub legend: Legend,
    /// Distinct names with their tracks. There is one at least, and each has a waypoint.
    pub robots: Vec<(String, Track)>,
    /// The usual time between samples, or one second in a format that lists waypoints.
    pub step: f64,
    /// The file gave degrees, which are now metres.
    pub was_geographic: bool,
    /// They were too far apart for a flat map, and count from the Earth's centre.
    on_globe: bool,
    /// In this format, a robot takes part only from its first sample to its last.
    pub robots_come_and_go: bool,
    /// Ascending times at which a robot that has no sample is not there.
    moments: Vec<f64>,
}

impl Trace {
    /// Reads a trace in any supported format.
    pub fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        let text = &text::read_text(path)?;
        Self::parse(&Source {
            path,
            text,
            options,
        })
    }

    fn parse(source: &Source) -> Result<Self> {
        source.check_memory(BYTES_PER_LINE)?;
        let names_columns = source.options.columns != Columns::default();
        let trace = if sumo::xml::recognises(source) {
            sumo::xml::read(source)
        } else if sumo::csv::recognises(source) {
            sumo::csv::read(source)
        } else if ns2::recognises(source) {
            ns2::read(source)
        } else if !names_columns && bonnmotion::recognises(source) && !has_header_with_ids(source) {
            bonnmotion::read(source)
        } else {
            foreign::refuse_document(
                source,
                "a trace is from ns-2, BonnMotion, SUMO or ONE, or is a table",
            )?;
            table::read(source)
        }?;
        if names_columns && trace.legend.columns.is_empty() {
            let cause = format!("this {} trace has no columns to choose from", trace.format);
            let error = source.file_error(cause);
            return Err(error.help(format!("remove {}", source.key("columns"))));
        }
        if trace.robots.is_empty() {
            return Err(source.file_error("the trace lists no robots"));
        }
        Ok(trace)
    }

    fn of_waypoints(format: &'static str, robots: Vec<(String, Track)>) -> Self {
        Self {
            format,
            legend: Legend::default(),
            robots,
            step: 1.0,
            was_geographic: false,
            on_globe: false,
            robots_come_and_go: false,
            moments: Vec::new(),
        }
    }

    fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        let waypoints = self
            .robots
            .iter_mut()
            .flat_map(|(_, track)| &mut track.waypoints);
        waypoints.map(|(_, point)| point)
    }

    /// Turns latitudes and longitudes into metres.
    fn project(&mut self) {
        let mut points: Vec<_> = self.waypoints().map(|waypoint| waypoint.1).collect();
        self.on_globe = FlatMap::around(&points).is_none();
        project_to_metres(&mut points);
        self.points_mut()
            .zip(points)
            .for_each(|(point, metres)| *point = metres);
        self.was_geographic = true;
    }

    /// Every robot's times and places.
    pub fn waypoints(&self) -> impl Iterator<Item = &(f64, Point)> {
        self.robots.iter().flat_map(|(_, track)| &track.waypoints)
    }

    /// The first time and the last.
    pub fn span(&self) -> [f64; 2] {
        let widen =
            |[first, last]: [f64; 2], &(time, _): &(f64, Point)| [first.min(time), last.max(time)];
        self.waypoints()
            .fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Three if any robot leaves the plane, and otherwise two.
    pub fn dimensions(&self) -> usize {
        if self.waypoints().any(|(_, point)| point[2] != 0.0) {
            3
        } else {
            2
        }
    }

    /// Every robot at one time, whether or not it takes part then.
    pub fn snapshot(&self, time: f64) -> Dataset {
        let (names, points) = self
            .robots
            .iter()
            .filter_map(|(name, track)| Some((name.clone(), track.place_at(time)?)))
            .unzip();
        let dimensions = self.dimensions();
        Dataset {
            on_globe: self.on_globe,
            ..Dataset::new(names, Geometry::Points { dimensions, points })
        }
    }

    /// Has each robot take part from its first waypoint to its last, or for good if the trace ends
    /// there. It is away in between while timesteps go by without it.
    pub fn limit_visits(&mut self) {
        let ([_, end], step, moments) = (self.span(), self.step, &self.moments);
        // Steps that come sooner than the next sample would are empty only because none was due.
        let is_missed = |since: f64, until: f64| {
            let due = moments.partition_point(|&moment| moment < since + 0.99 * step);
            moments.get(due).is_some_and(|&moment| moment < until)
        };
        for (_, track) in &mut self.robots {
            let visit = |stay: &[(f64, Point)]| {
                let (first, last) = (stay[0].0, stay[stay.len() - 1].0);
                let leaves = last < end || is_missed(last, f64::INFINITY);
                first..=if leaves { last } else { f64::INFINITY }
            };
            let stays = track.waypoints.chunk_by(|a, b| !is_missed(a.0, b.0));
            track.visits = Some(stays.map(visit).collect());
        }
    }
}

/// A wide table whose first column is constant, such as one robot's id, looks like BonnMotion.
fn has_header_with_ids(source: &Source) -> bool {
    Table::open(source, Subject::Trace).is_ok_and(|table| table.has_header() && table.has(Role::Id))
}

/// Whether a file's syntax or its header says that it is a trace.
pub(crate) fn declares_itself(source: &Source) -> bool {
    let is_log = |table: Table| table.has_header() && table::repeats_a_robot(&table);
    sumo::xml::recognises(source) && source.text.contains("<timestep")
        || ns2::recognises(source)
        || bonnmotion::declares_height(source)
        || Table::open(source, Subject::Trace).is_ok_and(is_log)
}

/// Whether a file reads as a trace in which some robot has two waypoints.
pub(crate) fn shows_motion(source: &Source) -> bool {
    Trace::parse(source).is_ok_and(|trace| trace.waypoints().count() > trace.robots.len())
}

/// The lines that are neither blank nor comments.
fn statements<'a>(source: &Source<'a>) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
    source
        .lines()
        .filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
}

/// Reads a time or a coordinate.
fn finite(source: &Source, line: usize, what: &str, text: &str) -> Result<f64> {
    source.number(line, what, text, Quantity::Coordinate)
}
