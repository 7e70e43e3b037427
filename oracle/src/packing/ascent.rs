//! Finds good prices by a primal-dual iteration. A profitable item raises its share, and an
//! overused resource its price. Every step size is local, so the passes needed do not grow with the
//! swarm.

use std::ops::Range;

use rayon::prelude::*;

use super::teams::Teams;
use super::{Choice, Packing};
use crate::space::GRAIN;

/// The first price, as a part of its scale.
const FIRST_PRICE: f64 = 0.3;
/// The part of its scale by which a price moves: at a start, on resuming, and in the last pass.
const COLD_STEP: f64 = 0.3;
const WARM_STEP: f64 = 0.05;
const LAST_STEP: f64 = 0.003;
const CROWD_MEMORY: f32 = 0.8;

#[derive(Clone)]
pub struct Estimate {
    /// By resource.
    pub prices: Vec<f64>,
    /// How much of each item the relaxed optimum takes, from 0 to 1.
    pub shares: Vec<f64>,
}

/// The items of one task that hold a share: what each uses, and how much of it.
#[derive(Default)]
struct Requests {
    resources: Vec<u32>,
    /// Where each item's resources end, and its share.
    ends: Vec<(usize, f32)>,
    /// Holds every one of the resources.
    span: Range<usize>,
    teams: Teams,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    amount: f32,
    users: f32,
    /// A running mean of `users`. They all answer a change of price, so it divides the step.
    crowd: f32,
}

pub struct Ascent<'a> {
    packing: &'a Packing,
    pub scales: Vec<f64>,
}

impl<'a> Ascent<'a> {
    pub fn new(packing: &'a Packing) -> Self {
        let scales = packing.price_scales();
        Self { packing, scales }
    }

    /// A first estimate, made in so many passes.
    pub fn start(&self, passes: usize) -> Estimate {
        let mut estimate = Estimate {
            prices: self
                .scales
                .iter()
                .map(|scale| FIRST_PRICE * scale)
                .collect(),
            shares: vec![0.0; self.packing.items.len()],
        };
        let choices = vec![Choice::Free; self.packing.items.len()];
        self.run(&mut estimate, &choices, passes, COLD_STEP);
        estimate
    }

    /// Adapts an estimate to new choices or resources.
    pub fn resume(&self, estimate: &mut Estimate, choices: &[Choice], passes: usize) {
        self.run(estimate, choices, passes, WARM_STEP);
    }

    fn run(&self, estimate: &mut Estimate, choices: &[Choice], passes: usize, first_step: f64) {
        let Estimate { prices, shares } = estimate;
        let mut tasks: Vec<Requests> = shares.chunks(GRAIN).map(|_| Requests::default()).collect();
        let mut usage = vec![Usage::default(); prices.len()];
        // Each resource adds its requests in one order, however the resources are divided.
        let part = prices
            .len()
            .div_ceil(rayon::current_num_threads())
            .max(GRAIN);
        for pass in 0..passes {
            let left = 1.0 - pass as f64 / passes as f64;
            let step = LAST_STEP + (first_step - LAST_STEP) * left * left * left;
            if let [only] = &mut tasks[..] {
                self.move_shares(0, shares, choices, prices, step, only);
                self.move_prices(0, prices, &mut usage, &tasks, step);
                continue;
            }
            let items = shares.par_chunks_mut(GRAIN).zip(&mut tasks).enumerate();
            items.for_each(|(at, (shares, requests))| {
                self.move_shares(at * GRAIN, shares, choices, prices, step, requests);
            });
            let resources = prices.par_chunks_mut(part).zip(usage.par_chunks_mut(part));
            resources.enumerate().for_each(|(at, (prices, usage))| {
                self.move_prices(at * part, prices, usage, &tasks, step);
            });
        }
    }

    fn move_prices(
        &self,
        first: usize,
        prices: &mut [f64],
        usage: &mut [Usage],
        tasks: &[Requests],
        step: f64,
    ) {
        tasks
            .iter()
            .for_each(|requests| requests.add_to(first, usage));
        for ((price, usage), scale) in prices.iter_mut().zip(usage).zip(&self.scales[first..]) {
            let memory = if usage.crowd == 0.0 {
                0.0
            } else {
                CROWD_MEMORY
            };
            usage.crowd = memory * usage.crowd + (1.0 - memory) * usage.users.max(1.0);
            let excess = f64::from((usage.amount - 1.0) / usage.crowd);
            *price = (*price + step * scale * excess).max(0.0);
            (usage.amount, usage.users) = (0.0, 0.0);
        }
    }

    fn move_shares(
        &self,
        first: usize,
        shares: &mut [f64],
        choices: &[Choice],
        prices: &[f64],
        step: f64,
        requests: &mut Requests,
    ) {
        let Requests {
            resources,
            ends,
            span,
            teams,
        } = requests;
        resources.clear();
        ends.clear();
        for (share, item) in shares.iter_mut().zip(first..) {
            if choices[item] == Choice::Out {
                *share = 0.0;
                continue;
            }
            let profit = self.packing.profit(item, prices, teams);
            if choices[item] == Choice::In {
                *share = 1.0;
            } else if *share == 0.0 && profit <= 0.0 {
                continue;
            }
            let (before, start) = (*share, resources.len());
            self.packing.list_used(item, prices, teams, resources);
            if choices[item] == Choice::Free {
                let scales = resources[start..]
                    .iter()
                    .map(|&at| self.scales[at as usize]);
                let inertia = (step * scales.sum::<f64>()).max(f64::MIN_POSITIVE);
                *share = (before + profit / inertia).clamp(0.0, 1.0);
            }
            // Prices answer where the share is heading, which damps the oscillation.
            ends.push((resources.len(), (2.0 * *share - before) as f32));
        }
        let least = resources.iter().fold(u32::MAX, |least, &at| least.min(at));
        let most = resources.iter().fold(0, |most, &at| most.max(at));
        *span = least as usize..most as usize + 1;
    }
}

impl Requests {
    /// `usage` is that of some resources, from `first` on.
    fn add_to(&self, first: usize, usage: &mut [Usage]) {
        if self.span.end <= first || self.span.start >= first + usage.len() {
            return;
        }
        let mut start = 0;
        for &(end, share) in &self.ends {
            for &resource in &self.resources[start..end] {
                if let Some(usage) = usage.get_mut((resource as usize).wrapping_sub(first)) {
                    usage.amount += share;
                    usage.users += 1.0;
                }
            }
            start = end;
        }
    }
}
