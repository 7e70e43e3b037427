//! Real solutions of a packing, which tell the search when a bound is the optimum.

use super::ascent::Estimate;
use super::teams::{Teams, complement};
use super::{Item, Link, Packing};

/// The worth of a greedy solution that takes the items with the greatest shares first.
pub fn round(packing: &Packing, estimate: &Estimate, scales: &[f64]) -> f64 {
    let mut order: Vec<usize> = (0..packing.items.len()).collect();
    order.sort_by(|&a, &b| estimate.shares[b].total_cmp(&estimate.shares[a]));
    // Among free robots, a team should still hire no more than it needs.
    let prices = estimate.prices.iter().zip(scales);
    let prices = prices.map(|(price, scale)| price + 1e-3 * scale).collect();
    take_in_order(packing, &order, prices)
}

/// The worth of taking each item that still fits or gains. Teams are the cheapest at these prices.
pub fn take_in_order(packing: &Packing, order: &[usize], mut prices: Vec<f64>) -> f64 {
    let mut earned = vec![0.0; packing.resources];
    let (mut teams, mut used, mut total) = (Teams::default(), Vec::new(), 0.0);
    for &item in order {
        if let Item::Facility { .. } = packing.items[item] {
            let gain = packing.profit(item, &earned, &mut teams);
            if gain > 0.0 {
                total += gain;
                for link in &packing.links[item] {
                    earned[link.resource()] = earned[link.resource()].max(link.amount);
                }
            }
        } else if packing.profit(item, &prices, &mut teams).is_finite() {
            packing.list_used(item, &prices, &teams, &mut used);
            if !used.is_empty() || packing.links[item].is_empty() {
                total += packing.items[item].worth();
            }
            used.drain(..)
                .for_each(|at| prices[at as usize] = f64::INFINITY);
        }
    }
    total
}

/// The worth of some solution that is no worse than choosing exactly these items, if they can all
/// be chosen. `None` if finding out takes more than `steps`.
pub fn settle(packing: &Packing, chosen: &[usize], steps: &mut usize) -> Option<f64> {
    let greedy = take_in_order(packing, chosen, vec![0.0; packing.resources]);
    let needs_team = |&item: &usize| matches!(packing.items[item], Item::Load { .. } | Item::Pair);
    if !chosen.iter().any(needs_team) || greedy == chosen.len() as f64 {
        return Some(greedy);
    }
    // The recursion is as deep as there are robots.
    if packing.resources > 1000 {
        return None;
    }
    let mut order = chosen.to_vec();
    order.sort_by_key(|&item| packing.links[item].len());
    let mut search = TeamSearch {
        packing,
        hired: vec![false; packing.resources],
        steps,
    };
    Some(if search.assign(&order)? {
        chosen.len() as f64
    } else {
        greedy
    })
}

/// Tries every way of giving each treasure a team.
struct TeamSearch<'a> {
    packing: &'a Packing,
    hired: Vec<bool>,
    steps: &'a mut usize,
}

impl TeamSearch<'_> {
    fn assign(&mut self, treasures: &[usize]) -> Option<bool> {
        match treasures.split_first() {
            Some((&first, rest)) => self.hire(
                self.packing.items[first],
                None,
                &self.packing.links[first],
                rest,
            ),
            None => Some(true),
        }
    }

    /// Completes a team from `links`, then assigns the `rest`.
    fn hire(
        &mut self,
        lacking: Item,
        partner: Option<&Link>,
        links: &[Link],
        rest: &[usize],
    ) -> Option<bool> {
        *self.steps = self.steps.checked_sub(links.len() + 4)?;
        for (at, link) in links.iter().enumerate() {
            if self.hired[link.resource()] || partner.is_some_and(|p| !complement(p, link)) {
                continue;
            }
            self.hired[link.resource()] = true;
            let later = &links[at + 1..];
            let assigned = match lacking {
                Item::Load { need } if link.amount < need => {
                    let need = need - link.amount;
                    self.hire(Item::Load { need }, None, later, rest)
                }
                Item::Pair if partner.is_none() => self.hire(lacking, Some(link), later, rest),
                _ => self.assign(rest),
            };
            self.hired[link.resource()] = false;
            if assigned != Some(false) {
                return assigned;
            }
        }
        Some(false)
    }
}
