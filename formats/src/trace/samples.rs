//! Gathers the samples of a trace, which may come in any order.

use std::collections::BTreeMap;

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::{Source, Trace};
use crate::Result;
use crate::project_to_metres;
use crate::source::shown;

pub(super) struct Sample {
    pub line: usize,
    pub time: f64,
    pub point: Point,
}

#[derive(Default)]
pub(super) struct Samples(BTreeMap<String, Vec<Sample>>);

impl Samples {
    pub fn add(&mut self, name: &str, sample: Sample) {
        match self.0.get_mut(name) {
            Some(samples) => samples.push(sample),
            None => drop(self.0.insert(name.to_owned(), vec![sample])),
        }
    }

    /// Turns latitudes and longitudes into metres.
    pub fn project(&mut self) {
        let mut points: Vec<_> = self
            .0
            .values()
            .flatten()
            .map(|sample| sample.point)
            .collect();
        project_to_metres(&mut points);
        for (sample, point) in self.0.values_mut().flatten().zip(points) {
            sample.point = point;
        }
    }

    pub fn into_trace(self, source: &Source) -> Result<Trace> {
        let (mut robots, mut gaps) = (Vec::new(), Vec::new());
        for (name, mut samples) in self.0 {
            samples.sort_by(|a, b| a.time.total_cmp(&b.time));
            for (earlier, later) in samples.iter().zip(&samples[1..]) {
                if later.time > earlier.time {
                    gaps.push(later.time - earlier.time);
                } else if later.point != earlier.point {
                    let cause = format!(
                        "{} is elsewhere at the same time on line {}",
                        shown(&name),
                        earlier.line
                    );
                    return Err(source.error(later.line, cause));
                }
            }
            let waypoints = samples.iter().map(|sample| (sample.time, sample.point));
            robots.push((name, Track::new(waypoints.collect())));
        }
        Ok(Trace {
            robots,
            step: usual(gaps),
            was_geographic: false,
            robots_come_and_go: true,
        })
    }
}

/// The median, to six digits: 0.3 - 0.2 is not quite 0.1.
fn usual(mut gaps: Vec<f64>) -> f64 {
    if gaps.is_empty() {
        return 1.0;
    }
    let middle = (gaps.len() - 1) / 2;
    let median = *gaps.select_nth_unstable_by(middle, f64::total_cmp).1;
    format!("{median:.5e}").parse().unwrap_or(median)
}
