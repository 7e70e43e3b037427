//! What the runtime asks of any way of moving.

use std::fmt::Debug;

use crate::{Point, World};

/// A rule by which things move, and perhaps come and go.
pub trait Motion: Debug + Send + Sync {
    /// Sets the things of this world in motion.
    fn begin(&self, world: &World, seed: u64) -> Box<dyn Movement>;

    /// The last round in which anything moves, if there is one.
    fn last_round(&self) -> Option<u32>;
}

/// One run's motion.
pub trait Movement: Send {
    /// Puts every slot where it is in `round`. Called for round 0, the start, then for 1, 2, ….
    fn advance(&mut self, round: u32, points: &mut [Point], present: &mut [bool]);

    /// Whether a slot changes its place in no time on its way to `round`.
    fn jumps(&self, _round: u32, _slot: usize) -> bool {
        false
    }
}

/// The point that lies this share of the way from one point to another.
pub(super) fn between(from: &Point, to: &Point, share: f64) -> Point {
    std::array::from_fn(|axis| from[axis] + (to[axis] - from[axis]) * share)
}
