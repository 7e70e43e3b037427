//! The keys of a trace.

use std::collections::HashSet;

use swarmlet_sim::Id;
use swarmlet_sim::mobility::Replay;

use super::section::{MobilitySection, Presence};
use crate::Result;
use crate::formats::trace::Trace;
use crate::formats::{Dataset, MAX_MAGNITUDE, ReadOptions};
use crate::keys::Scope;
use crate::problem::Space;
use crate::scenario::Input;
use crate::scenario::layout::Area;
use crate::scenario::population::Population;

/// A trace, and how it is played.
pub(in crate::scenario) struct Playback {
    trace: Trace,
    start: f64,
    step: f64,
}

impl MobilitySection {
    /// Reads the trace, and makes `self.file` absolute.
    pub(super) fn read_trace(&mut self, scope: &Scope) -> Result<Playback> {
        let Some(file) = self.file.as_deref().filter(|file| !file.is_empty()) else {
            return Err(scope.error(
                "file",
                "is missing, and `mobility.model = \"trace\"` needs it",
            ));
        };
        let path = scope.draft.locate(&scope.key("file"), file)?;
        if matches!(path.try_exists(), Ok(false)) {
            return Err(scope.error(
                "file",
                format!("names {}, but there is no such file", path.display()),
            ));
        }
        let options = ReadOptions {
            section: "mobility",
            columns: self.columns.clone().unwrap_or_default(),
            decimal: self.decimal,
            ..ReadOptions::default()
        };
        let mut trace = Trace::read(&path, &options)?;
        self.file = Some(
            std::path::absolute(&path)
                .unwrap_or(path)
                .to_string_lossy()
                .into_owned(),
        );
        let usual = if trace.robots_come_and_go {
            Presence::Recorded
        } else {
            Presence::Always
        };
        if *self.presence.get_or_insert(usual) == Presence::Recorded {
            trace.limit_visits();
        }
        let [first, last] = trace.span();
        let start = scope.between(
            "start_time",
            *self.start_time.get_or_insert(first),
            -MAX_MAGNITUDE,
            last,
        )?;
        let step = scope.positive(
            "time_per_round",
            *self.time_per_round.get_or_insert(trace.step),
        )?;
        Ok(Playback { trace, start, step })
    }
}

impl Playback {
    pub fn input(&self) -> Input {
        Input::of_trace(&self.trace)
    }

    /// The robots in round 0.
    pub fn robots(&self) -> Dataset {
        self.trace.snapshot(self.start)
    }

    /// The least box around every way.
    pub fn area(&self) -> Area {
        let extreme = |pick: fn(f64, f64) -> f64| {
            let points = self.trace.waypoints().map(|waypoint| waypoint.1);
            points.reduce(|a, b| [0, 1, 2].map(|axis| pick(a[axis], b[axis])))
        };
        let corners = [f64::min, f64::max].map(|pick| extreme(pick).unwrap_or_default());
        Area::around(self.trace.dimensions(), &corners)
    }

    pub(super) fn replay(
        self,
        scope: &Scope,
        population: &Population,
        until_round: Option<u32>,
    ) -> Result<Replay> {
        let has_robots_file = scope.draft.get("robots.file").is_some();
        if population.space == Space::Geographic || self.trace.was_geographic && has_robots_file {
            let complaint =
                "cannot share a map with `robots.file` when either holds latitudes and longitudes";
            return Err(scope
                .error("file", complaint)
                .help("remove `robots.file`: the trace names the robots"));
        }
        let (rank_of, mut moved) = (population.robots().names.matcher(), HashSet::new());
        let tracks = self
            .trace
            .robots
            .into_iter()
            .map(|(name, track)| match rank_of(&name) {
                Some(rank) if !moved.insert(rank) => Err(scope.error(
                    "file",
                    format!("has two names for the robot {name:?} of `robots`"),
                )),
                Some(rank) => Ok((Id::new(rank as u32), track)),
                None => Err(scope
                    .error(
                        "file",
                        format!("moves {name:?}, but `robots` has no such robot"),
                    )
                    .help("without `robots.count` and `robots.file`, the trace names the robots")),
            });
        let mut replay = Replay::new(tracks.collect::<Result<_>>()?, self.start, self.step);
        replay.until_round = until_round;
        Ok(replay)
    }
}
