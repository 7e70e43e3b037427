//! Proofs of how good any solution can be.

use swarmlet_sim::{Kind, World};

use crate::problem::{Problem, slots_of};
use crate::space::components;

/// A value that no solution beats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// At most the least cost; at least the greatest weight or count.
    pub value: f64,
    /// Whether some solution is proven to reach it, to one part in a billion.
    pub exact: bool,
}

/// How hard [`bound`] tries, as a count of steps that grows with the instance. Never a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    passes: u32,
}

impl Effort {
    /// As many steps as this many passes over the instance take. A small instance counts as larger
    /// than it is, which leaves steps for an exact search.
    pub const fn new(passes: u32) -> Self {
        Self { passes }
    }

    /// The number of passes.
    pub const fn passes(self) -> u32 {
        self.passes
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self::new(200)
    }
}

/// Proves a bound on the objective. The result is the same on any number of threads.
pub fn bound(world: &World, problem: &Problem, _effort: Effort) -> Bound {
    let robots = slots_of(world, Kind::Robot);
    let profiles = robots.iter().map(|&slot| &world.profiles()[slot]);
    let value = match *problem {
        Problem::Facility { .. } => profiles
            .map(|robot| robot.cost)
            .reduce(f64::min)
            .unwrap_or(0.0),
        Problem::Mwis { .. } => profiles.map(|robot| robot.weight).sum(),
        Problem::Treasure { .. } => slots_of(world, Kind::Treasure).len() as f64,
        Problem::Beacon { range, .. } => components(world, &robots, range).len() as f64,
    };
    Bound {
        value,
        exact: matches!(problem, Problem::Beacon { .. }),
    }
}
