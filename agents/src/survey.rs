//! A look around that answers many questions about distances quickly.

use std::sync::OnceLock;

use crate::{Id, Sensed, Surroundings, range_limit};

/// A robot and what it senses within some radius, numbered in the order of their ids.
pub struct Survey<'a> {
    things: Vec<Sensed<'a>>,
    me: usize,
    metric: Metric<'a>,
}

enum Metric<'a> {
    /// Never handed out: a robot has no coordinates.
    Places(Vec<[f64; 3]>),
    Sensors(&'a dyn Surroundings),
    Rows(&'a dyn Surroundings, Vec<Row>),
}

/// The distances from one thing, as far as they have been asked for.
#[derive(Clone, Default)]
struct Row {
    /// The first range that was asked about, and the distances within it.
    near: OnceLock<(f64, Vec<f64>)>,
    all: OnceLock<Vec<f64>>,
}

impl Row {
    #[inline]
    fn within(&self, range: f64, fetch: impl Fn(f64) -> Vec<f64>) -> &[f64] {
        match self.near.get_or_init(|| (range, fetch(range))) {
            (covered, near) if range <= *covered => near,
            _ => self.all.get_or_init(|| fetch(f64::INFINITY)),
        }
    }
}

/// The square of the Euclidean distance.
#[inline]
pub fn squared_distance(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

impl<'a> Survey<'a> {
    pub(crate) fn new(things: Vec<Sensed<'a>>, me: usize, source: &'a dyn Surroundings) -> Self {
        let metric = match source.places(&things) {
            Some(places) => Metric::Places(places),
            None if source.measures_in_rows() => {
                Metric::Rows(source, vec![Row::default(); things.len()])
            }
            None => Metric::Sensors(source),
        };
        Self { things, me, metric }
    }

    /// The things, the robot itself among them.
    #[inline]
    pub fn things(&self) -> &[Sensed<'a>] {
        &self.things
    }

    /// The robot's own number.
    #[inline]
    pub fn me(&self) -> usize {
        self.me
    }

    /// The number of the thing with this id.
    #[inline]
    pub fn index_of(&self, id: Id) -> Option<usize> {
        self.things
            .binary_search_by_key(&id, |thing| thing.profile.id)
            .ok()
    }

    /// The distance between two things.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        match &self.metric {
            Metric::Places(places) => squared_distance(&places[a], &places[b]).sqrt(),
            _ => self.measure(a, b, f64::INFINITY).unwrap_or(f64::INFINITY),
        }
    }

    /// Whether two things are within `range` of each other.
    #[inline]
    pub fn within(&self, a: usize, b: usize, range: f64) -> bool {
        match &self.metric {
            Metric::Places(places) => {
                squared_distance(&places[a], &places[b]).sqrt() <= range_limit(range)
            }
            _ => self
                .measure(a, b, range)
                .is_some_and(|gap| gap <= range_limit(range)),
        }
    }

    /// Fills `distances` with the distance from one thing to each.
    pub fn distances_from(&self, a: usize, distances: &mut Vec<f64>) {
        distances.clear();
        match &self.metric {
            Metric::Places(places) => {
                let from = places[a];
                distances.extend(places.iter().map(|to| squared_distance(&from, to).sqrt()));
            }
            Metric::Rows(sensors, rows) => {
                let fetch = |range| sensors.row(a, &self.things, range);
                distances.extend(rows[a].within(f64::INFINITY, fetch));
            }
            Metric::Sensors(_) => {
                distances.extend((0..self.things.len()).map(|b| self.distance(a, b)))
            }
        }
    }

    fn measure(&self, a: usize, b: usize, range: f64) -> Option<f64> {
        // A little slack leaves the last word on the range to `within`, whatever the metric.
        let range = range_limit(range);
        match &self.metric {
            Metric::Places(places) => Some(squared_distance(&places[a], &places[b]).sqrt()),
            Metric::Sensors(sensors) => {
                let [a, b] = [a, b].map(|thing| self.things[thing].profile.id);
                sensors.distance_within(a, b, range)
            }
            Metric::Rows(sensors, rows) => {
                let row = rows[a].within(range, |range| sensors.row(a, &self.things, range));
                Some(row[b]).filter(|distance| distance.is_finite())
            }
        }
    }
}
