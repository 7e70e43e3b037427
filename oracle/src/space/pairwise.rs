//! Questions about distance on the globe and in tables, where no path or box stands in for a pair.

use rayon::prelude::*;
use swarmlet_sim::{World, in_range, range_limit};

use super::Sets;
use super::near::Near;

/// Visits the slots in range, the centre too. `visit` returns how far to look from then on.
fn search(near: &Near<'_>, centre: usize, range: f64, mut visit: impl FnMut(usize, f64) -> f64) {
    let mut radius = range_limit(range).next_up();
    near.search(centre, radius, usize::MAX, |slot, distance| {
        if in_range(distance, range) {
            radius = radius.min(visit(slot, distance));
        }
        radius
    });
}

pub fn nearest_other(
    world: &World,
    sources: &[usize],
    asking: &[usize],
    range: f64,
) -> Vec<Option<(usize, f64)>> {
    let near = Near::new(world, sources);
    let nearest = |&centre: &usize| {
        let mut best = None;
        search(&near, centre, range, |slot, distance| {
            if slot == centre {
                return f64::INFINITY;
            }
            best = Some((slot, distance));
            distance
        });
        best
    };
    asking.par_iter().map(nearest).collect()
}

pub fn components(world: &World, slots: &[usize], range: f64) -> Vec<Vec<usize>> {
    let (near, mut sets) = (Near::new(world, slots), Sets::new(world.len()));
    for &centre in slots {
        search(&near, centre, range, |slot, _| {
            sets.join(centre, slot);
            f64::INFINITY
        });
    }
    sets.groups(slots.iter().copied())
}

pub fn spaced_out(world: &World, order: &[(usize, f64)]) -> Vec<bool> {
    let slots: Vec<usize> = order.iter().map(|&(slot, _)| slot).collect();
    let (near, mut picked) = (Near::new(world, &slots), vec![false; world.len()]);
    for &(centre, clearance) in order {
        let mut is_clear = true;
        search(&near, centre, clearance, |slot, _| {
            is_clear &= !picked[slot];
            if is_clear { f64::INFINITY } else { 0.0 }
        });
        picked[centre] = is_clear;
    }
    picked
}

/// Whether the slots within `range` of a centre have a demand of `target` or more.
pub fn holds_demand(near: &Near<'_>, centre: usize, range: f64, target: f64) -> bool {
    let mut demand = 0.0;
    search(near, centre, range, |slot, _| {
        demand += near.world.profiles()[slot].demand;
        if demand < target { f64::INFINITY } else { 0.0 }
    });
    demand >= target
}
