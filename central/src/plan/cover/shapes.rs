//! Disks and rectangles in the plane.

use std::array::from_fn;

use swarmlet_sim::world::{greater, lesser};

pub type Place = [f64; 2];

#[inline]
pub fn squared_distance(a: Place, b: Place) -> f64 {
    let (x, y) = (a[0] - b[0], a[1] - b[1]);
    x * x + y * y
}

/// The centre of the circle through two distinct places that lies to the left of `from` → `to`.
/// Places too far apart give their midpoint.
pub fn centre_through(from: Place, to: Place, radius: f64) -> Place {
    let (x, y) = (to[0] - from[0], to[1] - from[1]);
    let length = x.hypot(y);
    let height = (radius * radius - length * length / 4.0).max(0.0).sqrt();
    [
        from[0] + (x / 2.0 - y / length * height),
        from[1] + (y / 2.0 + x / length * height),
    ]
}

/// A closed disk, which is empty if its radius is negative.
#[derive(Clone, Copy)]
pub struct Disk {
    centre: Place,
    squared_radius: f64,
}

impl Disk {
    pub fn new(centre: Place, radius: f64) -> Self {
        Self {
            centre,
            squared_radius: radius * radius.abs(),
        }
    }

    #[inline]
    pub fn holds(&self, place: Place) -> bool {
        squared_distance(self.centre, place) <= self.squared_radius
    }

    #[inline]
    pub fn meets(&self, rectangle: &Rectangle) -> bool {
        self.holds(rectangle.nearest(self.centre))
    }

    #[inline]
    pub fn encloses(&self, rectangle: &Rectangle) -> bool {
        rectangle.squared_reach(self.centre) <= self.squared_radius
    }
}

/// A closed rectangle with sides along the axes.
#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub low: Place,
    pub high: Place,
}

impl Rectangle {
    pub fn around(places: impl IntoIterator<Item = Place>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for place in places {
            low = from_fn(|axis| low[axis].min(place[axis]));
            high = from_fn(|axis| high[axis].max(place[axis]));
        }
        Self { low, high }
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self {
            low: self.low.map(|at| at - margin),
            high: self.high.map(|at| at + margin),
        }
    }

    pub fn centre(&self) -> Place {
        from_fn(|axis| self.low[axis].midpoint(self.high[axis]))
    }

    /// The distance from the centre to the farthest corner.
    pub fn spread(&self) -> f64 {
        self.squared_reach(self.centre()).sqrt()
    }

    pub fn longer_axis(&self) -> usize {
        usize::from(self.high[1] - self.low[1] > self.high[0] - self.low[0])
    }

    /// The halves of the longer side, unless no number lies between its ends.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let axis = self.longer_axis();
        let middle = self.centre()[axis];
        let (mut first, mut second) = (*self, *self);
        (first.high[axis], second.low[axis]) = (middle, middle);
        (self.low[axis] < middle && middle < self.high[axis]).then_some([first, second])
    }

    pub fn contains(&self, place: Place) -> bool {
        self.nearest(place) == place
    }

    #[inline]
    pub fn nearest(&self, place: Place) -> Place {
        let clamp = |axis: usize| lesser(greater(place[axis], self.low[axis]), self.high[axis]);
        [clamp(0), clamp(1)]
    }

    #[inline]
    fn squared_reach(&self, place: Place) -> f64 {
        let far =
            |axis: usize| greater(place[axis] - self.low[axis], self.high[axis] - place[axis]);
        squared_distance([far(0), far(1)], [0.0; 2])
    }
}
