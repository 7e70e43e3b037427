//! `swarmlet check`.

mod command;
mod exhaustive;
mod listed;
mod planted;
mod search;
