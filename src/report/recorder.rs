//! Follows a run, and keeps what its map needs within a fixed size.

use std::ops::ControlFlow;

use swarmlet_oracle::{Decisions, Problem, nearest_other};
use swarmlet_sim::{Id, RoundFigures, World};

use super::Recording;
use super::map::{Map, Standing};
use crate::run::{Finished, Role, Watcher, roles};

/// Beyond this many stored values, every second frame goes.
const MOST_VALUES: usize = 1_500_000;

pub(crate) struct Recorder {
    map: Option<Map>,
    /// Rounds from one frame to the next. The first and the last round always have one.
    stride: u32,
    /// How far the things on the map listened in the latest round.
    ranges: Vec<f64>,
    /// The world and the roles in the latest frame, and the partners that follow from them.
    known: Option<(World, Vec<Role>, Vec<Option<Id>>)>,
}

impl Recorder {
    pub fn new() -> Self {
        Self {
            map: None,
            stride: 1,
            ranges: Vec::new(),
            known: None,
        }
    }

    /// Records, and passes everything on to `watcher`.
    pub fn beside<W: Watcher>(&mut self, watcher: W) -> impl Watcher + use<'_, W> {
        Beside(self, watcher)
    }

    pub fn finish(mut self, run: &Finished) -> Recording {
        let last = run.result.rounds_run;
        self.frame(last, &run.swarm.world, run.roles.clone());
        let mut map = self.map.unwrap_or_default();
        if self.stride > 1 {
            (map.tracks()).for_each(|track| track.postpone(&|round| round.min(last)));
        }
        map.name(&run.swarm);
        Recording::of_run(run, map, self.stride)
    }

    fn frame(&mut self, round: u32, world: &World, roles: Vec<Role>) {
        let map = self.map.get_or_insert_with(|| Map::new(world));
        let partners = match self.known.take() {
            Some((then, were, partners)) if were == roles && then.points() == world.points() => {
                partners
            }
            _ => partners(world, &roles, map.slots()),
        };
        let standing = |(thing, &slot): (usize, &usize)| Standing {
            role: roles[slot].name(),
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

/// For each of `slots`, who serves it, where it goes or whom it follows.
fn partners(world: &World, roles: &[Role], slots: &[usize]) -> Vec<Option<Id>> {
    let is = |role| move |slot: &usize| roles[*slot] == role;
    let closed: Vec<_> = slots.iter().copied().filter(is(Role::Closed)).collect();
    let mut servers = Vec::new().into_iter();
    if !closed.is_empty() {
        let open: Vec<_> = (0..roles.len()).filter(is(Role::Open)).collect();
        servers = nearest_other(world, &open, &closed, f64::INFINITY).into_iter();
    }
    let partner = |&slot: &usize| match roles[slot] {
        Role::Closed => Some(world.profiles()[servers.next()??.0].id),
        Role::Assigned(partner) | Role::Follower(partner) => Some(partner),
        _ => None,
    };
    slots.iter().map(partner).collect()
}

struct Beside<'a, W>(&'a mut Recorder, W);

impl<W: Watcher> Watcher for Beside<'_, W> {
    fn round(
        &mut self,
        figures: RoundFigures,
        world: &World,
        now: Decisions<'_>,
    ) -> ControlFlow<()> {
        self.1.round(figures, world, now)
    }

    fn inspect(
        &mut self,
        round: u32,
        world: &World,
        problem: &Problem,
        now: Decisions<'_>,
        ranges: &[f64],
    ) {
        let recorder = &mut *self.0;
        let map = recorder.map.get_or_insert_with(|| Map::new(world));
        recorder.ranges = map.slots().iter().map(|&slot| ranges[slot]).collect();
        if round.is_multiple_of(recorder.stride) {
            recorder.frame(round, world, roles(world, problem, now));
        }
        self.1.inspect(round, world, problem, now, ranges);
    }

    fn wants_checks(&self) -> bool {
        true
    }

    fn judging(&mut self) {
        self.1.judging();
    }
}
