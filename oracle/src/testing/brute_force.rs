//! Optima from trying everything, with nothing but the world's distances.

use swarmlet_sim::{Id, Kind, World};

use super::Problem;
use crate::{Reach, treasure};

pub fn optimum(world: &World, problem: &Problem) -> f64 {
    let robots = world.slots_of(Kind::Robot);
    let subsets = subsets(&robots);
    match *problem {
        Problem::Facility(reach) => {
            let costs = subsets.map(|open| facility_cost(world, &open, reach));
            costs.fold(f64::INFINITY, f64::min)
        }
        Problem::Mwis => subsets
            .filter(|set| is_independent(world, set, 1.0))
            .map(|set| set.iter().map(|&slot| world.profiles()[slot].weight).sum())
            .fold(0.0, f64::max),
        Problem::Treasure { skills } => {
            most_lifted(world, skills, &robots, &mut vec![None; world.len()])
        }
    }
}

pub fn subsets(slots: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    (0..1usize << slots.len()).map(|bits| {
        let members = (0..slots.len()).filter(|at| bits >> at & 1 == 1);
        members.map(|at| slots[at]).collect()
    })
}

pub fn facility_cost(world: &World, open: &[usize], reach: Reach) -> f64 {
    let cost = |slot: usize| {
        let robot = &world.profiles()[slot];
        let ways = open.iter().filter_map(|&to| way(world, slot, to, reach));
        match open.contains(&slot) {
            true => robot.cost,
            false => robot.demand * ways.fold(f64::INFINITY, f64::min),
        }
    };
    world.slots_of(Kind::Robot).into_iter().map(cost).sum()
}

/// The distance between two robots, if one can serve the other.
pub fn way(world: &World, a: usize, b: usize, reach: Reach) -> Option<f64> {
    let id = |slot: usize| world.profiles()[slot].id;
    let delivers = |from, to| {
        world
            .links()
            .is_some_and(|links| links.delivery(from, to) > 0.0)
    };
    let is_linked = match world.graph() {
        Some(graph) => graph.edges_at(a).iter().any(|edge| edge.0 as usize == b),
        None => delivers(id(a), id(b)) && delivers(id(b), id(a)),
    };
    match reach {
        Reach::Within(range) => world.distance_within(a, b, range),
        Reach::Linked if a != b && !is_linked => None,
        _ => world.distance_within(a, b, f64::INFINITY),
    }
}

pub fn is_independent(world: &World, set: &[usize], range: f64) -> bool {
    let apart = |a: usize, b: usize| a == b || world.distance_within(a, b, range).is_none();
    set.iter().all(|&a| set.iter().all(|&b| apart(a, b)))
}

fn most_lifted(world: &World, skills: bool, undecided: &[usize], goals: &mut [Option<Id>]) -> f64 {
    let Some((&robot, rest)) = undecided.split_first() else {
        return treasure::check(world, goals, 1.0, skills).objective;
    };
    // Joining a team never lowers the count, so only a robot with nothing in range stays.
    let mut options = world.slots_of(Kind::Treasure);
    options.retain(|&treasure| world.distance_within(robot, treasure, 1.0).is_some());
    if options.is_empty() {
        return most_lifted(world, skills, rest, goals);
    }
    let lifted = options.into_iter().map(|treasure| {
        goals[robot] = Some(world.profiles()[treasure].id);
        most_lifted(world, skills, rest, goals)
    });
    lifted.fold(0.0, f64::max)
}
