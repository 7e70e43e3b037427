//! Teams of robots that lift as many treasures as they can.

mod all_to_all;
mod classic;
mod cluster;
mod mesh;
mod refined;
mod team;

pub use classic::Classic;
pub use mesh::Mesh;
pub use refined::Refined;
