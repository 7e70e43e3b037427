#![doc = include_str!("front_page.md")]

// The built-in problems name this crate as any other would, which keeps them to its public API.
extern crate self as swarmlet;

mod check;
#[doc(hidden)]
pub mod cli;
mod interrupt;
mod keys;
mod names;
mod node;
mod output;
mod plan;
mod problem;
pub mod problems;
mod registry;
mod report;
mod run;
mod scenario;
mod swarm;
mod sweep;
mod text;
pub mod words;

use swarmlet_formats as formats;

pub use check::{Check, Checked, Failure, FailureKind, Hazard};
pub use cli::main_with as main;
pub use names::Names;
pub use problem::{Attribute, Findings, Mark, Objective, Parameters, Part, Problem, Role, Variant};
/// The version of `rand` that a [`Stream`] works with.
pub use rand;
pub use registry::Registry;
pub use run::{Engine, Finished, Report, Round, Rounds};
pub use scenario::Scenario;
pub use swarm::Swarm;
pub use swarmlet_agents::{
    Activation, Hardware, Holder, Id, Inbox, Key, Kind, Letter, Lockstep, Move, Profile, Protocol,
    Rules, Search, Sensed, Senses, Stream, Survey, Synchronized, Timing, Turn, Value, View,
    in_range, tie_break,
};
pub use swarmlet_net::Agent;
pub use swarmlet_oracle::{Baseline, Bound, Effort, Verdict, Violation};
pub use swarmlet_sim::{
    Error, ErrorKind, FaultKind, Messages, Point, Recovery, Result, RoundFigures, Ruling, World,
};

/// The built-in protocols, to build on or to run as they are.
pub mod protocols {
    pub use swarmlet_agents::{beacon, dispatch, facility, mwis, treasure};
}

/// The checks, bounds and baselines of the built-in problems, and searches that suit any judge.
pub mod oracle {
    pub use swarmlet_oracle::{
        beacon, centre, components, dispatch, facility, mwis, nearest_other, treasure,
    };
}

/// Algorithms that see the whole swarm, for [`Variant::central`].
pub mod central {
    pub use swarmlet_central::{
        Guarantee, Kinetic, KineticCounts, Routing, Servers, Stop, Strategy, Vehicle, Voyage,
    };
    pub use swarmlet_sim::Central;
}

/// The manual's code is compiled and run.
#[cfg(doctest)]
#[doc = include_str!("../docs/guide/check.md")]
#[doc = include_str!("../docs/guide/library.md")]
#[doc = include_str!("../docs/guide/own-problem.md")]
struct Manual;
