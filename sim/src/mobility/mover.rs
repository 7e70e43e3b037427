//! What the random models share: each robot moves by itself, on a random stream of its own.

use rand::Rng;
use rayon::prelude::*;
use swarmlet_agents::Stream;

use super::motion::Movement;
use crate::{Id, Kind, Point, World};

/// One robot's motion.
pub(super) trait Mover: Send + 'static {
    /// What all robots share.
    type Shared: Send + Sync + 'static;

    /// Moves on by `rounds`, which is 0 at the start and 1 afterwards.
    fn step(&mut self, shared: &Self::Shared, point: &mut Point, rounds: f64);
}

pub(super) fn draw([least, most]: [f64; 2], random: &mut Stream) -> f64 {
    least + random.random::<f64>() * (most - least)
}

struct Movers<M: Mover> {
    shared: M::Shared,
    by_slot: Vec<Option<M>>,
}

pub(super) fn movers<M: Mover>(
    world: &World,
    shared: M::Shared,
    start: impl Fn(&M::Shared, Id, Point) -> M + Sync,
) -> Box<dyn Movement> {
    let things = world
        .profiles()
        .par_iter()
        .zip(world.points().unwrap_or_default());
    let by_slot = things
        .map(|(thing, &point)| (thing.kind == Kind::Robot).then(|| start(&shared, thing.id, point)))
        .collect();
    Box::new(Movers { shared, by_slot })
}

impl<M: Mover> Movement for Movers<M> {
    fn advance(&mut self, round: u32, points: &mut [Point], _present: &mut [bool]) {
        let rounds = f64::from(round.min(1));
        let things = self.by_slot.par_iter_mut().zip(points).with_min_len(4096);
        things.for_each(|(mover, point)| {
            if let Some(mover) = mover {
                mover.step(&self.shared, point, rounds);
            }
        });
    }
}
