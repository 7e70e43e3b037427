//! Planners, which place a swarm's fixed infrastructure.

pub mod centres;
pub mod cover;
pub mod gateways;
mod plane;

use std::fmt;

/// Why a planner did not start.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The method would run for hours.
    TooSlow {
        /// The method asked for.
        method: &'static str,
        /// One that can do it.
        instead: &'static str,
    },
    /// The input is not one that the planner or the method takes, for this reason.
    Unsuitable(String),
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooSlow { method, .. } => {
                write!(f, "the {method} method could run for hours on this input")
            }
            Self::Unsuitable(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Refusal {}
