//! Gathers the samples of a trace, which may come in any order.

use swarmlet_sim::Point;
use swarmlet_sim::mobility::Track;

use super::{Source, Trace};
use crate::Result;
use crate::ids::Ids;
use crate::source::shown;
use crate::table::times::DAY;

pub(super) struct Sample {
    pub line: usize,
    pub time: f64,
    pub point: Point,
}

/// Names, each with its samples.
type Ways = Vec<(String, Vec<Sample>)>;

#[derive(Default)]
pub(super) struct Samples {
    ids: Ids,
    /// By index of the id.
    ways: Vec<Vec<Sample>>,
    moments: Vec<f64>,
}

impl Samples {
    pub fn with_literal_ids() -> Self {
        Self {
            ids: Ids::literal(),
            ..Self::default()
        }
    }

    /// A robot's samples so far, in the file's order.
    pub fn way_of(&mut self, id: &str) -> &mut Vec<Sample> {
        let index = self.ids.index(id);
        self.ways.resize_with(self.ids.names.len(), Vec::new);
        &mut self.ways[index]
    }

    /// Notes a time at which the file lists everyone who is there, even if that is nobody.
    pub fn note_moment(&mut self, time: f64) {
        if self.moments.last() != Some(&time) {
            self.moments.push(time);
        }
    }

    pub fn names(&mut self) -> &mut [String] {
        &mut self.ids.names
    }

    /// Renames and joins the ways, once all samples are there.
    pub fn regrouped(mut self, regroup: impl FnOnce(Ways) -> Ways) -> Self {
        let ways = self.ids.names.into_iter().zip(self.ways).collect();
        (self.ids.names, self.ways) = regroup(ways).into_iter().unzip();
        self
    }

    /// Makes the midnight before the earliest sample time 0, whichever row came first.
    pub fn count_from_midnight(&mut self) {
        let times = self.ways.iter().flatten().map(|sample| sample.time);
        let midnight = (times.fold(f64::INFINITY, f64::min) / DAY).floor() * DAY;
        let times = self
            .ways
            .iter_mut()
            .flatten()
            .map(|sample| &mut sample.time);
        times
            .chain(&mut self.moments)
            .for_each(|time| *time -= midnight);
    }

    pub fn into_trace(mut self, source: &Source) -> Result<Trace> {
        let mut ways: Ways = self.ids.names.into_iter().zip(self.ways).collect();
        ways.sort_by(|a, b| a.0.cmp(&b.0));
        self.moments.sort_by(f64::total_cmp);
        let (mut robots, mut gaps) = (Vec::new(), Vec::new());
        for (name, mut samples) in ways {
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
        // To six digits, as 0.3 - 0.2 is not quite 0.1.
        let step = median(gaps).and_then(|gap| format!("{gap:.5e}").parse().ok());
        Ok(Trace {
            step: step.unwrap_or(1.0),
            robots_come_and_go: true,
            moments: self.moments,
            ..Trace::of_waypoints("table", robots)
        })
    }
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
