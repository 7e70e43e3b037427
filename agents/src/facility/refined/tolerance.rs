//! How far away a closed robot can let its nearest facility be.
//!
//! If that facility is D away, a robot at distance x has none nearer than D − x, and would save
//! D − 2x if this robot opened. The tolerance is the D at which those savings pay the cost. It is
//! twice the Mettu-Plaxton radius for half the cost, and at most the cost divided by the demand.

use crate::Senses;

/// How much smaller than the largest possible ball the first look is.
const FIRST_LOOK: f64 = 1.0 / 64.0;

pub(super) fn measure(senses: &Senses<'_>) -> f64 {
    let me = senses.me();
    let mut radius = FIRST_LOOK * me.cost / me.demand / 2.0;
    loop {
        let mut near = senses.within(radius);
        near.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let (mut demand, mut debt) = (me.demand, me.cost);
        for other in near {
            if 2.0 * other.distance >= debt / demand {
                break;
            }
            demand += other.profile.demand;
            debt += 2.0 * other.distance * other.profile.demand;
        }
        // More robots can only lower it.
        let at_most = debt / demand;
        if at_most <= 2.0 * radius || radius == 0.0 {
            return at_most;
        }
        radius = (4.0 * radius).min(at_most / 2.0);
    }
}

/// Whether the tolerance of a robot with this cost is at least `length`, given the distance and the
/// demand of everyone near it, itself included.
pub(super) fn is_at_least(length: f64, cost: f64, near: impl Iterator<Item = (f64, f64)>) -> bool {
    let savings = near.map(|(distance, demand)| demand * (length - 2.0 * distance).max(0.0));
    savings.sum::<f64>() <= cost
}
