//! What a set of prices proves. Nothing here depends on how they were found.
//!
//! A solution uses each resource at most once. So it is worth at most all the prices, plus the
//! profit that each of its items makes after paying them.

use super::teams::Teams;
use super::{Choice, Packing};

pub struct Certificate {
    /// No solution that keeps the choices is worth more.
    pub bound: f64,
    /// By item; 0 for one that is out.
    pub profits: Vec<f64>,
}

pub fn certify(packing: &Packing, choices: &[Choice], prices: &[f64]) -> Certificate {
    let proper = |&price: &f64| {
        if price.is_finite() {
            price.max(0.0)
        } else {
            0.0
        }
    };
    let prices: Vec<f64> = prices.iter().map(proper).collect();
    let mut bound: f64 = prices.iter().sum();
    let mut magnitude = bound;
    let mut profits = vec![0.0; choices.len()];
    let mut teams = Teams::default();
    for (item, &choice) in choices.iter().enumerate() {
        if choice == Choice::Out {
            continue;
        }
        let profit = packing.profit(item, &prices, &mut teams);
        let worth = packing.items[item].worth().abs();
        profits[item] = profit;
        bound += if choice == Choice::In {
            profit
        } else {
            profit.max(0.0)
        };
        // Rounding cannot turn a clear loss into a profit.
        if profit.is_finite() && (choice == Choice::In || profit > -1e-6 * worth) {
            magnitude += profit.abs() + 2.0 * worth;
        }
    }
    bound += rounding_margin(choices.len() + prices.len(), magnitude);
    Certificate { bound, profits }
}

/// More than the error in a sum of so many terms, whose sizes add up to `magnitude`.
pub fn rounding_margin(terms: usize, magnitude: f64) -> f64 {
    (terms + 8) as f64 * f64::EPSILON * magnitude
}
