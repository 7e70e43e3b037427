//! The smallest enclosing ball, with a certificate.

use std::array::from_fn;

use super::{Point, squared_distance};

/// Each pivot grows the ball, and a dozen are usual. The limit only ends a cycle of rounding errors.
const MOST_PIVOTS: usize = 200;

/// A ball, held as points on its surface with weights that sum to 1.
///
/// Whatever the weights, no ball around the points has a radius below their standard deviation:
/// the mean is the place of least mean squared distance. So [`radius`](Self::radius) is a lower
/// bound even if the search for the weights goes wrong.
#[derive(Clone, Debug)]
pub struct Ball {
    support: Vec<(f64, Point)>,
}

impl Ball {
    /// The smallest ball around these points, if there are any.
    pub fn around(points: &[Point]) -> Option<Self> {
        let mut ball = Self {
            support: vec![(1.0, *points.first()?)],
        };
        for _ in 0..MOST_PIVOTS {
            let (outlier, distance) = ball.farthest(points);
            if distance <= ball.radius() * (1.0 + 1e-12) {
                break;
            }
            ball = ball.grown_to(outlier);
        }
        Some(ball)
    }

    /// The weighted mean of the points.
    pub fn centre(&self) -> Point {
        let (origin, mean) = (self.support[0].1, self.mean());
        from_fn(|axis| origin[axis] + mean[axis])
    }

    /// Their standard deviation, which no ball around them undercuts.
    pub fn radius(&self) -> f64 {
        let mean = self.mean();
        let spread =
            |(weight, point): &(f64, Point)| weight * squared_distance(&self.offset(point), &mean);
        self.support.iter().map(spread).sum::<f64>().sqrt()
    }

    /// Whether the radius is also enough for these points, which makes it the optimum.
    pub fn encloses(&self, points: &[Point]) -> bool {
        self.farthest(points).1 <= self.radius() * (1.0 + 1e-9)
    }

    /// Counting from a point of the ball keeps the digits of a small swarm far from the origin.
    fn offset(&self, point: &Point) -> Point {
        from_fn(|axis| point[axis] - self.support[0].1[axis])
    }

    fn mean(&self) -> Point {
        let share = |axis: usize, (weight, point): &(f64, Point)| weight * self.offset(point)[axis];
        from_fn(|axis| self.support.iter().map(|part| share(axis, part)).sum())
    }

    fn farthest(&self, points: &[Point]) -> (Point, f64) {
        let mean = self.mean();
        let mut farthest = (self.support[0].1, 0.0);
        for point in points {
            let squared = squared_distance(&self.offset(point), &mean);
            if squared > farthest.1 {
                farthest = (*point, squared);
            }
        }
        (farthest.0, farthest.1.sqrt())
    }

    /// The smallest ball around the support and a point outside, which must lie on its surface.
    fn grown_to(&self, outlier: Point) -> Self {
        let old: Vec<Point> = self.support.iter().map(|part| part.1).collect();
        let subsets = (0..1_u32 << old.len()).filter(|bits| bits.count_ones() <= 3);
        let balls = subsets.filter_map(|bits| {
            let chosen = (0..old.len()).filter(|place| bits >> place & 1 == 1);
            Self::through(outlier, &chosen.map(|place| old[place]).collect::<Vec<_>>())
        });
        let shortfall = |ball: &Self| ball.farthest(&old).1 - ball.radius();
        balls
            .min_by(|a, b| shortfall(a).total_cmp(&shortfall(b)))
            .expect("the empty subset gives a ball")
    }

    /// The ball with these points on its surface, if its centre lies in their convex hull.
    /// Points that coincide or are collinear give no finite weights, and so no ball.
    fn through(first: Point, others: &[Point]) -> Option<Self> {
        let arms: Vec<Point> = others
            .iter()
            .map(|point| from_fn(|axis| point[axis] - first[axis]))
            .collect();
        let dot = |a: &Point, b: &Point| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        // The centre projects onto the middle of each arm.
        let equation = |arm| {
            let products = arms.iter().map(|other| dot(arm, other));
            products.chain([dot(arm, arm) / 2.0]).collect()
        };
        let weights = solve(arms.iter().map(equation).collect());
        let mut support = vec![(1.0 - weights.iter().sum::<f64>(), first)];
        support.extend(weights.into_iter().zip(others.iter().copied()));
        let convex = support.iter().all(|part| (0.0..=1.0).contains(&part.0));
        convex.then_some(Self { support })
    }
}

/// Gauss–Jordan elimination. Each row ends with its right-hand side; a Gram matrix needs no pivoting.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for step in 0..size {
        let pivot: Vec<f64> = rows[step].iter().map(|x| x / rows[step][step]).collect();
        for row in &mut rows {
            let factor = row[step];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, unit)| *x -= factor * unit);
        }
        rows[step] = pivot;
    }
    rows.iter().map(|row| row[size]).collect()
}
