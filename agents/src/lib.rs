//! The [`Protocol`] trait and Swarmlet's protocols.
//!
//! Everything here is a pure state machine: no runtime, no I/O, no clock and no view of the
//! world. A robot gets its [`Senses`] and its [`Inbox`], and answers with a [`Turn`].
//!
//! There are three ways to write a protocol, and the built-in ones use each:
//!
//! | implement | for | and run |
//! |---|---|---|
//! | [`Protocol`] | full control of every activation | the protocol itself |
//! | [`Lockstep`] | an algorithm that assumes perfect synchronous rounds | [`Synchronized`] |
//! | [`Rules`] | a solution that local moves can improve | [`Search`] |

pub mod beacon;
pub mod dispatch;
pub mod facility;
mod hardware;
mod inbox;
mod mesh;
pub mod mwis;
mod profile;
mod protocol;
pub mod random;
mod search;
mod senses;
mod survey;
mod synchronizer;
mod timing;
pub mod treasure;

pub use hardware::Hardware;
pub use inbox::{Inbox, Letter, Ranging};
pub use profile::{Id, Kind, Profile};
pub use protocol::{Activation, Protocol, Turn, Value};
pub use random::{Key, Stream, tie_break, tie_break_for};
pub use search::{Holder, Move, Rules, Search, View};
pub use senses::{Point, Sensed, Senses, Surroundings, in_range, range_limit};
pub use survey::Survey;
#[doc(hidden)]
pub use survey::squared_distance;
pub use synchronizer::{Lockstep, Synchronized};
pub use timing::Timing;
