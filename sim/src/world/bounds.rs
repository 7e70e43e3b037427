//! Boxes whose sides are parallel to the axes.

/// The smaller of two numbers. It is faster than [`f64::min`], which also handles NaN.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger of two numbers. It is faster than [`f64::max`], which also handles NaN.
#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
