//! Cluster heads whose costs, plus everyone's way to the nearest, are low: facility location.

mod classic;
mod radius;

pub use classic::Classic;
