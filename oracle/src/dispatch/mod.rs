//! Dispatch: robots drive to treasures that appear over time. One is served when a round ends with
//! robots of enough strength on it. The objective is the mean of that round minus its release.
//!
//! A run is judged by where the robots go, so all of it is kept in a [`Ledger`].

mod bound;
mod instance;
mod ledger;
mod nearest;
mod optimum;
#[cfg(test)]
mod tests;

pub use ledger::{Fate, Ledger};
