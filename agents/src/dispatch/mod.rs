//! Dispatch: robots drive to treasures that appear over time, and learn of them only by radio.
//!
//! The output is the treasure that a robot drives to. Every thing must know its own position.

mod cbba;
mod field;
mod mesh;
mod roaming;

pub use cbba::{Cbba, Tuning};
pub use field::Field;
pub use mesh::Mesh;

use crate::{Point, Senses, squared_distance};

fn distance(a: &Point, b: &Point) -> f64 {
    squared_distance(a, b).sqrt()
}

/// What a robot knows of itself.
#[derive(Clone, Copy)]
struct Body {
    id: crate::Id,
    place: Point,
    speed: f64,
    strength: f64,
}

impl Body {
    fn sense(senses: &Senses<'_>) -> Self {
        let me = senses.me();
        Self {
            id: me.id,
            place: senses.position().unwrap_or_default(),
            speed: senses.attribute(me.id, "speed").unwrap_or(0.0),
            strength: me.strength,
        }
    }

    /// Infinite if it never gets there.
    fn rounds_to(&self, place: &Point) -> f64 {
        match distance(&self.place, place) {
            0.0 => 0.0,
            way => way / self.speed,
        }
    }

    /// A step lands where it should up to the rounding of the coordinates.
    fn is_at(&self, place: &Point) -> bool {
        distance(&self.place, place) <= 1e-14 * distance(place, &[0.0; 3])
    }
}
