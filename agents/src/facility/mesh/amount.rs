//! Costs and demands in half the bytes.

use serde::{Deserialize, Serialize};

/// The upper half of an `f64`: six digits at any scale of units, which an `f32` does not cover.
/// Amounts that are not negative are ordered by their value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Amount(u32);

impl Amount {
    #[inline]
    pub fn new(value: f64) -> Self {
        Self((value.to_bits() >> 32) as u32)
    }

    #[inline]
    pub fn get(self) -> f64 {
        f64::from_bits(u64::from(self.0) << 32)
    }
}
