//! Branch and bound over a packing, best bound first, within a count of steps.

use rayon::prelude::*;

use super::ascent::{Ascent, Estimate};
use super::certificate::{certify, rounding_margin};
use super::rounding::{round, settle};
use super::{Choice, Item, Packing};
use crate::{Bound, Effort};

/// The size up to which a component is likely to be solved outright.
const SMALL: usize = 2000;
/// The size past which only a few branches would not move the bound.
const LARGE: usize = 100 * SMALL;
/// The passes that one branch gets.
const BRANCH_PASSES: usize = 40;

/// An upper bound on a packing's worth.
pub fn solve(packing: Packing, effort: Effort) -> Bound {
    let passes = effort.passes_over(packing.size());
    let root_passes = (passes / 2).min(5 * effort.passes() as usize);
    let integral = packing.is_integral();
    let solve_part = |part: Packing| Search::new(&part, integral, passes).run(root_passes);
    let parts: Vec<Bound> = packing
        .into_components()
        .into_par_iter()
        .map(solve_part)
        .collect();
    let sum = parts.iter().fold(0.0, |sum, part| sum + part.value);
    let margin = if integral {
        0.0
    } else {
        rounding_margin(parts.len(), sum)
    };
    Bound {
        value: sum + margin,
        exact: parts.iter().all(|part| part.exact),
    }
}

/// The solutions that keep some choices.
#[derive(Clone)]
struct Branch {
    choices: Vec<Choice>,
    estimate: Estimate,
    bound: f64,
}

struct Search<'a> {
    packing: &'a Packing,
    ascent: Ascent<'a>,
    integral: bool,
    /// A branch must promise to beat the best solution by more than this.
    tolerance: f64,
    size: usize,
    steps_left: usize,
    /// The worth of the best solution found.
    best: f64,
    /// The greatest bound of a branch that was given up.
    given_up: f64,
    /// By ascending bound.
    open: Vec<Branch>,
}

impl<'a> Search<'a> {
    fn new(packing: &'a Packing, integral: bool, passes: usize) -> Self {
        let (ascent, size) = (Ascent::new(packing), packing.size());
        let lone = packing.items[0].worth().max(0.0);
        let magnitude = lone + ascent.scales.iter().sum::<f64>();
        let margin = rounding_margin(packing.items.len() + packing.resources, magnitude);
        let share = if size > LARGE && passes < 20 * BRANCH_PASSES {
            0
        } else {
            size + 4 * size.min(SMALL)
        };
        Self {
            packing,
            ascent,
            integral,
            tolerance: if integral { 0.0 } else { 16.0 * margin },
            size,
            steps_left: passes.saturating_mul(share),
            best: 0.0,
            given_up: 0.0,
            open: Vec::new(),
        }
    }

    fn run(mut self, root_passes: usize) -> Bound {
        if self.size <= SMALL {
            self.examine_root(root_passes.min(BRANCH_PASSES));
        }
        if self.size > SMALL || !self.open.is_empty() {
            self.examine_root(root_passes);
        }
        while self.steps_left >= 2 * BRANCH_PASSES * self.size
            && let Some(branch) = self.open.pop()
            && self.promises(branch.bound)
        {
            for mut child in self.split(branch) {
                self.ascent
                    .resume(&mut child.estimate, &child.choices, BRANCH_PASSES);
                self.examine(child, BRANCH_PASSES);
            }
        }
        let unsolved = self.open.last().map_or(0.0, |branch| branch.bound);
        let unsolved = unsolved.max(self.given_up);
        Bound {
            value: unsolved.max(self.best + self.tolerance),
            exact: !self.promises(unsolved),
        }
    }

    fn promises(&self, bound: f64) -> bool {
        self.rounded(bound) > self.best + self.tolerance
    }

    fn rounded(&self, bound: f64) -> f64 {
        if self.integral { bound.floor() } else { bound }
    }

    /// Starts the search afresh, but for the best solution.
    fn examine_root(&mut self, passes: usize) {
        self.open.clear();
        let root = Branch {
            choices: vec![Choice::Free; self.packing.items.len()],
            estimate: self.ascent.start(passes),
            bound: f64::INFINITY,
        };
        self.examine(root, passes);
    }

    /// Bounds a branch whose estimate took `passes`, and keeps it open if it may hold more.
    fn examine(&mut self, mut branch: Branch, passes: usize) {
        self.steps_left = self.steps_left.saturating_sub((passes + 4) * self.size);
        let found = round(self.packing, &branch.estimate, &self.ascent.scales);
        self.best = self.best.max(found);
        let proof = certify(self.packing, &branch.choices, &branch.estimate.prices);
        branch.bound = branch.bound.min(self.rounded(proof.bound));
        if !self.promises(branch.bound) {
            return;
        }
        // Going against an item's profit lowers the bound by that much.
        for (choice, &profit) in branch.choices.iter_mut().zip(&proof.profits) {
            if *choice == Choice::Free && !self.promises(proof.bound - profit.abs() * (1.0 - 1e-9))
            {
                *choice = if profit > 0.0 {
                    Choice::In
                } else {
                    Choice::Out
                };
            }
        }
        if branch.choices.contains(&Choice::Free) {
            self.exclude_rivals(&mut branch.choices);
        }
        if branch.choices.contains(&Choice::Free) {
            let place = self
                .open
                .partition_point(|other| other.bound <= branch.bound);
            self.open.insert(place, branch);
        } else {
            self.settle(&branch);
        }
    }

    fn settle(&mut self, leaf: &Branch) {
        let items = 0..leaf.choices.len();
        let chosen: Vec<usize> = items
            .filter(|&item| leaf.choices[item] == Choice::In)
            .collect();
        let mut allowed = self.steps_left / 8;
        self.steps_left -= allowed;
        match settle(self.packing, &chosen, &mut allowed) {
            Some(worth) => self.best = self.best.max(worth),
            None => self.given_up = self.given_up.max(leaf.bound.min(chosen.len() as f64)),
        }
        self.steps_left += allowed;
    }

    /// Decides the item whose share is most in doubt, both ways.
    fn split(&self, branch: Branch) -> Vec<Branch> {
        let doubt = |&item: &usize| {
            let share = branch.estimate.shares[item];
            share * (1.01 - share) * self.packing.items[item].worth().abs()
        };
        let free = (0..branch.choices.len()).filter(|&item| branch.choices[item] == Choice::Free);
        let item = free.max_by(|a, b| doubt(a).total_cmp(&doubt(b)));
        let item = item.expect("an open branch has a free item");
        let mut children = vec![branch.clone(), branch];
        children[0].choices[item] = Choice::Out;
        children[1].choices[item] = Choice::In;
        self.exclude_rivals(&mut children[1].choices);
        children
    }

    /// Rules out the free vertices that share a resource with a chosen one.
    fn exclude_rivals(&self, choices: &mut [Choice]) {
        if !matches!(self.packing.items[0], Item::Vertex { .. }) {
            return;
        }
        let mut taken = vec![false; self.packing.resources];
        for (links, &choice) in self.packing.links.iter().zip(&*choices) {
            if choice == Choice::In {
                links.iter().for_each(|link| taken[link.resource()] = true);
            }
        }
        for (links, choice) in self.packing.links.iter().zip(choices) {
            if *choice == Choice::Free && links.iter().any(|link| taken[link.resource()]) {
                *choice = Choice::Out;
            }
        }
    }
}
