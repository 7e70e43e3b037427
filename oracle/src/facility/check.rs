//! The cost of a set of open robots, and the notions of a stable one.

use swarmlet_sim::{Kind, World, in_range};

use super::radii::{Radius, radii};
use super::{Invariant, cubes};
use crate::reach::nearest_chosen;
use crate::space::nearest_other;
use crate::{Reach, Verdict};

/// A closed robot, the nearest open one, and the distance between them.
type Service = (usize, usize, f64);

/// By slot, the nearest open robot in reach and its distance. An open robot serves itself.
///
/// # Panics
/// Unless there is a flag for each slot.
pub fn servers(world: &World, open: &[bool], reach: Reach) -> Vec<Option<(usize, f64)>> {
    nearest_chosen(world, open, reach)
}

/// Judges which robots are open. The objective is the cost.
///
/// A robot that none can serve makes the cost infinite if the reach is unlimited. Under a limit it
/// is charged its own opening cost, so the objective stays finite and never undercuts the optimum.
///
/// # Panics
/// Unless there is a flag for each slot.
pub fn check(world: &World, open: &[bool], invariant: Invariant, reach: Reach) -> Verdict {
    let servers = servers(world, open, reach);
    let robots = &world.slots_of(Kind::Robot);
    let profiles = world.profiles();
    let (open, closed): (Vec<usize>, Vec<usize>) = robots.iter().partition(|&&slot| open[slot]);
    let opening = open
        .iter()
        .fold(0.0, |sum, &slot| sum + profiles[slot].cost);
    let mut verdict = Verdict::new(opening);
    let mut services = Vec::with_capacity(closed.len());
    for &slot in &closed {
        let robot = &profiles[slot];
        let Some((server, distance)) = servers[slot] else {
            verdict.objective += match reach {
                Reach::Unlimited => f64::INFINITY,
                _ => robot.cost,
            };
            verdict.reject(world, "a closed robot can reach no open one", &[slot]);
            continue;
        };
        verdict.objective += robot.demand * distance;
        if invariant == Invariant::Classic {
            services.push((slot, server, distance));
        } else if invariant == Invariant::NoGain && !in_range(distance, robot.cost / robot.demand) {
            let rule = "a closed robot has no open one within its cost divided by its demand";
            verdict.reject(world, rule, &[slot]);
        }
    }
    match invariant {
        Invariant::NoGain => {}
        Invariant::Kinetic => cubes::check(world, robots, &open, &closed, &mut verdict),
        Invariant::Classic => {
            let radii = radii(world, robots);
            check_open(world, &open, &radii, &mut verdict);
            check_closed(world, &open, services, &radii, &mut verdict);
        }
    }
    verdict
}

fn check_open(world: &World, open: &[usize], radii: &[Radius], verdict: &mut Verdict) {
    for (&slot, nearest) in open
        .iter()
        .zip(nearest_other(world, open, open, f64::INFINITY))
    {
        if let Some((other, distance)) = nearest
            && in_range(distance, 2.0 * radii[slot].least)
        {
            let rule = "an open robot has another open one within twice its radius";
            verdict.reject(world, rule, &[slot, other]);
        }
    }
}

fn check_closed(
    world: &World,
    open: &[usize],
    services: Vec<Service>,
    radii: &[Radius],
    verdict: &mut Verdict,
) {
    // The nearest open robot settles most cases. The rest need one search for each radius.
    let settled = |&(slot, server, distance): &Service| {
        radii[server].least <= radii[slot].most && in_range(distance, 4.0 * radii[slot].most)
    };
    let mut doubtful: Vec<usize> = services
        .iter()
        .filter(|s| !settled(s))
        .map(|s| s.0)
        .collect();
    doubtful.sort_by(|&a, &b| radii[a].most.total_cmp(&radii[b].most));
    for equals in doubtful.chunk_by(|&a, &b| radii[a].most == radii[b].most) {
        let radius = radii[equals[0]].most;
        let small: Vec<usize> = open
            .iter()
            .copied()
            .filter(|&slot| radii[slot].least <= radius)
            .collect();
        for (&slot, server) in equals
            .iter()
            .zip(nearest_other(world, &small, equals, 4.0 * radius))
        {
            if server.is_none() {
                let rule = "a closed robot has no open one of at most its radius within four radii";
                verdict.reject(world, rule, &[slot]);
            }
        }
    }
}
