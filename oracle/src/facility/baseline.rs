//! The method of Mettu and Plaxton, which costs at most three times the optimum.

use rayon::prelude::*;
use swarmlet_sim::{Kind, World};

use super::{Invariant, check};
use crate::Baseline;
use crate::bound::link_limit;
use crate::space::near::Near;
use crate::space::spacing::spaced_out;

/// The cost that the central method `mettu-plaxton` reaches.
pub fn baselines(world: &World) -> Vec<Baseline> {
    let robots = world.slots_of(Kind::Robot);
    let open = mettu_plaxton(&Near::new(world, &robots), link_limit(world));
    let cost = check(world, &open, Invariant::NoGain).objective;
    vec![Baseline::new("mettu-plaxton", cost)]
}

/// By ascending radius, opens each robot that has no open one within twice its radius.
fn mettu_plaxton(near: &Near<'_>, limit: usize) -> Vec<bool> {
    let profiles = near.world.profiles();
    let clearance = |&slot: &usize| {
        (
            slot,
            2.0 * near.paying_radius(slot, profiles[slot].cost, 4 * limit),
        )
    };
    let mut order: Vec<(usize, f64)> = near.slots.par_iter().map(clearance).collect();
    order.par_sort_by(|a, b| a.1.total_cmp(&b.1));
    spaced_out(near.world, &order)
}
