//! The method of Mettu and Plaxton, which costs at most three times the optimum if the reach is
//! unlimited.

use rayon::prelude::*;
use swarmlet_sim::{Kind, World, in_range};

use super::{Invariant, check};
use crate::bound::link_limit;
use crate::reach::linked;
use crate::space::near::Near;
use crate::space::spacing::spaced_out;
use crate::{Baseline, Reach};

/// The cost that the central method `mettu-plaxton` reaches.
pub fn baselines(world: &World, reach: Reach) -> Vec<Baseline> {
    let open = mettu_plaxton(world, reach);
    let cost = check(world, &open, Invariant::NoGain, reach).objective;
    vec![Baseline::new("mettu-plaxton", cost)]
}

/// By ascending radius, opens each robot that has no open one in reach within twice its radius.
/// Under a limit it also opens one that gains by that, so that its solution is valid.
pub fn mettu_plaxton(world: &World, reach: Reach) -> Vec<bool> {
    let (robots, profiles) = (world.slots_of(Kind::Robot), world.profiles());
    let (near, limit) = (Near::new(world, &robots), link_limit(world));
    let clearance = |&slot: &usize| {
        (
            slot,
            2.0 * near.paying_radius(slot, profiles[slot].cost, 4 * limit),
        )
    };
    let mut order: Vec<(usize, f64)> = near.slots.par_iter().map(clearance).collect();
    order.par_sort_by(|a, b| a.1.total_cmp(&b.1));
    if reach != Reach::Unlimited {
        for (slot, clearance) in &mut order {
            let worthwhile = profiles[*slot].cost / profiles[*slot].demand;
            *clearance = clearance.min(worthwhile).min(reach.farthest());
        }
    }
    if reach != Reach::Linked {
        return spaced_out(world, &order);
    }
    let mut open = vec![false; world.len()];
    for (slot, clearance) in order {
        let servers = linked(world, slot, |other| open[other]);
        open[slot] = !servers.iter().any(|&(_, way)| in_range(way, clearance));
    }
    open
}
