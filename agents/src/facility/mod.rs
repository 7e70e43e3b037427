//! Cluster heads whose costs, plus everyone's way to the nearest, are low: facility location.

mod classic;
mod mesh;
mod radius;
mod refined;

pub use classic::Classic;
pub use mesh::Mesh;
pub use refined::Refined;
