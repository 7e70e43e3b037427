//! Treasures as a packing, whose resources are the robots.

use swarmlet_sim::{Kind, Profile, World};

use super::packing::{Item, Link, Packing};
use super::teams::{Teams, lean};
use super::{Bound, Effort, search};
use crate::lists::Lists;
use crate::problem::{SKILLS, slots_of, strength_needed};
use crate::space::near::Near;

pub fn bound(
    world: &World,
    robots: &[usize],
    range: f64,
    skills: bool,
    limit: usize,
    effort: Effort,
) -> Bound {
    let profiles = world.profiles();
    let treasures = slots_of(world, Kind::Treasure);
    let near = Near::new(world, robots);
    let (found, cuts) = Lists::build(treasures.len(), |at, found| {
        near.in_range(treasures[at], range, limit, found)
    });
    let mut packing = Packing {
        items: Vec::new(),
        links: Lists::new(),
        resources: world.len(),
    };
    let (mut granted, mut complete) = (0.0, true);
    let (mut teams, no_prices) = (Teams::default(), vec![0.0; world.len()]);
    for (at, treasure) in treasures.iter().map(|&slot| &profiles[slot]).enumerate() {
        let item = item_of(treasure, skills);
        let needs_nobody = matches!(item, Item::Load { need } if need <= 0.0);
        if needs_nobody || cuts[at] {
            granted += 1.0;
            complete &= needs_nobody;
            continue;
        }
        let link = |&(slot, _): &(u32, f64)| {
            let amount = contribution(&profiles[slot as usize], treasure, item, skills)?;
            Some(Link::new(slot as usize, amount))
        };
        let links: Vec<Link> = found[at].iter().filter_map(link).collect();
        let least_price = match item {
            Item::Load { need } => teams.cheapest_load(&links, need, &no_prices),
            _ => teams.cheapest_pair(&links, &no_prices),
        };
        if least_price.is_finite() {
            packing.items.push(item);
            packing.links.push(links);
        }
    }
    let lifted = search::solve(packing, effort);
    Bound {
        value: (lifted.value + granted).min(pooled_bound(world, robots, &treasures, skills)),
        exact: lifted.exact && complete,
    }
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
