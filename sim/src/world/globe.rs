//! Distances along the ground, between points that count in metres from the Earth's centre.

use std::f64::consts::FRAC_PI_2;

use super::{Point, World, squared_distance};

/// Wider than the tolerance of a range.
const MARGIN: f64 = 1e-6;

/// The straight line between two places, bent into an arc of the angle between them.
///
/// It is never shorter than that line, so an index of straight lines misses nothing in range.
pub fn ground_distance(a: &Point, b: &Point) -> f64 {
    let direction = |point: &Point| {
        let length = squared_distance(point, &[0.0; 3]).sqrt();
        point.map(|coordinate| coordinate / length)
    };
    let sine = (squared_distance(&direction(a), &direction(b)).sqrt() / 2.0).min(1.0);
    let bend = if sine > 0.0 { sine.asin() / sine } else { 1.0 };
    squared_distance(a, b).sqrt() * bend.max(1.0)
}

impl World {
    /// The same world, whose points lie on the globe and are a [`ground_distance`] apart.
    #[must_use]
    pub fn on_globe(self) -> Self {
        Self {
            is_globe: self.points().is_some(),
            ..self
        }
    }

    /// Whether distances run along the ground, and not straight between the [points](Self::points).
    #[inline]
    pub fn is_globe(&self) -> bool {
        self.is_globe
    }

    /// The points by slot, if distances are the straight lines between them.
    #[inline]
    pub fn euclidean_points(&self) -> Option<&[Point]> {
        self.points().filter(|_| !self.is_globe)
    }

    /// Two things whose straight line is no longer than this are within `range`.
    pub fn straight_range(&self, range: f64) -> f64 {
        let Some(points) = self.points().filter(|_| self.is_globe) else {
            return range;
        };
        // A line of a given length bends most where the ground is nearest to the centre.
        let squares = points
            .iter()
            .map(|point| squared_distance(point, &[0.0; 3]));
        let diameter = 2.0 * squares.fold(f64::MAX, f64::min).sqrt();
        diameter * (range / diameter).min(FRAC_PI_2).sin() * (1.0 - MARGIN)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ground_is_within_a_fifth_of_a_percent_of_the_geodesic() {
        let (equator, pole) = (6_378_137.0, 6_356_752.3);
        for (a, b, geodesic) in [
            ([equator, 0.0, 0.0], [0.0, equator, 0.0], 10_018_754.0),
            ([equator, 0.0, 0.0], [0.0, 0.0, pole], 10_001_966.0),
            ([equator, 0.0, 0.0], [-equator, 0.0, 0.0], 20_003_931.0),
            ([0.0, 0.0, pole], [0.0, 0.0, -pole], 20_003_931.0),
            ([equator, 0.0, 0.0], [equator + 60.0, 0.0, 0.0], 60.0),
        ] {
            assert!((ground_distance(&a, &b) / geodesic - 1.0).abs() < 0.002);
        }
    }
}
