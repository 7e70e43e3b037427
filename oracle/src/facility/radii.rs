//! The radii of the published facility invariant: 2^(k+1), for the least k at which the demand
//! within 2^k, times 2^k, pays a robot's cost.

use rayon::prelude::*;
use swarmlet_sim::{Kind, World};

use crate::space::near::Near;
use crate::space::tree::{demand_tree, holds_demand};
use crate::space::{GRAIN, pairwise, paths};

/// A robot's radius. The two differ only where the order of adding demands decides it.
#[derive(Clone, Copy, Default)]
pub struct Radius {
    pub least: f64,
    pub most: f64,
}

/// The radii, by slot.
pub fn radii(world: &World, robots: &[usize]) -> Vec<Radius> {
    if !world.is_metric() {
        let near = Near::new(world, robots);
        return radii_by(world, robots, 2.0, |slot, ball, target, _| {
            pairwise::holds_demand(&near, slot, ball, target)
        });
    }
    let tree = world
        .points()
        .map(|points| (demand_tree(world, points, robots), points));
    radii_by(world, robots, 2.0, |slot, ball, target, rim| match &tree {
        Some((tree, points)) => holds_demand(tree, &points[slot], ball, target, rim),
        None => graph_holds_demand(world, slot, ball, target),
    })
}

/// By slot, `factor` times the least power of two that pays. `holds` says whether that range
/// around a slot holds a demand, and gets a list to work in.
pub fn radii_by(
    world: &World,
    robots: &[usize],
    factor: f64,
    holds: impl Fn(usize, f64, f64, &mut Vec<usize>) -> bool + Sync,
) -> Vec<Radius> {
    let profiles = world.profiles();
    let margin = if sums_are_exact(world, robots) {
        0.0
    } else {
        1e-9
    };
    let mut radii = vec![Radius::default(); world.len()];
    radii
        .par_chunks_mut(GRAIN)
        .enumerate()
        .for_each(|(chunk, radii)| {
            let (mut rim, mut ball) = (Vec::new(), 1.0);
            for (radius, slot) in radii.iter_mut().zip(chunk * GRAIN..) {
                let cost = profiles[slot].cost;
                if !is_robot(world, slot) || cost == 0.0 {
                    continue;
                }
                let mut pays = |ball: f64, cost: f64| holds(slot, ball, cost / ball, &mut rim);
                // Neighbouring slots have similar radii, so each starts from the last.
                ball = least_ball(ball, |ball| pays(ball, cost * (1.0 - margin)));
                let certain = margin == 0.0 || pays(ball, cost * (1.0 + margin));
                radius.least = factor * ball;
                radius.most = radius.least * if certain { 1.0 } else { 2.0 };
            }
        });
    radii
}

fn is_robot(world: &World, slot: usize) -> bool {
    world.present()[slot] && world.profiles()[slot].kind == Kind::Robot
}

/// Whether every sum of demands fits the 53 bits of a float.
fn sums_are_exact(world: &World, robots: &[usize]) -> bool {
    let units = robots
        .iter()
        .map(|&slot| world.profiles()[slot].demand * 65536.0);
    units.clone().all(|units| units.fract() == 0.0) && units.sum::<f64>() < 2f64.powi(53)
}

/// The least power of two that `pays`, searching from the power `ball`.
fn least_ball(mut ball: f64, mut pays: impl FnMut(f64) -> bool) -> f64 {
    if pays(ball) {
        while ball > f64::MIN_POSITIVE && pays(ball / 2.0) {
            ball /= 2.0;
        }
        return ball;
    }
    while ball < f64::MAX / 2.0 {
        ball *= 2.0;
        if pays(ball) {
            break;
        }
    }
    ball
}

fn graph_holds_demand(world: &World, centre: usize, range: f64, target: f64) -> bool {
    let mut demand = 0.0;
    let add = |slot: usize, _| {
        if is_robot(world, slot) {
            demand += world.profiles()[slot].demand;
        }
        demand < target
    };
    let stopped = world
        .graph()
        .and_then(|graph| paths::explore(graph, centre, range, usize::MAX, add));
    stopped.is_some()
}
