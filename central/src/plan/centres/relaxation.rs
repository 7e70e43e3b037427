//! A lower bound by Lagrangian relaxation, which assumes nothing about the distances.
//!
//! Put any price on each demand. Centres that meet a radius cost at least the price of all that the
//! demands need, less the profit of every site that would earn more than it costs. If that exceeds
//! the budget, the radius cannot be met. Subgradient ascent looks for such prices.

use super::instance::Instance;
use super::reach::{Bits, Reach, bisect, costly_attempts};

/// The effort for each radius.
const STEPS: usize = 200_000_000;
const ROUNDS: usize = 2_000;
/// The stride is halved after this many rounds without a gain, until it is too short to matter.
const PATIENCE: usize = 30;
const SHORTEST_STRIDE: f64 = 1e-3;
/// The ascent aims this far past the budget, so that it crosses it.
const OVERSHOOT: f64 = 1.05;
/// A proof must survive this much relative error in its sums.
const ROUNDING: f64 = 1e-9;

/// Raises a proven `bound` towards a radius that has been `met`.
pub fn raise(instance: &Instance, bound: f64, met: f64, capacity: Option<usize>) -> f64 {
    bisect(instance, bound, met, costly_attempts(instance), |reach| {
        (!refutes(instance, reach, capacity)).then_some(reach.radius)
    })
}

fn refutes(instance: &Instance, reach: &Reach, capacity: Option<usize>) -> bool {
    let mut lagrangian = Lagrangian {
        instance,
        served: reach.served(),
        capacity,
        prices: vec![0.0; instance.demands()],
        priced: Bits::new(instance.demands()),
        steps: 0,
    };
    let (mut best, mut stride, mut stalled) = (0.0, 2.0, 0);
    for _ in 0..ROUNDS {
        let (least_cost, shortfall) = lagrangian.evaluate();
        if least_cost > instance.budget {
            return true;
        }
        stalled += 1;
        if least_cost > best {
            (best, stalled) = (least_cost, 0);
        } else if stalled == PATIENCE {
            (stride, stalled) = (stride / 2.0, 0);
        }
        let norm: f64 = shortfall.iter().map(|short| short * short).sum();
        if norm == 0.0 || stride < SHORTEST_STRIDE || lagrangian.steps > STEPS {
            break;
        }
        let step = stride * (instance.budget * OVERSHOOT - least_cost) / norm;
        for (demand, (price, short)) in lagrangian.prices.iter_mut().zip(shortfall).enumerate() {
            *price = (*price + step * short).max(0.0);
            lagrangian.priced.set(demand, *price > 0.0);
        }
    }
    false
}

struct Lagrangian<'a> {
    instance: &'a Instance,
    served: &'a [Bits],
    capacity: Option<usize>,
    prices: Vec<f64>,
    /// The demands whose price is above zero.
    priced: Bits,
    steps: usize,
}

impl Lagrangian<'_> {
    /// The cost that the prices prove, and the direction in which to move each of them.
    fn evaluate(&mut self) -> (f64, Vec<f64>) {
        let instance = self.instance;
        let need = instance.need() as f64;
        let mut shortfall = vec![need; self.prices.len()];
        let mut least_cost = need * self.prices.iter().sum::<f64>() * (1.0 - ROUNDING);
        let mut customers = Vec::new();
        for &site in &instance.sites {
            let worth = |demand| instance.worth(site, demand) as f64;
            customers.clear();
            self.steps +=
                self.served[site].each_shared(&self.priced, |demand| customers.push(demand));
            if let Some(capacity) = self.capacity {
                self.keep_dearest(&mut customers, capacity);
            }
            let earned: f64 = customers
                .iter()
                .map(|&demand| self.prices[demand] * worth(demand))
                .sum();
            let profit = earned * (1.0 + ROUNDING) - instance.costs[site];
            if profit <= 0.0 {
                continue;
            }
            least_cost -= profit;
            if self.capacity.is_some() {
                customers
                    .iter()
                    .for_each(|&demand| shortfall[demand] -= 1.0);
            } else {
                self.steps += self.served[site].each(|demand| shortfall[demand] -= worth(demand));
            }
        }
        for (short, &price) in shortfall.iter_mut().zip(&self.prices) {
            if price == 0.0 {
                *short = short.max(0.0);
            }
        }
        (least_cost, shortfall)
    }

    /// Keeps the `capacity` dearest demands of each slot.
    fn keep_dearest(&mut self, customers: &mut Vec<usize>, capacity: usize) {
        let instance = self.instance;
        self.steps += 4 * customers.len();
        let mut kept = Vec::new();
        for slot in customers.chunk_by_mut(|&a, &b| instance.slot_of(a) == instance.slot_of(b)) {
            if slot.len() > capacity {
                slot.select_nth_unstable_by(capacity, |&a, &b| {
                    self.prices[b].total_cmp(&self.prices[a])
                });
            }
            kept.extend(slot.iter().take(capacity));
        }
        *customers = kept;
    }
}
