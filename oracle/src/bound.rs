//! Proofs of how good any solution can be.

use swarmlet_sim::World;

/// A value that no solution beats.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bound {
    /// At most the least cost; at least the greatest weight or count.
    pub value: f64,
    /// Whether some solution is proven to reach it, up to the margin for rounding.
    pub exact: bool,
}

impl Bound {
    /// A proven bound; `exact` if some solution is known to reach it.
    pub const fn new(value: f64, exact: bool) -> Self {
        Self { value, exact }
    }
}

/// How hard the search for a [`Bound`] tries, as a count of steps that grows with the instance. Never a time.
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
    pub(crate) fn passes_over(self, size: usize) -> usize {
        const LEAST_SIZE: usize = 250_000;
        (self.passes as usize).saturating_mul(size.max(LEAST_SIZE)) / size.max(1)
    }
}

impl Default for Effort {
    fn default() -> Self {
        Self::new(200)
    }
}

/// The most links that one thing may have, which keeps time and memory linear.
pub(crate) fn link_limit(world: &World) -> usize {
    (8_000_000 / world.len().max(1)).clamp(64, 1024)
}
