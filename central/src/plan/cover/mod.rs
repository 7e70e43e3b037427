//! Disks over the most weight, or one disk over the least.
//!
//! The problems are those of de Berg, Cabello and Har-Peled, "Covering Many or Few Points with Unit
//! Disks". Each answer is proven by a bound that the search computes for it.

mod candidates;
mod exact;
mod greedy;
mod joint;
mod least;
mod queue;
mod recount;
mod single;
mod stages;
#[cfg(test)]
mod tests;
mod tree;

use swarmlet_sim::range_limit;
use swarmlet_sim::world::Ball;

use super::Refusal;
use super::plane::{Place, Rectangle};
use single::Size;
use tree::{Limit, Steps, Tree};

/// Sums of weights that differ by less than this fraction count as equal.
const ROUNDING: f64 = 1e-12;
/// Lengths and weights are at most this, so that their squares and sums stay finite.
const LARGEST: f64 = 1e100;

/// How near the optimum an answer must be proven to be.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The optimum where that is quick, and otherwise as [`Approx`](Self::Approx).
    #[default]
    Auto,
    /// The optimum, or a refusal.
    Exact,
    /// Within ε of the optimum.
    Approx,
}

/// The size of the disks, and how hard to search.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The radius of the disks, which are closed.
    pub radius: f64,
    /// How near the optimum to come.
    pub method: Method,
    /// The gap to prove, above 0 and below 1.
    pub epsilon: f64,
    /// About the most steps to take. Looking at one point is a step.
    pub steps: u64,
}

impl Options {
    /// The default for [`epsilon`](Self::epsilon).
    pub const EPSILON: f64 = 0.05;
    /// The default for [`steps`](Self::steps).
    pub const STEPS: u64 = 4_000_000_000;

    /// The defaults, for disks of this radius.
    pub fn new(radius: f64) -> Self {
        Self {
            radius,
            method: Method::Auto,
            epsilon: Self::EPSILON,
            steps: Self::STEPS,
        }
    }

    fn check(&self, points: &[Place], weights: &[f64]) -> Result<(), Refusal> {
        let Self {
            radius, epsilon, ..
        } = *self;
        let reason = if !(1.0 / LARGEST..=LARGEST).contains(&radius) {
            format!("the radius must be a positive number, from 1e-100 to 1e100, not {radius:?}")
        } else if !(epsilon > 0.0 && epsilon < 1.0) {
            format!("epsilon must be above 0 and below 1, not {epsilon:?}")
        } else if points.is_empty() || points.len() != weights.len() {
            "there must be at least one point, and one weight for each".to_owned()
        } else if let Some(at) = points.as_flattened().iter().find(|at| !is_coordinate(at)) {
            format!("coordinates must be from -1e100 to 1e100, not {at:?}")
        } else if let Some(weight) = weights
            .iter()
            .find(|weight| !(0.0..=LARGEST).contains(*weight))
        {
            format!("weights must be from 0 to 1e100, not {weight:?}")
        } else {
            return Ok(());
        };
        Err(Refusal::Unsuitable(reason))
    }
}

fn is_coordinate(at: &f64) -> bool {
    at.abs() <= LARGEST
}

/// Where the disks go, and what is proven of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cover {
    /// The centres. There are fewer than were asked for if fewer cover all the weight.
    pub sites: Vec<[f64; 2]>,
    /// For each point, whether a disk holds it.
    pub covered: Vec<bool>,
    /// The weight covered, counted again from the sites and the input.
    pub weight: f64,
    /// No sites do better than this. It equals the weight if that is proven to be the optimum.
    pub bound: f64,
    /// Whether the bound proves the weight to be within ε of the optimum.
    pub within_epsilon: bool,
}

impl Cover {
    fn counted(points: &[Place], weights: &[f64], sites: Vec<Place>, radius: f64) -> Self {
        let covered = recount::covered(points, &sites, radius);
        let held = weights
            .iter()
            .zip(&covered)
            .filter(|(_, covered)| **covered);
        let weight = held.fold(0.0, |sum, (weight, _)| sum + weight);
        Self {
            sites,
            covered,
            weight,
            bound: weight,
            within_epsilon: true,
        }
    }

    /// Takes the bound, unless it is the weight added up in another order.
    fn bounded(mut self, bound: f64, options: &Options) -> Result<Self, Refusal> {
        const SUMMING: f64 = 1e-10;
        let gap = (bound - self.weight).abs();
        if gap > SUMMING * bound {
            self.bound = bound;
            self.within_epsilon = gap <= (options.epsilon + SUMMING) * bound;
        }
        if options.method == Method::Exact && self.bound != self.weight {
            return Err(TOO_SLOW);
        }
        Ok(self)
    }
}

const TOO_SLOW: Refusal = Refusal::TooSlow {
    method: "exact",
    instead: "approx",
};

/// The points to cover, and the disks to cover them with.
#[derive(Clone, Copy)]
struct Instance<'a> {
    tree: &'a Tree<'a>,
    size: Size,
    disks: usize,
}

/// A search ends when it has proven this gap, or at the limit.
#[derive(Clone, Copy)]
struct Goal {
    epsilon: f64,
    limit: Limit,
}

