//! The box that robots move in.

use rand::Rng;
use rand_distr::StandardNormal;
use swarmlet_agents::random::Stream;

use crate::Point;
use crate::world::{Bounds, squared_distance};

/// The box that robots move in. Nothing moves along an axis on which it has no width.
pub type Area = Bounds<3>;

impl Area {
    pub(super) fn random_point(&self, random: &mut Stream) -> Point {
        std::array::from_fn(|axis| self.low[axis] + random.random::<f64>() * self.width(axis))
    }

    /// A standard normal draw for each axis along which robots can move.
    pub(super) fn normal_vector(&self, random: &mut Stream) -> Point {
        std::array::from_fn(|axis| {
            if self.width(axis) > 0.0 {
                random.sample(StandardNormal)
            } else {
                0.0
            }
        })
    }

    /// A vector of this length in a uniformly drawn direction.
    pub(super) fn random_velocity(&self, speed: f64, random: &mut Stream) -> Point {
        let vector = self.normal_vector(random);
        let length = squared_distance(&vector, &[0.0; 3]).sqrt();
        vector.map(|part| {
            if length > 0.0 {
                part * speed / length
            } else {
                0.0
            }
        })
    }

    /// Mirrors a coordinate back into the box, and says whether its direction is now reversed.
    #[inline]
    pub(super) fn bounce(&self, axis: usize, coordinate: &mut f64) -> bool {
        let (low, high) = (self.low[axis], self.high[axis]);
        if (low..=high).contains(coordinate) || low == high {
            return false;
        }
        let width = high - low;
        let folded = (*coordinate - low).rem_euclid(2.0 * width);
        *coordinate = (low + folded.min(2.0 * width - folded)).min(high);
        folded > width
    }
}
