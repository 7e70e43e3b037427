//! Sweeps: every combination of some values, each with several seeds.
//!
//! A [`Plan`] numbers the runs. Those that the [`Folder`]'s journal lacks go to this machine's
//! cores or to a [`queue`], and each comes back as a [`Record`]. The tables are made from the
//! journal alone, so they do not depend on where the runs ran, or in what order.

mod agents;
mod case;
mod figures;
mod folder;
mod journal;
pub(crate) mod local;
mod manifest;
mod numbering;
mod plan;
pub(crate) mod queue;
mod runner;
mod samples;
mod statistics;
mod tables;

pub(crate) use agents::Agents;
pub(crate) use figures::Record;
pub(crate) use folder::Folder;
pub(crate) use manifest::{EXTENDED_FORMAT, MANIFEST};
pub(crate) use plan::{MOST_RUNS, Plan};
pub(crate) use samples::sample_sizes;
pub(crate) use statistics::{CONFIDENCE, median_interval};
pub(crate) use tables::{Group, groups};

/// A run's record, or why it has none.
pub(crate) type Outcome = Result<Record, String>;

/// Takes each run's number and outcome, once. An error ends the sweep.
pub(crate) type Collect<'a> = dyn FnMut(usize, Outcome) -> crate::Result<()> + 'a;
