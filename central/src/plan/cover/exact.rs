//! Branch and bound among the sets of points that one disk can hold.
//!
//! Give each point a price up to its weight. Then k disks add no more than the k dearest sets cost,
//! plus all the weight above the prices. Subgradient steps look for the prices that prove the most.

use super::candidates::{Candidate, candidates};
use super::tree::{Limit, Steps};
use super::{Answer, Goal, Instance, ROUNDING};
use crate::plan::plane::Place;

/// The search recurses once for each disk.
pub const MOST_DISKS: usize = 500;
/// Subgradient steps at the root, and in each branch, which starts from the last prices.
const FIRST_ROUNDS: usize = 400;
const LATER_ROUNDS: usize = 25;

/// Improves the answer and its bound until the goal is met.
pub fn solve(instance: Instance, answer: &mut Answer, goal: Goal) {
    let Instance { tree, size, disks } = instance;
    let Goal { epsilon, limit } = goal;
    let Some(candidates) = candidates(tree, size, limit) else {
        return;
    };
    let left: Vec<f64> = tree.points().iter().map(|point| point.1).collect();
    let mut search = Search {
        steps: tree.steps,
        limit,
        epsilon,
        is_whole: left.iter().all(|weight| weight.fract() == 0.0),
        prices: left.clone(),
        left,
        chosen: Vec::new(),
        answer,
    };
    let all = candidates.iter().map(|candidate| (0.0, candidate));
    if search.extend(all.collect(), disks, 0.0).is_some() {
        answer.bound = answer.bound.min(answer.weight / (1.0 - epsilon));
    }
}

/// A candidate, and the price of its points.
type Offer<'a> = (f64, &'a Candidate);

fn price_of(offers: &[Offer], count: usize) -> f64 {
    offers.iter().take(count).map(|offer| offer.0).sum()
}

struct Search<'a> {
    steps: &'a Steps,
    limit: Limit,
    epsilon: f64,
    /// Whether every weight is a whole number.
    is_whole: bool,
    /// The weight of each point, or zero while it is covered.
    left: Vec<f64>,
    prices: Vec<f64>,
    chosen: Vec<Place>,
    answer: &'a mut Answer,
}

impl Search<'_> {
    /// A branch matters only if it can cover more than this.
    fn enough(&self) -> f64 {
        let enough = self.answer.weight / (1.0 - self.epsilon);
        let below_next = (enough.floor() + 1.0) * (1.0 - 1e-9);
        f64::max(
            enough * (1.0 + ROUNDING),
            if self.is_whole { below_next } else { 0.0 },
        )
    }

    /// Tries every way to add this many disks from the offers. `None` if the limit was reached.
    fn extend(&mut self, mut offers: Vec<Offer>, disks: usize, weight: f64) -> Option<()> {
        if weight > self.answer.weight {
            (self.answer.centres, self.answer.weight) = (self.chosen.clone(), weight);
        }
        self.price_offers(&mut offers, &self.left, 1);
        offers.retain(|offer| offer.0 > 0.0);
        let mut unpriced = 0.0;
        if disks > 1 && !offers.is_empty() {
            unpriced = self.optimize_prices(&mut offers, disks, self.enough() - weight);
        }
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let base = weight + unpriced;
        if self.chosen.is_empty() {
            self.answer.bound = self.answer.bound.min(base + price_of(&offers, disks));
        }
        for (rank, &(price, candidate)) in offers.iter().enumerate() {
            if base + price_of(&offers[rank..], disks) <= self.enough() {
                break;
            }
            if self.steps.reached(self.limit) {
                return None;
            }
            let later = if disks > 1 { &offers[rank + 1..] } else { &[] };
            // An offer must be dear enough to matter beside the dearest others.
            let needed = self.enough() - base - price - price_of(later, disks.saturating_sub(2));
            let later = later.iter().take_while(|offer| offer.0 >= needed);
            let take = |&point: &usize| std::mem::take(&mut self.left[point]);
            let taken: Vec<f64> = candidate.points.iter().map(take).collect();
            self.chosen.push(candidate.centre);
            self.extend(
                later.copied().collect(),
                disks - 1,
                weight + taken.iter().sum::<f64>(),
            )?;
            self.chosen.pop();
            for (&point, weight) in candidate.points.iter().zip(taken) {
                self.left[point] = weight;
            }
        }
        Some(())
    }

    /// Prices the offers, and moves this many of the dearest to the front.
    fn price_offers(&self, offers: &mut [Offer], prices: &[f64], count: usize) {
        for (price, candidate) in offers.iter_mut() {
            self.steps.take(candidate.points.len() + 5);
            *price = candidate.points.iter().map(|&point| prices[point]).sum();
        }
        if count < offers.len() {
            offers.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
    }

    /// Prices the offers for a low bound, aiming at `needed`. Returns the weight above the prices.
    fn optimize_prices(&mut self, offers: &mut [Offer], disks: usize, needed: f64) -> f64 {
        self.price_offers(offers, &self.left, disks);
        let mut least = price_of(offers, disks);
        if least <= needed {
            return 0.0;
        }
        let mut is_offered = vec![false; self.left.len()];
        for &point in offers.iter().flat_map(|offer| &offer.1.points) {
            is_offered[point] = self.left[point] > 0.0;
        }
        let points: Vec<usize> = (0..self.left.len())
            .filter(|&point| is_offered[point])
            .collect();
        let (mut best, mut prices) = (self.left.clone(), vec![0.0; self.left.len()]);
        for &point in &points {
            prices[point] = self.prices[point];
        }
        let unpriced = |prices: &[f64]| {
            points
                .iter()
                .map(|&point| self.left[point] - prices[point])
                .sum::<f64>()
        };
        let rounds = if self.chosen.is_empty() {
            FIRST_ROUNDS
        } else {
            LATER_ROUNDS
        };
        for round in 0..rounds {
            self.steps.take(prices.len());
            self.price_offers(offers, &prices, disks);
            let bound = unpriced(&prices) + price_of(offers, disks);
            if bound < least {
                least = bound;
                best.clone_from(&prices);
            }
            if least <= needed || self.steps.reached(self.limit) {
                break;
            }
            let pace = 1.5 * 0.05f64.powf(round as f64 / rounds as f64);
            let dearest = &offers[..disks.min(offers.len())];
            self.subgradient_step(&mut prices, &points, dearest, pace * (bound - needed));
        }
        self.price_offers(offers, &best, disks);
        for &point in &points {
            self.prices[point] = best[point];
        }
        unpriced(&best)
    }

    /// Raises the price of what the dearest offers miss, and lowers that of what they share.
    fn subgradient_step(
        &self,
        prices: &mut [f64],
        points: &[usize],
        dearest: &[Offer],
        excess: f64,
    ) {
        let mut slopes = vec![1.0; prices.len()];
        for &point in dearest.iter().flat_map(|offer| &offer.1.points) {
            slopes[point] -= 1.0;
        }
        let moved = |point: usize, by: f64| {
            (prices[point] + by * slopes[point]).clamp(0.0, self.left[point])
        };
        let free = points
            .iter()
            .filter(|&&point| moved(point, excess) != prices[point]);
        let stride = excess
            / free
                .map(|&point| slopes[point] * slopes[point])
                .sum::<f64>()
                .max(1.0);
        for &point in points {
            prices[point] = (prices[point] + stride * slopes[point]).clamp(0.0, self.left[point]);
        }
    }
}
