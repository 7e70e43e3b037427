//! The protocols on the real runtime, judged by the oracle.

mod support;
