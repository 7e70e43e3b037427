//! Boxes whose sides are parallel to the axes.

use std::array::from_fn;

/// A closed box in `D` dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds<const D: usize = 3> {
    /// Its lowest corner.
    pub low: [f64; D],
    /// Its highest corner.
    pub high: [f64; D],
}

impl<const D: usize> Bounds<D> {
    /// The box that holds nothing.
    pub const EMPTY: Self = Self::new([f64::INFINITY; D], [f64::NEG_INFINITY; D]);

    /// The box between these corners.
    #[inline]
    pub const fn new(low: [f64; D], high: [f64; D]) -> Self {
        Self { low, high }
    }

    /// The box that holds one point.
    #[inline]
    pub fn at(point: [f64; D]) -> Self {
        Self::new(point, point)
    }

    /// The smallest box that holds these points.
    #[inline]
    pub fn around(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        let boxes = points.into_iter().map(Self::at);
        boxes.fold(Self::EMPTY, |all, one| all.union(&one))
    }

    /// The smallest box that holds both.
    #[inline]
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        Self {
            low: from_fn(|axis| lesser(other.low[axis], self.low[axis])),
            high: from_fn(|axis| greater(other.high[axis], self.high[axis])),
        }
    }

    /// Wider by `margin` on every side.
    #[inline]
    #[must_use]
    pub fn grown(&self, margin: f64) -> Self {
        Self {
            low: self.low.map(|low| low - margin),
            high: self.high.map(|high| high + margin),
        }
    }

    /// Its extent along an axis.
    #[inline]
    pub fn width(&self, axis: usize) -> f64 {
        self.high[axis] - self.low[axis]
    }

    /// The axis along which it is widest; of several, the first.
    #[inline]
    pub fn widest_axis(&self) -> usize {
        (1..D).fold(0, |widest, axis| self.wider_of(widest, axis))
    }

    /// Of two equally wide axes, the first.
    #[inline]
    pub(super) fn wider_of(&self, first: usize, second: usize) -> usize {
        if self.width(second) > self.width(first) {
            second
        } else {
            first
        }
    }

    /// The point midway between its corners.
    #[inline]
    pub fn centre(&self) -> [f64; D] {
        from_fn(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    /// The distance between its corners.
    #[inline]
    pub fn diagonal(&self) -> f64 {
        squared_length::<D>(from_fn(|axis| self.width(axis))).sqrt()
    }

    /// The distance from its centre to the farthest corner.
    #[inline]
    pub fn radius(&self) -> f64 {
        self.squared_reach(&self.centre()).sqrt()
    }

    /// Its halves along the widest axis, unless no number lies between the ends of that.
    #[inline]
    pub fn halves(&self) -> Option<[Self; 2]> {
        let axis = self.widest_axis();
        let middle = self.centre()[axis];
        let (mut first, mut second) = (*self, *self);
        (first.high[axis], second.low[axis]) = (middle, middle);
        (self.low[axis] < middle && middle < self.high[axis]).then_some([first, second])
    }

    /// Whether a point is inside or on a side.
    #[inline]
    pub fn contains(&self, point: [f64; D]) -> bool {
        self.meets(&Self::at(point))
    }

    /// Whether the two share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    /// Its point that is nearest to a place.
    #[inline]
    pub fn nearest(&self, place: [f64; D]) -> [f64; D] {
        from_fn(|axis| lesser(greater(place[axis], self.low[axis]), self.high[axis]))
    }

    /// The squared distance from a place to its nearest point.
    #[inline]
    pub fn squared_gap(&self, place: &[f64; D]) -> f64 {
        let nearest = self.nearest(*place);
        squared_length::<D>(from_fn(|axis| nearest[axis] - place[axis]))
    }

    /// The squared distance from a place to its farthest corner.
    #[inline]
    pub fn squared_reach(&self, place: &[f64; D]) -> f64 {
        let far =
            |axis: usize| greater(place[axis] - self.low[axis], self.high[axis] - place[axis]);
        squared_length::<D>(from_fn(far))
    }
}

#[inline]
fn squared_length<const D: usize>(vector: [f64; D]) -> f64 {
    vector.iter().map(|part| part * part).sum()
}

/// Faster than [`f64::min`], which also handles a NaN in `b`.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Faster than [`f64::max`], which also handles a NaN in `b`.
#[inline]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
