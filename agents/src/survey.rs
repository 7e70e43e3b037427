//! A look around that answers many questions about distances quickly.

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
}

/// The square of the Euclidean distance.
#[inline]
pub fn squared_distance(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    x * x + y * y + z * z
}

impl<'a> Survey<'a> {
    pub(crate) fn new(things: Vec<Sensed<'a>>, me: usize, source: &'a dyn Surroundings) -> Self {
        let metric = source
            .places(&things)
            .map_or(Metric::Sensors(source), Metric::Places);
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
            Metric::Sensors(sensors) => self
                .measure(*sensors, a, b, f64::INFINITY)
                .unwrap_or(f64::INFINITY),
        }
    }

    /// Whether two things are within `range` of each other.
    #[inline]
    pub fn within(&self, a: usize, b: usize, range: f64) -> bool {
        match &self.metric {
            Metric::Places(places) => {
                squared_distance(&places[a], &places[b]).sqrt() <= range_limit(range)
            }
            Metric::Sensors(sensors) => self
                .measure(*sensors, a, b, range)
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
            Metric::Sensors(_) => {
                distances.extend((0..self.things.len()).map(|b| self.distance(a, b)))
            }
        }
    }

    fn measure(&self, sensors: &dyn Surroundings, a: usize, b: usize, range: f64) -> Option<f64> {
        let [a, b] = [a, b].map(|thing| self.things[thing].profile.id);
        // A little slack leaves the last word on the range to `within`, whatever the metric.
        sensors.distance_within(a, b, range_limit(range))
    }
}
