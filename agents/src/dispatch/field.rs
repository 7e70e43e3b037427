//! The area in which treasures appear, which robots are configured with.

use serde::{Deserialize, Serialize};

use crate::Point;

/// The box in which robots look for treasures.
#[derive(Clone, Debug)]
pub struct Field {
    low: Point,
    high: Point,
    /// Directions all around, within the axes along which it has any extent.
    pub(super) rays: Vec<Point>,
    pub(super) dimensions: i32,
}

/// A place in half the bytes. It counts from the field's corner, which keeps it precise.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Spot([f32; 3]);

impl Field {
    /// The box between two opposite corners.
    pub fn new([a, b]: [Point; 2]) -> Self {
        let corner = |pick: fn(f64, f64) -> f64| [0, 1, 2].map(|axis| pick(a[axis], b[axis]));
        let dimensions = (0..3).filter(|&axis| a[axis] != b[axis]).count() as i32;
        let steps = |axis: usize| {
            let most = i32::from(a[axis] != b[axis]) * if dimensions == 2 { 2 } else { 1 };
            -most..=most
        };
        let grid =
            steps(0).flat_map(|x| steps(1).flat_map(move |y| steps(2).map(move |z| [x, y, z])));
        let distinct = grid.filter(|ray| ray.iter().any(|part| part.abs() == 1));
        let unit = |ray: [i32; 3]| {
            let length = f64::from(ray.iter().map(|part| part * part).sum::<i32>()).sqrt();
            ray.map(|part| f64::from(part) / length)
        };
        Self {
            low: corner(f64::min),
            high: corner(f64::max),
            rays: distinct.map(unit).collect(),
            dimensions,
        }
    }

    pub(super) fn pack(&self, place: &Point) -> Spot {
        Spot([0, 1, 2].map(|axis| (place[axis] - self.low[axis]) as f32))
    }

    pub(super) fn unpack(&self, spot: Spot) -> Point {
        [0, 1, 2].map(|axis| self.low[axis] + f64::from(spot.0[axis]))
    }

    pub(super) fn diagonal(&self) -> f64 {
        super::distance(&self.low, &self.high)
    }

    pub(super) fn nearest_to(&self, place: &Point) -> Point {
        [0, 1, 2].map(|axis| place[axis].clamp(self.low[axis], self.high[axis]))
    }

    /// How far a ray goes from a place in the field to a wall.
    pub(super) fn room(&self, from: &Point, ray: &Point) -> f64 {
        let to_wall = |axis: usize| {
            let wall = if ray[axis] > 0.0 { self.high } else { self.low };
            (wall[axis] - from[axis]) / ray[axis]
        };
        (0..3)
            .filter(|&axis| ray[axis] != 0.0)
            .map(to_wall)
            .fold(f64::INFINITY, f64::min)
    }

    /// The place at these shares of each side. Ways between even draws crowd the middle, so the
    /// walls and corners get more than their share.
    pub(super) fn place_at(&self, shares: Point) -> Point {
        let along = |axis: usize| {
            self.low[axis] + (self.high[axis] - self.low[axis]) * (1.3 * shares[axis] - 0.15)
        };
        self.nearest_to(&[0, 1, 2].map(along))
    }
}
