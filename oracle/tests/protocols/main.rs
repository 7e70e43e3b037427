//! The protocols on the real runtime, judged by the oracle.

mod facility;
mod mwis;
mod recovery;
mod refined;
#[path = "../../../sim/tests/sim/support.rs"]
mod support;
mod synchronizer;
mod treasure;
