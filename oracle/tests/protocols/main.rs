//! The protocols on the real runtime, judged by the oracle.

mod facility;
mod mesh;
mod mwis;
mod recovery;
mod refined;
mod synchronizer;
mod treasure;
