//! Swarmlet runs robot-swarm protocols and checks what they decide.
//!
//! To run a protocol of your own, implement [`Protocol`], read a [`Scenario`], and call
//! [`Scenario::run`]. The [`Report`] holds each robot's output, the rounds and the messages.
//! `examples/own_protocol.rs` is a whole program.

#[doc(hidden)]
pub mod cli;
mod interrupt;
mod output;
mod plan;
mod registry;
mod report;
mod run;
mod scenario;
mod sweep;

use swarmlet_formats as formats;

pub use run::Report;
pub use scenario::{Names, Scenario, Swarm};
pub use swarmlet_agents::random::Stream;
pub use swarmlet_agents::{
    Activation, Id, Inbox, Kind, Letter, Profile, Protocol, Sensed, Senses, Survey, Timing, Turn,
    Value,
};
pub use swarmlet_net::Agent;
pub use swarmlet_sim::{Error, ErrorKind, FaultKind, Messages, Recovery, Result};
