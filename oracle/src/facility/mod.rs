//! Facility location: open robots so that their costs, plus each robot's demand times its distance
//! to an open one, are least. A [`Reach`] limits who can serve whom.

pub(crate) mod baseline;
pub(crate) mod bound;
mod check;
mod cubes;
mod lp;
mod radii;

pub use crate::Reach;
pub use baseline::baselines;
pub use bound::bound;
pub use check::{check, servers};
pub use lp::write_lp;

/// The rule that a set of open robots must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariant {
    /// No closed robot gains by opening.
    NoGain,
    /// That of the published local algorithm, on balls.
    Classic,
    /// That of the kinetic data structure, on cubes. It needs coordinates.
    Kinetic,
}
