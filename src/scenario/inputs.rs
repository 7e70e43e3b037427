//! What was understood of each data file, so that a misread shows.

use serde::{Serialize, Serializer};

use crate::Result;
use crate::formats::links::LinkFile;
use crate::formats::trace::Trace;
use crate::formats::{Column, Dataset, Geometry, Legend};
use crate::keys::Scope;

pub(crate) const DEGREES: &str = "degrees";

/// The result's `inputs`: an entry for each file that the scenario reads.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Inputs {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub robots: Option<Input>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub treasures: Option<Input>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trace: Option<Input>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Input>,
}

/// What one file holds. It names no path, as equal runs give equal results.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Input {
    pub format: &'static str,
    /// The robots, treasures or nodes that it names.
    pub count: usize,
    /// A trace's waypoints.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
    /// A graph's edges or a matrix's pairs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<usize>,
    /// The directed links that deliver anything.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<usize>,
    pub dimensions: Option<usize>,
    pub unit: Option<&'static str>,
    #[serde(serialize_with = "as_map")]
    pub columns: Vec<(&'static str, Column)>,
    pub ignored: Vec<Column>,
}

fn as_map<S: Serializer>(pairs: &[(&str, Column)], out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_map(pairs.iter().map(|(key, column)| (key, column)))
}

impl Input {
    fn new(format: &'static str, count: usize, legend: &Legend) -> Self {
        Self {
            format,
            count,
            samples: None,
            edges: None,
            links: None,
            dimensions: None,
            unit: legend.unit,
            columns: legend.columns.clone(),
            ignored: legend.ignored.clone(),
        }
    }

    pub(super) fn of_things(data: &Dataset) -> Self {
        let mut input = Self::new(data.format, data.names.len(), &data.legend);
        match &data.geometry {
            Geometry::Points { dimensions, .. } => input.dimensions = Some(*dimensions),
            Geometry::Geographic(places) => {
                let has_heights = places.iter().any(|place| place[2] != 0.0);
                (input.dimensions, input.unit) =
                    (Some(2 + usize::from(has_heights)), Some(DEGREES));
            }
            Geometry::Graph(edges) | Geometry::Distances(edges) => input.edges = Some(edges.len()),
        }
        input
    }

    pub(super) fn of_trace(trace: &Trace) -> Self {
        Self {
            samples: Some(trace.waypoints().count()),
            dimensions: Some(trace.dimensions()),
            unit: trace
                .was_geographic
                .then_some(DEGREES)
                .or(trace.legend.unit),
            ..Self::new(trace.format, trace.robots.len(), &trace.legend)
        }
    }

    pub(super) fn of_links(file: &LinkFile) -> Self {
        Self {
            links: Some(file.links.len()),
            ..Self::new(file.format, file.names.len(), &file.legend)
        }
    }
}

impl Inputs {
    /// Refuses files that state different units, as their positions share one space.
    pub(super) fn check_units(&self, top: &Scope) -> Result<()> {
        let files = [
            ("robots.file", &self.robots),
            ("mobility.file", &self.trace),
            ("treasures.file", &self.treasures),
        ];
        let mut units = files.into_iter().filter_map(|(key, input)| {
            let unit = input.as_ref()?.unit?;
            Some((key, if unit == DEGREES { "m" } else { unit }))
        });
        let Some((first, unit)) = units.next() else {
            return Ok(());
        };
        units
            .find(|other| other.1 != unit)
            .map_or(Ok(()), |(key, other)| {
                let error = top.error(key, format!("is in {other}, but `{first}` is in {unit}"));
                Err(error.help("convert one of the files"))
            })
    }
}
