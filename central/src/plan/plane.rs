//! Places, disks and boxes in the plane.

use swarmlet_sim::world::Bounds;

pub type Place = [f64; 2];
pub type Rectangle = Bounds<2>;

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
        rectangle.squared_gap(&self.centre) <= self.squared_radius
    }

    #[inline]
    pub fn encloses(&self, rectangle: &Rectangle) -> bool {
        rectangle.squared_reach(&self.centre) <= self.squared_radius
    }
}