/// The best centres so far, their weight, and a bound on the optimum.
struct Answer {
    centres: Vec<Place>,
    weight: f64,
    bound: f64,
}

impl Answer {
    fn is_within(&self, epsilon: f64) -> bool {
        self.weight * (1.0 + ROUNDING) >= (1.0 - epsilon) * self.bound
    }
}

/// Places at most this many disks over the most weight.
///
/// # Errors
/// If the input is out of range, or the exact method is asked for and would take too long.
pub fn most(
    points: &[[f64; 2]],
    weights: &[f64],
    disks: usize,
    options: &Options,
) -> Result<Cover, Refusal> {
    options.check(points, weights)?;
    if disks == 0 {
        return Err(Refusal::Unsuitable(
            "there must be at least one disk".to_owned(),
        ));
    }
    // Counting from nearby keeps the digits of points far from zero.
    let origin = Rectangle::around(points.iter().copied()).nearest([0.0; 2]);
    let shifted = points.iter().map(|[x, y]| [x - origin[0], y - origin[1]]);
    let steps = Steps::default();
    let tree = Tree::new(shifted.zip(weights.iter().copied()), &steps);
    if tree.total() == 0.0 {
        return Ok(Cover::counted(
            points,
            weights,
            vec![points[0]],
            options.radius,
        ));
    }
    let size = size_for(&tree, options.radius)?;
    let instance = Instance {
        tree: &tree,
        size,
        disks,
    };
    let answer = stages::search(instance, options)?;
    let settled = answer
        .centres
        .iter()
        .map(|&centre| settle(&tree, size, centre));
    let sites = settled
        .map(|[x, y]| [x + origin[0], y + origin[1]])
        .collect();
    let cover = Cover::counted(points, weights, sites, options.radius);
    let is_whole = weights.iter().all(|weight| weight.fract() == 0.0);
    let bound = if is_whole {
        (answer.bound * (1.0 + ROUNDING)).floor()
    } else {
        answer.bound
    };
    let bound = bound.max(cover.weight);
    cover.bounded(bound, options)
}

/// The margin is half of what [`range_limit`] allows, unless the coordinates are coarser than that.
fn size_for(tree: &Tree, radius: f64) -> Result<Size, Refusal> {
    let Rectangle { low, high } = tree.bounds();
    let extent = low
        .iter()
        .chain(&high)
        .fold(0.0, |most, at| at.abs().max(most));
    let margin = f64::max(
        (range_limit(radius) - radius) / 2.0,
        8.0 * f64::EPSILON * extent,
    );
    if margin > radius / 10.0 {
        let reason =
            format!("a radius of {radius:?} is lost in rounding among points that span {extent:?}");
        return Err(Refusal::Unsuitable(reason));
    }
    Ok(Size { radius, margin })
}

/// Centres a disk on the points that it holds, which leaves the most room for rounding its site.
fn settle(tree: &Tree, size: Size, centre: Place) -> Place {
    let held = tree
        .within(size.at(centre))
        .into_iter()
        .map(|point| tree.points()[point].0);
    let held: Vec<_> = held.map(|[x, y]| [x, y, 0.0]).collect();
    let middle = Ball::around(&held)
        .map(|ball| ball.centre())
        .map(|[x, y, _]| [x, y]);
    let holds_all = |&middle: &Place| held.iter().all(|&[x, y, _]| size.at(middle).holds([x, y]));
    middle.filter(holds_all).unwrap_or(centre)
}

/// Places one disk over the least weight, with its centre in the rectangle between two corners.
///
/// # Errors
/// If the input is out of range, or the exact method is asked for and does not finish.
pub fn least(
    points: &[[f64; 2]],
    weights: &[f64],
    region: [[f64; 2]; 2],
    options: &Options,
) -> Result<Cover, Refusal> {
    options.check(points, weights)?;
    if let Some(at) = region.as_flattened().iter().find(|at| !is_coordinate(at)) {
        let reason = format!("the region's corners must be from -1e100 to 1e100, not {at:?}");
        return Err(Refusal::Unsuitable(reason));
    }
    let steps = Steps::default();
    let tree = Tree::new(points.iter().copied().zip(weights.iter().copied()), &steps);
    let (region, radius) = (Rectangle::around(region), range_limit(options.radius));
    let search = |region, start, epsilon, parts: u64| {
        let limit = steps.after(options.steps / parts);
        least::lightest(&tree, radius, region, start, Goal { epsilon, limit })
    };
    let (mut site, mut bound) = match options.method {
        Method::Exact => search(region, region.centre(), 0.0, 1),
        Method::Auto => search(region, region.centre(), 0.0, 8),
        Method::Approx => search(region, region.centre(), options.epsilon, 1),
    };
    if options.method == Method::Auto && site.weight > bound * (1.0 + options.epsilon) {
        let (better, other_bound) = search(region, site.centre, options.epsilon, 1);
        (site, bound) = (better, bound.max(other_bound));
    }
    // Local search.
    let window = Rectangle::around([site.centre]).grown(radius / 4.0);
    let window = Rectangle::around([window.low, window.high].map(|end| region.nearest(end)));
    let (site, _) = search(window, site.centre, 0.0, 8);
    Cover::counted(points, weights, vec![site.centre], options.radius).bounded(bound, options)
}
