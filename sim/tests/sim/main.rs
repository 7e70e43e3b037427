//! The protocols on the real runtime, judged by the oracle.

mod engines;
mod facility;
mod faults;
mod mobility;
mod mwis;
mod neighbours;
mod radio;
mod refined;
mod support;
mod synchronizer;
mod treasure;
