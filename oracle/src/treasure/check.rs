//! Whether every team can reach and lift its treasure.

use swarmlet_sim::{Id, Kind, Profile, World};

use super::{SKILLS, strength_needed};
use crate::Verdict;

/// Judges the treasure that each robot goes to, no farther than `travel`. The objective is the
/// number of treasures lifted.
///
/// # Panics
/// Unless there is a goal for each slot.
pub fn check(world: &World, goals: &[Option<Id>], travel: f64, skills: bool) -> Verdict {
    let profiles = world.profiles();
    let mut verdict = Verdict::new(0.0);
    let trips = trips(world, goals, travel, &mut verdict);
    let mut waiting = &trips[..];
    for treasure in world.slots_of(Kind::Treasure) {
        let size = waiting.iter().take_while(|trip| trip.0 == treasure).count();
        let team = waiting[..size].iter().map(|trip| trip.1);
        waiting = &waiting[size..];
        if lifts(
            team.clone().map(|slot| &profiles[slot]),
            &profiles[treasure],
            skills,
        ) {
            verdict.objective += 1.0;
        } else if size > 0 {
            let named: Vec<usize> = [treasure].into_iter().chain(team).collect();
            verdict.reject(world, "a treasure has a team that cannot lift it", &named);
        }
    }
    verdict
}

/// The longest way from a robot to its treasure: 0 if none has one, infinite if there is no path.
///
/// # Panics
/// Unless there is a goal for each slot.
pub fn longest_trip(world: &World, goals: &[Option<Id>]) -> f64 {
    let length = |(robot, treasure): (usize, Option<usize>)| {
        let distance = world.distance_within(robot, treasure?, f64::INFINITY);
        Some(distance.unwrap_or(f64::INFINITY))
    };
    travellers(world, goals)
        .filter_map(length)
        .fold(0.0, f64::max)
}

/// Each robot that has a goal, and the goal's slot if a treasure is there.
fn travellers(world: &World, goals: &[Option<Id>]) -> impl Iterator<Item = (usize, Option<usize>)> {
    assert_eq!(goals.len(), world.len(), "one goal for each slot");
    let is_treasure =
        |&slot: &usize| world.present()[slot] && world.profiles()[slot].kind == Kind::Treasure;
    let robots = world.slots_of(Kind::Robot).into_iter();
    robots.filter_map(move |robot| Some((robot, world.slot_of(goals[robot]?).filter(is_treasure))))
}

/// The treasure and the robot of each allowed trip, ascending.
fn trips(
    world: &World,
    goals: &[Option<Id>],
    travel: f64,
    verdict: &mut Verdict,
) -> Vec<(usize, usize)> {
    let mut trips = Vec::new();
    for (robot, treasure) in travellers(world, goals) {
        let Some(treasure) = treasure else {
            let rule = "a robot goes to a treasure that is not there";
            verdict.reject(world, rule, &[robot]);
            continue;
        };
        if world.distance_within(robot, treasure, travel).is_some() {
            trips.push((treasure, robot));
        } else {
            let rule = "a robot goes too far to its treasure";
            verdict.reject(world, rule, &[robot, treasure]);
        }
    }
    trips.sort_unstable();
    trips
}

fn lifts<'a>(
    team: impl Iterator<Item = &'a Profile> + Clone,
    treasure: &Profile,
    skills: bool,
) -> bool {
    if !skills {
        return team.map(|robot| robot.strength).sum::<f64>() >= strength_needed(treasure);
    }
    // Hall's condition: any needed skills are held by at least as many robots.
    [SKILLS[0], SKILLS[1], SKILLS[0] | SKILLS[1]]
        .into_iter()
        .all(|set| {
            let needed = set & treasure.skills;
            let able = team.clone().filter(|robot| robot.skills & needed != 0);
            able.count() >= needed.count_ones() as usize
        })
}
