//! A mean wait that no schedule beats.

use swarmlet_sim::World;

use super::instance::Instance;
use super::{nearest, optimum};
use crate::space::nearest_other;
use crate::{Bound, Effort};

/// Up to this many pairs of a robot and a task, each task's best team is worked out.
const MOST_PAIRS: usize = 10_000_000;

pub(super) fn bound(instance: &Instance, start: &World, effort: Effort) -> Bound {
    let least = least_total(instance, start);
    let best = optimum::is_in_reach(instance).then(|| {
        let known = nearest::total(instance).unwrap_or(f64::INFINITY);
        (known <= least)
            .then_some(known)
            .or_else(|| optimum::total(instance, known, effort))
    });
    let best = best.flatten();
    Bound::new(instance.mean_wait(best.unwrap_or(least)), best.is_some())
}

/// Two limits on the rounds of service, which are taken in ascending order.
///
/// No task is served before its team can arrive. And each is reached from a robot's start or from
/// another task, so it takes one robot at least the shortest such leg. Like jobs on equal machines,
/// the first tasks are then done soonest with the shortest legs first.
pub(super) fn least_total(instance: &Instance, start: &World) -> f64 {
    let (robots, tasks) = (&instance.robots, &instance.tasks);
    let fastest = robots.iter().map(|robot| robot.speed).fold(0.0, f64::max);
    let slots: Vec<usize> = tasks.iter().map(|task| task.slot).collect();
    let rounds_from = |sources: &[usize]| -> Vec<f64> {
        let nearest = nearest_other(start, sources, &slots, f64::INFINITY).into_iter();
        nearest
            .map(|found| found.map_or(0.0, |(_, gap)| instance.rounds(gap, fastest)))
            .collect()
    };
    let is_robot = |&slot: &usize| start.profiles()[slot].kind == swarmlet_sim::Kind::Robot;
    let starts: Vec<usize> = (0..start.len()).filter(is_robot).collect();
    let mut earliest: Vec<f64> = if robots.len() * tasks.len() <= MOST_PAIRS {
        tasks
            .iter()
            .map(|task| instance.earliest(robots, task))
            .collect()
    } else {
        let first = tasks.iter().zip(rounds_from(&starts));
        first
            .map(|(task, rounds)| task.opens().max(rounds))
            .collect()
    };
    let mut legs = rounds_from(&[starts, slots.clone()].concat());
    earliest.sort_by(f64::total_cmp);
    legs.sort_by(f64::total_cmp);

    let (mut total, mut lead, mut best_lead) = (0.0, 0.0, 0.0_f64);
    let mut clocks = vec![0.0; robots.len()];
    for (rank, (leg, earliest)) in legs.into_iter().zip(earliest).enumerate() {
        let clock = &mut clocks[rank % robots.len()];
        *clock += leg;
        (total, lead) = (total + earliest, lead + *clock - earliest);
        best_lead = best_lead.max(lead);
    }
    total + best_lead
}
