//! Reads recorded motion, recognising each format by its content.

mod bonnmotion;
mod ns2;
pub(crate) mod plain;
mod samples;
mod sumo;
#[cfg(test)]
mod tests;

use std::path::Path;

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::source::{Quantity, Source};
use super::{Dataset, Decimal, Geometry, ReadOptions, text};
use crate::Result;

/// The robots of one trace file. [`Track::place_at`] gives a robot's place at any time.
#[derive(Clone, Debug)]
pub struct Trace {
    /// Distinct names with their tracks. There is one at least, and each has a waypoint.
    pub robots: Vec<(String, Track)>,
    /// The usual time between samples, or one second in a format that lists waypoints.
    pub step: f64,
    /// The file gave degrees, which are now metres.
    pub was_geographic: bool,
    /// In this format, a robot takes part only from its first sample to its last.
    pub robots_come_and_go: bool,
}

impl Trace {
    /// Reads a trace in any supported format.
    pub fn read(path: &Path, decimal: Option<Decimal>) -> Result<Self> {
        let options = ReadOptions {
            section: "mobility",
            decimal,
            ..ReadOptions::default()
        };
        let text = text::read_text(path)?;
        let source = Source {
            path,
            text: &text,
            options: &options,
        };
        let trace = if sumo::recognises(&source) {
            sumo::read(&source)
        } else if ns2::recognises(&source) {
            ns2::read(&source)
        } else if bonnmotion::recognises(&source) {
            bonnmotion::read(&source)
        } else {
            plain::read(&source)
        }?;
        if trace.robots.is_empty() {
            return Err(source.file_error("the trace lists no robots"));
        }
        Ok(trace)
    }

    fn of_waypoints(robots: Vec<(String, Track)>) -> Self {
        Self {
            robots,
            step: 1.0,
            was_geographic: false,
            robots_come_and_go: false,
        }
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
        Dataset::new(
            names,
            Geometry::Points {
                dimensions: self.dimensions(),
                points,
            },
        )
    }

    /// Has each robot take part from its first waypoint to its last, or for good if the trace ends there.
    pub fn limit_visits(&mut self) {
        let [_, end] = self.span();
        for (_, track) in &mut self.robots {
            if let (Some(&(first, _)), Some(&(last, _))) =
                (track.waypoints.first(), track.waypoints.last())
            {
                track.visits = Some(vec![first..=if last < end { last } else { f64::INFINITY }]);
            }
        }
    }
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
