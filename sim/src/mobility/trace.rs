//! Recorded motion.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rayon::prelude::*;

use super::motion::{Motion, Movement, between};
use crate::{Id, Point, World};

/// One robot's recorded way: straight from each waypoint to the next.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Times and places, by time. Two at one time make a jump.
    pub waypoints: Vec<(f64, Point)>,
    /// The times at which the robot takes part; always, if `None`.
    pub visits: Option<Vec<RangeInclusive<f64>>>,
}

impl Track {
    /// A robot that always takes part, and stands still before its first waypoint and after its last.
    pub fn new(waypoints: Vec<(f64, Point)>) -> Self {
        Self {
            waypoints,
            visits: None,
        }
    }

    /// Where the robot is at this time, if it has any waypoint.
    pub fn place_at(&self, time: f64) -> Option<Point> {
        self.place_near(time, 0.0)
    }

    /// A waypoint within `margin` of the time counts as being at it.
    fn place_near(&self, time: f64, margin: f64) -> Option<Point> {
        let passed = self
            .waypoints
            .partition_point(|waypoint| waypoint.0 <= time + margin);
        let (since, from) = self.waypoints.get(passed.saturating_sub(1))?;
        Some(match self.waypoints.get(passed) {
            Some((until, to)) if time - since > margin => {
                between(from, to, (time - since) / (until - since))
            }
            _ => *from,
        })
    }

    /// Whether the robot jumps after one time and up to another.
    fn jumps_between(&self, after: f64, until: f64) -> bool {
        let passed = |time| {
            self.waypoints
                .partition_point(|waypoint| waypoint.0 <= time)
        };
        let mut legs = self.waypoints[passed(after)..passed(until)].windows(2);
        legs.any(|leg| leg[0].0 == leg[1].0 && leg[0].1 != leg[1].1)
    }

    fn is_present(&self, time: f64, margin: f64) -> bool {
        let covers = |visit: &RangeInclusive<f64>| {
            visit.start() - margin <= time && time <= visit.end() + margin
        };
        self.visits
            .as_ref()
            .is_none_or(|visits| visits.iter().any(covers))
    }
}

/// Robots that follow tracks. Those without one stay where they are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// The tracks, ascending by id.
    pub tracks: Arc<[(Id, Track)]>,
    /// The time of round 0.
    pub start: f64,
    /// The time from one round to the next. Positive.
    pub step: f64,
    /// The last round in which robots move; that of the last waypoint if `None`.
    pub until_round: Option<u32>,
}

impl Replay {
    /// Plays these tracks to their end.
    pub fn new(mut tracks: Vec<(Id, Track)>, start: f64, step: f64) -> Self {
        tracks.sort_by_key(|track| track.0);
        Self {
            tracks: tracks.into(),
            start,
            step,
            until_round: None,
        }
    }

    /// Three steps of 0.1 must reach a waypoint at 0.3, whatever the rounding.
    fn margin(&self) -> f64 {
        self.step * 1e-9 + self.start.abs() * 4.0 * f64::EPSILON
    }
}

impl Motion for Replay {
    fn begin(&self, world: &World, _seed: u64) -> Box<dyn Movement> {
        let track_of = |id| self.tracks.binary_search_by_key(&id, |track| track.0).ok();
        Box::new(Playback {
            by_slot: world
                .profiles()
                .iter()
                .map(|thing| track_of(thing.id))
                .collect(),
            replay: self.clone(),
        })
    }

    fn last_round(&self) -> Option<u32> {
        let round_at = |time: f64| (time - self.start) / self.step;
        let settled = self.tracks.iter().map(|(_, track)| {
            let arrived = track
                .waypoints
                .last()
                .map_or(0.0, |last| round_at(last.0 - self.margin()).ceil());
            let visits = track
                .visits
                .iter()
                .flatten()
                .filter(|visit| visit.end().is_finite());
            let gone = visits.map(|visit| round_at(visit.end() + self.margin()).floor() + 1.0);
            gone.fold(arrived, f64::max) as u32
        });
        Some(
            settled
                .max()
                .unwrap_or(0)
                .min(self.until_round.unwrap_or(u32::MAX)),
        )
    }
}

struct Playback {
    replay: Replay,
    by_slot: Vec<Option<usize>>,
}

impl Movement for Playback {
    fn jumps(&self, round: u32, slot: usize) -> bool {
        let replay = &self.replay;
        let time = |round: u32| replay.start + f64::from(round) * replay.step + replay.margin();
        let (after, until) = (time(round.saturating_sub(1)), time(round));
        self.by_slot[slot].is_some_and(|track| replay.tracks[track].1.jumps_between(after, until))
    }

    fn advance(&mut self, round: u32, points: &mut [Point], present: &mut [bool]) {
        let replay = &self.replay;
        let (time, margin) = (
            replay.start + f64::from(round) * replay.step,
            replay.margin(),
        );
        let things = (&self.by_slot, points, present)
            .into_par_iter()
            .with_min_len(1024);
        things.for_each(|(track, point, present)| {
            if let Some((_, track)) = track.map(|number| &replay.tracks[number]) {
                *point = track.place_near(time, margin).unwrap_or(*point);
                *present = track.is_present(time, margin);
            }
        });
    }
}
