//! Follows a run, and keeps what its map needs within a fixed size.

use std::ops::ControlFlow;

use swarmlet_sim::{Id, World};

use super::Recording;
use super::map::{Map, Standing};
use crate::problem::{Moment, partners};
use crate::run::{Finished, Watcher};
use crate::{Names, Part};

/// Beyond this many stored values, every second frame goes.
const MOST_VALUES: usize = 1_500_000;

pub(crate) struct Recorder {
    map: Option<Map>,
    /// Rounds from one frame to the next. The first and the last round always have one.
    stride: u32,
    /// How far the things on the map listened in the latest round.
    ranges: Vec<f64>,
    has_moved: bool,
    /// The world and the roles in the latest frame, and the partners that follow from them.
    known: Option<(World, Vec<Part>, Vec<Option<Id>>)>,
}

impl Recorder {
    pub fn new() -> Self {
        Self {
            map: None,
            stride: 1,
            ranges: Vec::new(),
            has_moved: false,
            known: None,
        }
    }

    /// Records, and passes everything on to `watcher`.
    pub fn beside<W: Watcher>(&mut self, watcher: W) -> impl Watcher + use<'_, W> {
        Beside(self, watcher)
    }

    pub fn finish(mut self, run: &Finished) -> Recording {
        let last = run.result.rounds_run;
        self.frame(last, &run.swarm.world, run.roles());
        let mut map = self.map.unwrap_or_default();
        if self.stride > 1 {
            map.tracks()
                .for_each(|track| track.postpone(&|round| round.min(last)));
        }
        map.trips = run.may_steer && self.has_moved;
        map.name(&run.swarm);
        for (name, values) in &run.usage.columns {
            map.add_attribute(name, values);
        }
        Recording::of_run(run, map, self.stride)
    }

    fn frame(&mut self, round: u32, world: &World, roles: Vec<Part>) {
        let map = self.map.get_or_insert_with(|| Map::new(world));
        let known = self.known.take();
        let has_moved = known
            .as_ref()
            .is_some_and(|known| known.0.points() != world.points());
        self.has_moved |= has_moved;
        let partners = match known {
            Some((_, were, partners)) if !has_moved && were == roles => partners,
            _ => other_partners(world, &roles, map.slots()),
        };
        let standing = |(thing, &slot): (usize, &usize)| Standing {
            role: roles[slot].role,
            partner: partners[thing],
            range: self.ranges.get(thing).copied().unwrap_or(0.0),
        };
        let standings: Vec<_> = map.slots().iter().enumerate().map(standing).collect();
        map.record(round, world, &standings);
        self.known = Some((world.clone(), roles, partners));
        while map.tracks().map(|track| track.size()).sum::<usize>() > MOST_VALUES {
            self.stride = self.stride.saturating_mul(2);
            let later = |round: u32| round.div_ceil(self.stride).saturating_mul(self.stride);
            map.tracks().for_each(|track| track.postpone(&later));
        }
    }
}

/// The partner of each of `slots`, unless that is the thing itself.
fn other_partners(world: &World, roles: &[Part], slots: &[usize]) -> Vec<Option<Id>> {
    let found = slots.iter().zip(partners(world, roles, slots));
    found
        .map(|(&slot, partner)| Some(partner?.0).filter(|&id| id != world.profiles()[slot].id))
        .collect()
}

struct Beside<'a, W>(&'a mut Recorder, W);

impl<W: Watcher> Watcher for Beside<'_, W> {
    fn round(&mut self, now: &Moment<'_>, names: &Names) -> ControlFlow<()> {
        let (recorder, round) = (&mut *self.0, now.figures.round);
        let map = recorder.map.get_or_insert_with(|| Map::new(now.world));
        recorder.ranges = map.slots().iter().map(|&slot| now.ranges[slot]).collect();
        if round.is_multiple_of(recorder.stride) {
            recorder.frame(round, now.world, now.answer.roles(now.world));
        }
        self.1.round(now, names)
    }

    fn wants_checks(&self) -> bool {
        true
    }

    fn judging(&mut self) {
        self.1.judging();
    }
}
