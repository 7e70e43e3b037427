//! Swarmlet's world, radio, schedules and engines.
//!
//! [`run`] takes a protocol, a [`World`] and [`Settings`], and plays rounds until the swarm is
//! stable. The schedule, the radio and the observer exist once; an engine only decides where
//! activations execute.

mod capacity;
mod central;
#[doc(hidden)]
pub mod codec;
mod driving;
#[doc(hidden)]
pub mod engine;
mod environment;
mod error;
mod faults;
mod memory;
pub mod mobility;
mod observer;
mod outcome;
mod radio;
mod recovery;
mod run;
mod scene;
mod schedule;
mod settings;
#[doc(hidden)]
pub mod testing;
pub mod world;

pub use central::{Central, run_central};
pub use driving::{RELEASE, Referee, Ruling, SPEED};
pub use error::{Error, ErrorKind, Result};
pub use faults::{Fault, FaultKind, Victims};
pub use memory::available_memory;
pub use outcome::{Messages, Outcome, RoundFigures, RunError, Snapshot};
pub use radio::{Access, Airtime, Burst, Channel, Fading, Losses, Network, Offer};
pub use recovery::Recovery;
pub use run::{Watch, run};
#[doc(hidden)]
pub use run::{on_threads, run_on};
pub use settings::{EngineKind, Length, Mode, Order, Schedule, Settings};
pub use swarmlet_agents::{Id, Kind, Profile, in_range, range_limit};
pub use world::{LinkTable, Point, World};
