//! The maximum weight independent set: select the heaviest set of robots of which no two are within
//! `range`.

pub(crate) mod bound;
mod cliques;
mod conflicts;
mod lp;

use rayon::prelude::*;
use swarmlet_sim::{Kind, World};

use crate::bound::link_limit;
use crate::reach::nearest_chosen;
use crate::space::near::Near;
use crate::space::nearest_other;
use crate::space::spacing::spaced_out;
use crate::{Baseline, Reach, Verdict};
pub use bound::bound;
use conflicts::Conflicts;
pub use lp::write_lp;

/// Judges which robots are selected. The objective is their weight.
///
/// # Panics
/// Unless there is a flag for each slot.
pub fn check(world: &World, selected: &[bool], range: f64) -> Verdict {
    assert_eq!(selected.len(), world.len(), "one flag for each slot");
    let mut robots = world.slots_of(Kind::Robot);
    robots.retain(|&slot| selected[slot]);
    let mut verdict = Verdict::new(0.0);
    for (&slot, rival) in robots
        .iter()
        .zip(nearest_other(world, &robots, &robots, range))
    {
        verdict.objective += world.profiles()[slot].weight;
        if let Some((rival, _)) = rival {
            verdict.reject(
                world,
                "a selected robot has another in range",
                &[slot, rival],
            );
        }
    }
    verdict
}

/// By slot, each robot's cluster head: the nearest selected robot in reach, and its distance. A
/// selected robot is its own head.
///
/// # Panics
/// Unless there is a flag for each slot.
pub fn heads(world: &World, selected: &[bool], reach: Reach) -> Vec<Option<(usize, f64)>> {
    nearest_chosen(world, selected, reach)
}

/// The weight that the central method `greedy` reaches.
pub fn baselines(world: &World, range: f64) -> Vec<Baseline> {
    let robots = world.slots_of(Kind::Robot);
    let selected = weight_over_degree(&Near::new(world, &robots), range, link_limit(world));
    let weight = check(world, &selected, range).objective;
    vec![Baseline::new("greedy", weight)]
}

/// By descending weight / (degree + 1), selects each robot that has no selected one in range.
fn weight_over_degree(near: &Near<'_>, range: f64, limit: usize) -> Vec<bool> {
    let Conflicts {
        weights, rivals, ..
    } = Conflicts::new(near, range, limit);
    let merit = |slot: usize| weights[slot] / (rivals[slot].len() + 1) as f64;
    let mut order: Vec<(usize, f64)> = near.slots.iter().map(|&slot| (slot, range)).collect();
    order.par_sort_by(|a, b| merit(b.0).total_cmp(&merit(a.0)));
    spaced_out(near.world, &order)
}
