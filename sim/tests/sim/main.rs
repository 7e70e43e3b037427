//! The protocols on the real runtime, judged by the oracle.

mod engines;
mod facility;
mod neighbours;
mod mwis;
mod support;
mod synchronizer;
mod treasure;
