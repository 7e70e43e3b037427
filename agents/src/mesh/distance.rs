//! What repeated measurements say about the distance to a neighbour.

use rand::Rng;

use crate::{Stream, in_range};

/// After this many measurements the interval stays as it is, so that a noisy swarm can come to rest.
const ENOUGH_SAMPLES: u8 = 24;

/// An interval that holds the true distance, unless the robots have moved unnoticed.
///
/// The error of a measurement is bounded, so each one gives an interval, and the truth is in all of
/// them. A measurement that does not fit proves motion, and the estimate starts again from it.
#[derive(Clone, Copy, Debug, PartialEq)]
// Tables hold millions of these, and padding would be a quarter of each.
#[repr(Rust, packed)]
pub(crate) struct Distance {
    least: f64,
    most: f64,
    samples: u8,
}

impl Distance {
    pub(super) fn measured(distance: f64, noise: f64) -> Self {
        Self {
            least: distance / (1.0 + noise),
            most: distance / (1.0 - noise),
            samples: 1,
        }
    }

    /// Takes in a measurement, and says whether the interval changed.
    #[inline]
    pub(super) fn update(&mut self, distance: f64, noise: f64) -> bool {
        let before = (self.least, self.most);
        if noise == 0.0 {
            (self.least, self.most) = (distance, distance);
            return before != (distance, distance);
        }
        let new = Self::measured(distance, noise);
        let fits = in_range(new.least, self.most) && in_range(self.least, new.most);
        // Only a corrupted interval is wider than that of one measurement, or inside out.
        let is_sound = in_range(self.least, self.most)
            && in_range(self.most * (1.0 - noise), self.least * (1.0 + noise));
        if !fits || !is_sound {
            *self = new;
        } else if self.samples < ENOUGH_SAMPLES {
            self.least = new.least.max(self.least);
            self.most = new.most.min(self.most);
            self.samples += 1;
        }
        before != (self.least, self.most)
    }

    /// The neighbour is no nearer than this.
    #[inline]
    pub fn least(self) -> f64 {
        self.least
    }

    /// The neighbour is no farther than this.
    #[inline]
    pub fn most(self) -> f64 {
        self.most
    }

    /// The best guess.
    #[inline]
    pub fn estimate(self) -> f64 {
        self.least + (self.most - self.least) / 2.0
    }

    pub(super) fn arbitrary(scale: f64, random: &mut Stream) -> Self {
        Self {
            least: scale * random.random_range(0.0..2.0),
            most: scale * random.random_range(0.0..2.0),
            samples: random.random(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Key;

    #[test]
    fn noise_narrows_to_the_truth_and_then_changes_nothing() {
        let random = &mut Key::new(1, "test").stream();
        let mut distance = Distance::arbitrary(5.0, random);
        for truth in [2.0, 3.0] {
            let mut measure = || distance.update(truth * random.random_range(0.95..1.05), 0.05);
            (0..50).for_each(|_| _ = measure());
            assert!((0..1000).all(|_| !measure()));
            assert!(distance.least() <= truth && truth <= distance.most());
            assert!((distance.estimate() / truth - 1.0).abs() < 0.02);
        }
    }
}
