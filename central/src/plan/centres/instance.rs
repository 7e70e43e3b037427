//! A request that has been checked, in the terms that the methods share.
//!
//! A *site* is a node that may be a centre, a *client* is one that needs a centre, and a *demand*
//! is one client in one slot.

use std::ops::Range;

use rayon::prelude::*;

use super::checks::{check_shape, check_size};
use super::distances::{Distances, is_symmetric, obeys_triangle_inequality};
use super::{Limit, Request, Service};

/// Slots × nodes³, which is the work of checking the triangle inequality.
const MOST_TRIANGLES: f64 = 2e10;
/// Lets costs of 0.1 and 0.2 fit a budget of 0.3.
const BUDGET_ROUNDING: f64 = 1e-12;

pub struct Instance {
    pub slots: Vec<Distances>,
    pub thresholds: Vec<f64>,
    pub weights: Vec<f64>,
    pub costs: Vec<f64>,
    pub budget: f64,
    /// Every cost is 1, and the budget is a number of centres.
    pub counts_centres: bool,
    pub has_suppliers: bool,
    pub service: Service,
    /// Cheapest first.
    pub sites: Vec<usize>,
    /// Heaviest first.
    pub clients: Vec<usize>,
}

/// Centres within the budget.
pub struct Solution {
    pub centres: Vec<usize>,
    pub radius: f64,
    /// Each demand's centre, where capacities keep it from being the nearest.
    pub assigned: Option<Vec<usize>>,
}

