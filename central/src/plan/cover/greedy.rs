//! A good answer for any number of disks: greedy placement, local search, and a bound from prices.

use super::single::{DiskSearch, Size};
use super::tree::Tree;
use super::{Answer, Goal, Instance, ROUNDING};
use crate::plan::plane::{Place, Rectangle};

/// The steps that each disk gets even when the budget is spent.
const LEAST_STEPS: u64 = 5_000;

/// Every corner lies in here.
pub fn all_centres(tree: &Tree, size: Size) -> Rectangle {
    tree.bounds().grown(size.reach())
}

/// Places each disk over the most weight that is left, to within 1 − `epsilon`.
pub fn place(instance: Instance, goal: Goal) -> Answer {
    let Instance { tree, size, disks } = instance;
    let Goal { epsilon, limit } = goal;
    let mut left = tree.clone();
    let mut disk_search = DiskSearch::new(size, all_centres(tree, size));
    let mut answer = Answer {
        centres: Vec::new(),
        weight: 0.0,
        bound: tree.total(),
    };
    while answer.centres.len() < disks && left.total() > 0.0 {
        let limit = limit.max(tree.steps.after(LEAST_STEPS));
        let (site, most) = disk_search.heaviest(&left, left.heavy_place(), epsilon, limit);
        // No disk of the optimum adds more than `most` to what is covered so far.
        answer.bound = answer.bound.min(answer.weight + disks as f64 * most);
        answer.centres.push(site.centre);
        answer.weight += site.weight;
        left.reweigh(size.at(site.centre), |_, _| 0.0);
    }
    answer
}

/// Moves one disk at a time to where it adds the most: close by, and farther when that gains nothing.
pub fn polish(instance: Instance, answer: &mut Answer, goal: Goal) {
    let Instance { tree, size, .. } = instance;
    let Goal { epsilon, limit } = goal;
    let windows = [
        (size.radius / 8.0, 0.0),
        (size.radius, epsilon / 4.0),
        (f64::INFINITY, epsilon / 2.0),
    ];
    let everywhere = all_centres(tree, size);
    let mut layers = Layers {
        full: tree,
        left: tree.clone(),
        depth: vec![0; tree.points().len()],
        size,
    };
    for &centre in &answer.centres {
        layers.shift(centre, 1);
    }
    let mut level = 0;
    while let Some(&(distance, epsilon)) = windows.get(level) {
        let before = answer.weight;
        for centre in &mut answer.centres {
            if tree.steps.reached(limit) || layers.left.total() == 0.0 {
                return;
            }
            let window = Rectangle::around([*centre]).grown(distance);
            let window =
                Rectangle::around([window.low, window.high].map(|end| everywhere.nearest(end)));
            layers.shift(*centre, -1);
            let added = layers.left.weigh(&[size.at(*centre)]);
            let (site, _) =
                DiskSearch::new(size, window).heaviest(&layers.left, *centre, epsilon, limit);
            *centre = site.centre;
            answer.weight += site.weight - added;
            layers.shift(*centre, 1);
        }
        let gained = answer.weight > before * (1.0 + ROUNDING);
        level = if gained { 0 } else { level + 1 };
    }
}

/// How many disks lie over each point, and the weight under none.
struct Layers<'a> {
    full: &'a Tree<'a>,
    left: Tree<'a>,
    depth: Vec<isize>,
    size: Size,
}

impl Layers<'_> {
    fn shift(&mut self, centre: Place, disks: isize) {
        self.left.reweigh(self.size.at(centre), |point, _| {
            self.depth[point] += disks;
            if self.depth[point] == 0 {
                self.full.points()[point].1
            } else {
                0.0
            }
        });
    }
}

/// Lowers the answer's bound by Lagrangian relaxation.
///
/// Discount any weights: the optimum is at most the sum of the discounts, plus the heaviest
/// discounted disk once for each disk. So the heaviest disk is discounted, again and again.
pub fn tighten(instance: Instance, answer: &mut Answer, goal: Goal) {
    let Instance { tree, size, disks } = instance;
    let Goal { epsilon, limit } = goal;
    let kept = 1.0 - (epsilon / 2.0).max(0.005);
    let mut prices = tree.clone();
    let mut disk_search = DiskSearch::new(size, all_centres(tree, size));
    let mut least = f64::INFINITY;
    while !answer.is_within(epsilon) && !tree.steps.reached(limit) {
        let (site, most) =
            disk_search.heaviest(&prices, prices.heavy_place(), epsilon / 4.0, limit);
        // The margin covers the digits that the subtraction loses.
        let discounts = tree.total() * (1.0 + ROUNDING) - prices.total();
        let bound = discounts + disks as f64 * most;
        answer.bound = answer.bound.min(bound);
        least = least.min(bound);
        if bound > 1.05 * least || discounts >= answer.bound {
            break;
        }
        prices.reweigh(size.at(site.centre), |_, price| price * kept);
    }
}
