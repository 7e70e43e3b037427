//! Randomness that depends on what it is for, and never on the order of execution.

use rand_pcg::Pcg64Mcg;
use serde::{Deserialize, Serialize};

use crate::Id;

/// The generator behind every draw: PCG XSL 128/64 (MCG). Draw from it with `rand` 0.9's `Rng`.
pub type Stream = Pcg64Mcg;

/// A point in a tree of random streams, such as (seed, purpose, robot, round).
///
/// Equal keys give equal draws, on every machine and in every release. So robots that derive the
/// same key agree on a draw without a message. For draws of its own, a robot has
/// [`Activation::random`](crate::Activation::random).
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

/// A number that puts ids in an order which looks random, and on which all robots agree.
///
/// No two ids get the same number, and it does not depend on the seed. Break ties by this and not by
/// the id: ids that are sorted in space make long chains of robots that wait for each other.
#[inline]
pub const fn tie_break(id: Id) -> u64 {
    scramble(id.number() as u64)
}

/// Like [`tie_break`], but each `chooser` has an order of its own, so that robots which are alike
/// do not all choose the same.
#[inline]
pub const fn tie_break_for(chooser: Id, id: Id) -> u64 {
    scramble((chooser.number() as u64) << 32 | id.number() as u64)
}

/// SplitMix64's output function: a bijection, so distinct inputs never tie.
#[inline]
const fn scramble(value: u64) -> u64 {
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
    fn ties_break_the_same_way_between_releases() {
        assert_eq!(tie_break(Id::new(7)), scramble(7));
        assert_eq!(
            tie_break_for(Id::new(2), Id::new(7)),
            scramble(0x2_0000_0007)
        );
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
