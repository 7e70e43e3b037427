//! Treasures as a packing, whose resources are the robots.

use swarmlet_sim::{Kind, Profile, World};

use super::{SKILLS, strength_needed};
use crate::bound::link_limit;
use crate::lists::Lists;
use crate::packing::rounding::take_in_order;
use crate::packing::teams::{Teams, lean};
use crate::packing::{Item, Link, Packing, search};
use crate::space::near::{Found, Near};
use crate::{Baseline, Bound, Effort};

/// Proves a number of treasures that no teams exceed.
pub fn bound(world: &World, range: f64, skills: bool, effort: Effort) -> Bound {
    with_link_limit(world, range, skills, link_limit(world), effort)
}

pub fn with_link_limit(
    world: &World,
    range: f64,
    skills: bool,
    limit: usize,
    effort: Effort,
) -> Bound {
    let robots = &world.slots_of(Kind::Robot);
    let treasures = world.slots_of(Kind::Treasure);
    let (found, cuts) = candidates(&Near::new(world, robots), &treasures, range, limit);
    let weightless = |at: usize| need_of(&world.profiles()[treasures[at]], skills) <= 0.0;
    // A treasure whose candidates do not all fit counts as lifted, and takes no robot.
    let (granted, contested): (Vec<usize>, Vec<usize>) =
        (0..treasures.len()).partition(|&at| weightless(at) || cuts[at]);
    let contested = contested.iter().map(|&at| (treasures[at], &found[at]));
    let lifted = search::solve(packing_of(world, contested, skills), effort);
    let pooled = pooled_bound(world, robots, &treasures, skills);
    Bound {
        value: pooled.min(lifted.value + granted.len() as f64),
        exact: lifted.exact && granted.into_iter().all(weightless),
    }
}

/// The number of treasures that the central method `lightest-first` lifts.
pub fn baselines(world: &World, range: f64, skills: bool) -> Vec<Baseline> {
    let robots = world.slots_of(Kind::Robot);
    let lifted = lightest_first(&Near::new(world, &robots), range, skills, link_limit(world));
    vec![Baseline::new("lightest-first", lifted)]
}

/// How many treasures are lifted if the lightest choose first, and take the least contested robots.
fn lightest_first(robots: &Near<'_>, range: f64, skills: bool, limit: usize) -> f64 {
    let world = robots.world;
    let need = |slot: usize| need_of(&world.profiles()[slot], skills);
    let mut treasures = world.slots_of(Kind::Treasure);
    treasures.sort_by(|&a, &b| need(a).total_cmp(&need(b)));
    let weightless = treasures.partition_point(|&slot| need(slot) <= 0.0);
    let treasures = &treasures[weightless..];
    let (found, _) = candidates(robots, treasures, range, limit);
    let packing = packing_of(world, treasures.iter().copied().zip(found.iter()), skills);
    let mut contest = vec![0.0; world.len()];
    for &(robot, _) in found.values() {
        let profile = &world.profiles()[robot as usize];
        contest[robot as usize] += if skills { 1.0 } else { profile.strength };
    }
    let order: Vec<usize> = (0..packing.items.len()).collect();
    weightless as f64 + take_in_order(&packing, &order, contest)
}

/// For each treasure, the robots in range, and whether the limit left some out.
fn candidates(
    robots: &Near<'_>,
    treasures: &[usize],
    range: f64,
    limit: usize,
) -> (Lists<Found>, Vec<bool>) {
    Lists::build(treasures.len(), |at, found| {
        robots.in_range(treasures[at], range, limit, found)
    })
}

/// The treasures that their candidates can lift, in the order given.
fn packing_of<'a>(
    world: &World,
    treasures: impl Iterator<Item = (usize, &'a [Found])>,
    skills: bool,
) -> Packing {
    let profiles = world.profiles();
    let mut packing = Packing {
        items: Vec::new(),
        links: Lists::new(),
        resources: world.len(),
    };
    let (mut teams, no_prices) = (Teams::default(), vec![0.0; world.len()]);
    for (treasure, candidates) in treasures {
        let item = item_of(&profiles[treasure], skills);
        let link = |&(slot, _): &Found| {
            let amount = contribution(&profiles[slot as usize], &profiles[treasure], item, skills)?;
            Some(Link::new(slot as usize, amount))
        };
        let links: Vec<Link> = candidates.iter().filter_map(link).collect();
        let least_price = match item {
            Item::Load { need } => teams.cheapest_load(&links, need, &no_prices),
            _ => teams.cheapest_pair(&links, &no_prices),
        };
        if least_price.is_finite() {
            packing.items.push(item);
            packing.links.push(links);
        }
    }
    packing
}

fn item_of(treasure: &Profile, skills: bool) -> Item {
    match need_of(treasure, skills) {
        2.0 if skills => Item::Pair,
        need => Item::Load { need },
    }
}

/// The robots that a treasure needs where skills count, or else the strength.
fn need_of(treasure: &Profile, skills: bool) -> f64 {
    match skills {
        true => SKILLS
            .iter()
            .filter(|&skill| treasure.skills & skill != 0)
            .count() as f64,
        // The margin covers any order of adding strengths.
        false => strength_needed(treasure) * (1.0 - 1e-12),
    }
}

/// The amount of a robot's link, unless it is of no use to the treasure.
fn contribution(robot: &Profile, treasure: &Profile, item: Item, skills: bool) -> Option<f64> {
    let able = robot.skills & treasure.skills & (SKILLS[0] | SKILLS[1]) != 0;
    match item {
        Item::Load { need } if !skills => (robot.strength > 0.0).then(|| robot.strength.min(need)),
        Item::Load { .. } => able.then_some(1.0),
        _ => able.then(|| lean(robot.skills)),
    }
}

/// How many of the lightest treasures all robots together could lift, wherever they are.
fn pooled_bound(world: &World, robots: &[usize], treasures: &[usize], skills: bool) -> f64 {
    let profiles = world.profiles();
    let supply = |&slot: &usize| if skills { 1.0 } else { profiles[slot].strength };
    let mut left = robots.iter().map(supply).sum::<f64>() * (1.0 + 1e-8);
    let mut needs: Vec<f64> = treasures
        .iter()
        .map(|&slot| need_of(&profiles[slot], skills))
        .collect();
    needs.sort_unstable_by(f64::total_cmp);
    let weightless = needs.partition_point(|&need| need <= 0.0);
    let affordable = needs.iter().take_while(|&need| {
        left -= need;
        left >= 0.0
    });
    affordable.count().min(weightless + robots.len()) as f64
}
