//! A heavy set of robots of which no two are in range: maximum weighted independent set.

mod classic;
pub(crate) mod log_star;
mod mesh;
mod refined;
pub(crate) mod selection;

pub use classic::Classic;
pub use mesh::Mesh;
pub use refined::Refined;