impl Instance {
    pub fn new(request: Request) -> Result<Self, String> {
        check_shape(&request)?;
        check_size(&request)?;
        let nodes = request.nodes;
        let counts_centres = matches!(request.limit, Limit::Count(_));
        let (budget, costs) = match request.limit {
            Limit::Count(count) => (count.min(nodes) as f64, vec![1.0; nodes]),
            Limit::Budget(budget, costs) => (budget * (1.0 + BUDGET_ROUNDING), costs),
        };
        let has_suppliers = request.suppliers.is_some();
        let mut weights = request.weights.unwrap_or_else(|| vec![1.0; nodes]);
        for &supplier in request.suppliers.iter().flatten() {
            weights[supplier] = 0.0;
        }
        let mut sites = request.suppliers.unwrap_or_else(|| (0..nodes).collect());
        sites.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]).then(a.cmp(&b)));
        sites.dedup();
        let mut clients: Vec<_> = (0..nodes).filter(|&node| weights[node] > 0.0).collect();
        clients.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
        if clients.is_empty() {
            return Err("no node needs a centre: each is a supplier or has weight 0".into());
        }
        let slots = request.slots;
        let instance = Self {
            thresholds: request.thresholds.unwrap_or_else(|| vec![1.0; slots.len()]),
            slots: slots
                .into_iter()
                .map(|slot| Distances::new(slot, nodes))
                .collect(),
            service: request.service,
            weights,
            costs,
            budget,
            counts_centres,
            has_suppliers,
            sites,
            clients,
        };
        instance.check_variant().map(|()| instance)
    }

    fn check_variant(&self) -> Result<(), String> {
        if !self.exempts_centres() {
            return Ok(());
        }
        let unsupported = if self.has_suppliers {
            "suppliers"
        } else if self.weights.iter().any(|&weight| weight != self.weights[0]) {
            "weights"
        } else if !self.given_tables().all(is_symmetric) {
            "asymmetric distances"
        } else {
            return Ok(());
        };
        Err(format!(
            "no method covers the α-neighbour problem with {unsupported}, though one covers α-fold cover"
        ))
    }

    fn given_tables(&self) -> impl Iterator<Item = &[Vec<f64>]> {
        self.slots.iter().filter_map(Distances::given_table)
    }

    /// Whether the distances meet the conditions of every factor, or why not.
    pub fn check_metric(&self) -> Result<(), &'static str> {
        let triangles = self.given_tables().count() as f64 * (self.nodes() as f64).powi(3);
        if !self.given_tables().all(is_symmetric) {
            Err("the distances are asymmetric")
        } else if self
            .slots
            .iter()
            .any(|slot| matches!(slot, Distances::Globe(_)))
        {
            Err("distances along the ground can break the triangle inequality slightly")
        } else if triangles > MOST_TRIANGLES {
            Err("the tables are too large to check the triangle inequality")
        } else if !self.given_tables().all(obeys_triangle_inequality) {
            Err("the distances break the triangle inequality")
        } else {
            Ok(())
        }
    }

    pub fn nodes(&self) -> usize {
        self.costs.len()
    }

    pub fn demands(&self) -> usize {
        self.slots.len() * self.clients.len()
    }

    pub fn demands_in(&self, slot: usize) -> Range<usize> {
        slot * self.clients.len()..(slot + 1) * self.clients.len()
    }

    pub fn slot_of(&self, demand: usize) -> usize {
        demand / self.clients.len()
    }

    pub fn client_of(&self, demand: usize) -> usize {
        self.clients[demand % self.clients.len()]
    }

    /// How many centres a demand needs: the paper's α.
    pub fn need(&self) -> usize {
        match self.service {
            Service::Fold(alpha) | Service::Neighbours(alpha) => alpha,
            Service::Capacity(_) => 1,
        }
    }

    pub fn exempts_centres(&self) -> bool {
        matches!(self.service, Service::Neighbours(_))
    }

    /// How much of a demand's need is met by a centre within reach.
    #[inline]
    pub fn worth(&self, site: usize, demand: usize) -> usize {
        match self.service {
            Service::Neighbours(alpha) if self.client_of(demand) == site => alpha,
            _ => 1,
        }
    }

    /// A demand's weighted distance from any site, in units of its slot's threshold.
    pub fn lengths(&self, demand: usize) -> impl Fn(usize) -> f64 {
        let (slot, client) = (self.slot_of(demand), self.client_of(demand));
        let (weight, threshold) = (self.weights[client], self.thresholds[slot]);
        let distances = &self.slots[slot];
        move |site| weight * distances.between(site, client) / threshold
    }

    pub fn affords(&self, centres: &[usize]) -> bool {
        centres.iter().map(|&site| self.costs[site]).sum::<f64>() <= self.budget
    }

    /// The paper's traffic-load factor, over the distances from sites to clients.
    pub fn beta(&self) -> f64 {
        let ratio = |site, client| {
            let slots = self.slots.iter().zip(&self.thresholds);
            let lengths = slots.map(|(slot, threshold)| slot.between(site, client) / threshold);
            let (least, most) = lengths.fold((f64::INFINITY, 0.0), |(least, most), length| {
                (length.min(least), length.max(most))
            });
            if least == most { 1.0 } else { most / least }
        };
        let worst = |&client| {
            self.sites
                .iter()
                .map(|&site| ratio(site, client))
                .fold(1.0, f64::max)
        };
        self.clients.par_iter().map(worst).reduce(|| 1.0, f64::max)
    }

    /// Measures centres without regard to capacity.
    pub fn solution(&self, centres: Vec<usize>) -> Solution {
        let radius_of = |demand| {
            if self.exempts_centres() && centres.contains(&self.client_of(demand)) {
                return 0.0;
            }
            let mut lengths: Vec<_> = centres.iter().copied().map(self.lengths(demand)).collect();
            if lengths.len() < self.need() {
                return f64::INFINITY;
            }
            *lengths
                .select_nth_unstable_by(self.need() - 1, f64::total_cmp)
                .1
        };
        Solution {
            radius: (0..self.demands()).map(radius_of).fold(0.0, f64::max),
            centres,
            assigned: None,
        }
    }

    /// Brings a count of centres up to the limit, each new one near the demand that is worst off.
    pub fn filled(&self, mut centres: Vec<usize>) -> Vec<usize> {
        let mut closed: Vec<_> = self.sites.clone();
        closed.retain(|site| !centres.contains(site));
        let mut nearest = vec![f64::INFINITY; self.demands()];
        let mut counted = 0;
        while self.counts_centres && (centres.len() as f64) < self.budget && !closed.is_empty() {
            for (demand, nearest) in nearest.iter_mut().enumerate() {
                let lengths = centres[counted..].iter().copied().map(self.lengths(demand));
                *nearest = lengths.fold(*nearest, f64::min);
            }
            counted = centres.len();
            let worst = (0..nearest.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
            let length = self.lengths(worst.unwrap_or(0));
            let best =
                (0..closed.len()).min_by(|&a, &b| length(closed[a]).total_cmp(&length(closed[b])));
            centres.push(closed.swap_remove(best.unwrap_or(0)));
        }
        centres
    }
}
