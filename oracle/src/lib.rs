//! Swarmlet's judges: validity checks, bounds, baselines and LP export.
//!
//! The oracle sees the [`World`](swarmlet_sim::World) and the robots' outputs, and shares no logic
//! with what it judges. Each problem is a module, and they use the same names:
//!
//! | function | gives |
//! |---|---|
//! | `check` | a [`Verdict`]: whether a solution keeps the rules, and what it is worth |
//! | `bound` | a [`Bound`] that no solution beats, the same on any number of threads |
//! | `baselines` | what textbook central methods get, each a [`Baseline`] |
//! | `write_lp` | an integer program in CPLEX LP format, for another solver |
//!
//! Outputs are given by slot, and those of absent things are ignored.
//!
//! # Names in an integer program
//!
//! `name_of_id` must tell robots apart, and treasures. In a name, each byte other than an ASCII
//! letter, digit or `_` becomes `#` and two hex digits. A name that is then over 45 bytes, or 90
//! for `mwis`, becomes `@` and the id.

mod baseline;
pub mod beacon;
mod bound;
pub mod centre;
pub mod dispatch;
pub mod facility;
mod lists;
mod lp;
pub mod mwis;
mod packing;
mod reach;
mod space;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
pub mod treasure;
mod verdict;

pub use baseline::Baseline;
pub use bound::{Bound, Effort};
pub use reach::Reach;
pub use space::{components, nearest_other};
pub use verdict::{Verdict, Violation};
