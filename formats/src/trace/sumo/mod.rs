//! SUMO's floating car data, as XML or as CSV.

pub(super) mod csv;
pub(super) mod xml;

use std::collections::{HashMap, HashSet};

use super::samples::{Sample, Samples, median};
use super::{Source, Trace};
use crate::Result;

/// What moves. Each kind has ids of its own.
const KINDS: [&str; 3] = ["vehicle", "person", "container"];
/// About 550 m/s, which no traffic reaches. In metres it is a pace that no traffic keeps.
const MOST_DEGREES_A_SECOND: f64 = 0.005;
/// Parts a kind from an id. XML has no such character.
const GAP: char = '\0';

/// What a file has told so far.
struct Recording {
    /// Under their kind and id.
    samples: Samples,
    key: String,
    top_speed: f64,
}

impl Recording {
    fn new() -> Self {
        Self {
            samples: Samples::with_literal_ids(),
            key: String::new(),
            top_speed: 0.0,
        }
    }

    fn add(&mut self, (kind, id): (&str, &str), sample: Sample, speed: Option<&str>) {
        self.key.clear();
        self.key.push_str(kind);
        self.key.push(GAP);
        self.key.push_str(id);
        self.samples.way_of(&self.key).push(sample);
        let speed = speed.and_then(|speed| speed.parse().ok());
        self.top_speed = self.top_speed.max(speed.unwrap_or(0.0));
    }

    /// `geo` is the option `fcd-output.geo`, if the file records it.
    fn into_trace(self, source: &Source, geo: Option<bool>) -> Result<Trace> {
        let mut trace = self.samples.regrouped(named).into_trace(source)?;
        // SUMO writes metres despite the option if the network has no projection.
        let is_degrees = |&(_, [x, y, _]): &(f64, [f64; 3])| x.abs() <= 180.0 && y.abs() <= 90.0;
        let in_degrees = geo != Some(false)
            && trace.waypoints().all(is_degrees)
            && match usual_pace(&trace) {
                Some(pace) if geo.is_none() => pace < self.top_speed * 1e-4,
                Some(pace) => pace < MOST_DEGREES_A_SECOND,
                None => geo.is_some(),
            };
        if in_degrees {
            trace.points_mut().for_each(|point| point.swap(0, 1));
            trace.project();
        } else {
            trace.legend.unit = Some("m");
        }
        Ok(trace)
    }
}

/// The median change of the coordinates in a second, where they change.
fn usual_pace(trace: &Trace) -> Option<f64> {
    let legs = trace
        .robots
        .iter()
        .flat_map(|(_, track)| track.waypoints.windows(2));
    let paces = legs.map(|leg| {
        let [(since, from), (until, to)] = [leg[0], leg[1]];
        (to[0] - from[0]).hypot(to[1] - from[1]) / (until - since)
    });
    median(paces.filter(|&pace| pace > 0.0).collect())
}

/// Names each way by its id, and puts the kind before an id that another way has taken.
///
/// Where a file tells only the type, which may change on the way, two ways of one id are one
/// robot's unless they share a time.
fn named(mut ways: Vec<(String, Vec<Sample>)>) -> Vec<(String, Vec<Sample>)> {
    let split = |key: &str| {
        key.split_once(GAP)
            .map(|(kind, id)| (kind.to_owned(), id.to_owned()))
    };
    ways.sort_by_key(|(key, _)| {
        KINDS
            .iter()
            .position(|kind| key.starts_with(kind) && key[kind.len()..].starts_with(GAP))
    });
    let (mut named, mut owners) = (Vec::<(String, Vec<Sample>)>::new(), HashMap::new());
    for (key, way) in ways {
        let (kind, id) = split(&key).unwrap_or_default();
        let owner = *owners.entry(id.clone()).or_insert(named.len());
        match named.get_mut(owner) {
            None => named.push((id, way)),
            Some((_, first)) if !KINDS.contains(&kind.as_str()) && !share_a_time(first, &way) => {
                first.extend(way);
            }
            Some(_) => named.push((format!("{kind}:{id}"), way)),
        }
    }
    named
}

fn share_a_time(one: &[Sample], other: &[Sample]) -> bool {
    let times: HashSet<_> = one.iter().map(|sample| sample.time.to_bits()).collect();
    other
        .iter()
        .any(|sample| times.contains(&sample.time.to_bits()))
}
