//! Randomness that depends on what it is for, and never on the order of execution.

use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

/// The generator behind every draw: PCG XSL 128/64 (MCG).
pub type Stream = Pcg64Mcg;

/// A point in a tree of random streams, such as (seed, purpose, robot, round).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Key(u64);

impl Key {
    /// The root for one purpose under one seed.
    pub const fn new(seed: u64, purpose: &str) -> Self {
        let mut key = Self(scramble(seed));
        let mut at = 0;
        while at < purpose.len() {
            key = key.with(purpose.as_bytes()[at] as u64);
            at += 1;
        }
        key
    }

    /// The branch with this number.
    #[inline]
    #[must_use]
    pub const fn with(self, part: u64) -> Self {
        Self(scramble(self.0.rotate_left(23) ^ part))
    }

    /// 64 random bits.
    #[inline]
    pub const fn bits(self) -> u64 {
        self.0
    }

    /// One uniform draw from `0.0..1.0`.
    #[inline]
    pub fn unit(self) -> f64 {
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A generator for many draws.
    pub fn stream(self) -> Stream {
        Stream::new(u128::from(self.with(0).0) << 64 | u128::from(self.with(1).0))
    }
}

/// SplitMix64's output function: a bijection, so distinct inputs never tie.
#[inline]
pub(crate) const fn scramble(value: u64) -> u64 {
    let mut z = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn scramble_is_splitmix64() {
        assert_eq!(scramble(0), 0xe220_a839_7b1d_cdaf);
    }

    #[test]
    fn draws_stay_the_same_between_releases() {
        let key = Key::new(1, "test").with(7);
        let mut stream = key.stream();
        assert_eq!(
            (
                key.bits(),
                stream.random::<u64>(),
                stream.random_range(0..1000)
            ),
            (9664300638427536031, 13714852103332988641, 643)
        );
    }
}
