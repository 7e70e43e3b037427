//! Facility location as a packing. Each robot may pay for service from its *horizon* instead of
//! from an open robot; open robots then compete for what they save each robot on that.

use rayon::prelude::*;
use swarmlet_sim::{Kind, Profile, World, range_limit};

use crate::Reach;
use crate::bound::{Bound, Effort, link_limit};
use crate::lists::Lists;
use crate::packing::certificate::rounding_margin;
use crate::packing::{Item, Link, Packing, search};
use crate::reach::linked;
use crate::space::cells::Cells;
use crate::space::near::{Found, Near};

/// Horizons lie this much farther out than they must, which leaves room for rounding.
const STRETCH: f64 = 1.1;

/// By slot, a distance within which some optimum has an open robot.
///
/// If a robot's nearest open one is at distance h, opening it saves a robot at distance x at least
/// h − 2x. So no optimum needs h above twice the radius that pays half its cost. That, plus the way
/// there, is also a horizon for every other robot. Both steps use the triangle inequality, so both
/// grow by the factor by which it may fail. With no such factor, a robot only knows that it would
/// sooner open than pay more than its cost for the way.
pub fn own_horizons(near: &Near<'_>, limit: usize) -> Vec<f64> {
    let horizon = |(slot, robot): (usize, &Profile)| {
        if !near.contains(slot) {
            return 0.0;
        }
        let Some(factor) = near.world.triangle_factor() else {
            return STRETCH * robot.cost / robot.demand;
        };
        let radius = near.paying_radius(slot, robot.cost / 2.0, limit);
        2.0 * STRETCH * factor * (radius + near.spread(slot))
    };
    near.world
        .profiles()
        .par_iter()
        .enumerate()
        .map(horizon)
        .collect()
}

/// The horizon that another robot's `own` gives to one at this distance from it.
pub fn horizon_through(world: &World, own: f64, distance: f64) -> f64 {
    world
        .triangle_factor()
        .map_or(f64::INFINITY, |factor| factor * (own + distance))
}

/// For each robot, the candidates for serving it.
struct Servers {
    /// By slot: every robot in reach that is nearer than the horizon.
    lists: Lists<Found>,
    /// By slot: the horizon, and whether the limit on links drew it in. If it drew none in, some
    /// optimum serves every robot within its horizon.
    horizons: Vec<(f64, bool)>,
}

impl Servers {
    fn new(near: &Near<'_>, reach: Reach, limit: usize) -> Self {
        let (world, own) = (near.world, own_horizons(near, limit));
        let (lists, horizons) = Lists::build(own.len(), |slot, found| {
            if !near.contains(slot) {
                return (0.0, false);
            }
            if reach == Reach::Linked {
                let others = linked(world, slot, |_| true).into_iter();
                found.push((slot as u32, 0.0));
                found.extend(others.map(|(other, way)| (other as u32, way)));
                return (lone_horizon(&world.profiles()[slot], found), false);
            }
            let range = reach.farthest();
            let past_range = (range_limit(range) * (1.0 + 1e-9)).next_up();
            let through =
                |other: usize, distance: f64| horizon_through(world, own[other], distance);
            let (horizon, cut_short) =
                near.list(slot, own[slot].min(past_range), limit, found, through);
            if horizon <= range || cut_short {
                return (horizon, cut_short);
            }
            // An open robot within that horizon might be out of reach.
            found.clear();
            near.in_range(slot, range, usize::MAX, found);
            (lone_horizon(&world.profiles()[slot], found), false)
        });
        Self { lists, horizons }
    }

    fn cut_short(&self) -> usize {
        self.horizons.iter().filter(|horizon| horizon.1).count()
    }
}

/// The horizon that holds under any reach, since a robot would sooner open than pay for so long a
/// way. Drops the servers that lie beyond it.
fn lone_horizon(robot: &Profile, servers: &mut Vec<Found>) -> f64 {
    let horizon = STRETCH * robot.cost / robot.demand;
    servers.retain(|&(_, distance)| distance < horizon);
    horizon
}

/// Proves a cost that no solution undercuts.
pub fn bound(world: &World, reach: Reach, effort: Effort) -> Bound {
    with_link_limit(world, reach, link_limit(world), effort)
}

pub fn with_link_limit(world: &World, reach: Reach, limit: usize, effort: Effort) -> Bound {
    let robots = &world.slots_of(Kind::Robot);
    let servers = Servers::new(&Near::new(world, robots), reach, limit);
    let crowded = servers.cut_short() * 20 > robots.len();
    let mut bound = bound_with(world, robots, servers, effort);
    if crowded && let Some(value) = bound_on_cells(world, robots, limit, effort) {
        bound.value = bound.value.max(value);
    }
    let costs = robots.iter().map(|&slot| world.profiles()[slot].cost);
    bound.value = bound.value.max(costs.reduce(f64::min).unwrap_or(0.0));
    bound
}

/// Merges robots into ever larger cells until the links fit. A cell serves and is served from its
/// rim, at its least cost, and at any distance, so nothing gets dearer.
fn bound_on_cells(world: &World, robots: &[usize], limit: usize, effort: Effort) -> Option<f64> {
    // The part of a robot's cost that the demand in one cell may save by the merger.
    let mut part = 0.5 / (limit as f64).powf(1.5);
    loop {
        let merges = |cell: &Profile, diagonal: f64| cell.demand * diagonal <= part * cell.cost;
        let cells = Cells::new(world, robots, merges)?;
        let near = cells.near();
        if near.slots.len() < robots.len() / 2 || part > 1.0 {
            let limit = limit.max(1024.min(limit * robots.len() / near.slots.len() / 2));
            let servers = Servers::new(&near, Reach::Unlimited, limit);
            if servers.cut_short() * 20 <= near.slots.len() || part > 1.0 {
                return Some(bound_with(near.world, near.slots, servers, effort).value);
            }
        }
        part *= 4.0;
    }
}

fn bound_with(world: &World, robots: &[usize], servers: Servers, effort: Effort) -> Bound {
    let profiles = world.profiles();
    let complete = servers.cut_short() == 0;
    let Servers { lists, horizons } = servers;
    let fee = |&slot: &usize| profiles[slot].demand * horizons[slot].0;
    let fees = robots.iter().map(fee).fold(0.0, |sum, fee| sum + fee);
    let links = lists.transpose(world.len(), |client, (server, distance)| {
        let saving = profiles[client].demand * (horizons[client].0 - distance);
        (server as usize, Link::new(client, saving))
    });
    drop(lists);
    let packing = Packing {
        items: profiles
            .iter()
            .map(|robot| Item::Facility { cost: robot.cost })
            .collect(),
        links,
        resources: world.len(),
    };
    let saved = search::solve(packing, effort);
    Bound {
        value: (fees - saved.value - rounding_margin(robots.len(), fees)).max(0.0),
        exact: saved.exact && complete,
    }
}
