//! How robots move: random models and recorded traces. Treasures stay where they are.

mod area;
mod direction;
mod gauss_markov;
mod group;
mod model;
mod motion;
mod mover;
mod trace;
mod waypoint;

pub use area::Area;
pub use model::{Model, Roaming};
pub use motion::{Motion, Movement};
pub use trace::{Replay, Track};
