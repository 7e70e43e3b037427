//! Proofs of how good any solution can be.
//!
//! Each problem is first written as a [`Packing`](packing::Packing). Any prices on its resources
//! then prove a bound, and a search looks for the best prices and branches where they fall short.

mod ascent;
mod certificate;
mod cliques;
pub(crate) mod conflicts;
pub(crate) mod facility;
mod mwis;
mod packing;
mod rounding;
mod search;
mod teams;
pub(crate) mod treasure;

use swarmlet_sim::{Kind, World};

use crate::problem::{Problem, slots_of};
use crate::space::components;

/// A value that no solution beats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// At most the least cost; at least the greatest weight or count.
    pub value: f64,
    /// Whether some solution is proven to reach it, up to the margin for rounding.
    pub exact: bool,
}

/// How hard [`bound`] tries, as a count of steps that grows with the instance. Never a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    passes: u32,
}

impl Effort {
    /// About as many steps as this many passes over the instance take. A small instance counts as larger
    /// than it is, which leaves steps for an exact search.
    pub const fn new(passes: u32) -> Self {
        Self { passes }
    }

    /// The number of passes.
    pub const fn passes(self) -> u32 {
        self.passes
    }

    /// The passes that an instance of this size gets.
    fn passes_over(self, size: usize) -> usize {
        const LEAST_SIZE: usize = 250_000;
        (self.passes as usize).saturating_mul(size.max(LEAST_SIZE)) / size.max(1)
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self::new(200)
    }
}

/// Proves a bound on the objective. The result is the same on any number of threads.
pub fn bound(world: &World, problem: &Problem, effort: Effort) -> Bound {
    let robots = slots_of(world, Kind::Robot);
    let limit = link_limit(world);
    match *problem {
        Problem::Facility { .. } => facility::bound(world, &robots, limit, effort),
        Problem::Mwis { range } => mwis::bound(world, &robots, range, limit, effort),
        Problem::Treasure { range, skills, .. } => {
            treasure::bound(world, &robots, range, skills, limit, effort)
        }
        Problem::Centre => crate::centre::bound(world),
        Problem::Beacon { range, .. } => Bound {
            value: components(world, &robots, range).len() as f64,
            exact: true,
        },
    }
}

/// The most links that one thing may have, which keeps time and memory linear.
pub(crate) fn link_limit(world: &World) -> usize {
    (8_000_000 / world.len().max(1)).clamp(64, 1024)
}

#[cfg(test)]
mod tests;
