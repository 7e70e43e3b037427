//! Whether every team can reach and lift its treasure.

use swarmlet_sim::{Id, Kind, Profile, World};

use super::Verdict;
use crate::problem::{SKILLS, slots_of, strength_needed};

pub fn check(
    world: &World,
    robots: &[usize],
    goals: &[Option<Id>],
    travel: f64,
    skills: bool,
) -> Verdict {
    let profiles = world.profiles();
    let mut verdict = Verdict::new();
    let trips = trips(world, robots, goals, travel, &mut verdict);
    let mut waiting = &trips[..];
    for treasure in slots_of(world, Kind::Treasure) {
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

/// The treasure and the robot of each allowed trip, ascending.
fn trips(
    world: &World,
    robots: &[usize],
    goals: &[Option<Id>],
    travel: f64,
    verdict: &mut Verdict,
) -> Vec<(usize, usize)> {
    let is_treasure =
        |&slot: &usize| world.present()[slot] && world.profiles()[slot].kind == Kind::Treasure;
    let (mut trips, mut longest) = (Vec::new(), 0.0f64);
    for &robot in robots {
        let Some(goal) = goals[robot] else { continue };
        let Some(treasure) = world.slot_of(goal).filter(is_treasure) else {
            verdict.reject(
                world,
                "a robot goes to a treasure that is not there",
                &[robot],
            );
            continue;
        };
        let distance = world.distance_within(robot, treasure, travel);
        match distance {
            Some(_) => trips.push((treasure, robot)),
            None => verdict.reject(
                world,
                "a robot goes too far to its treasure",
                &[robot, treasure],
            ),
        }
        let distance = distance.or_else(|| world.distance_within(robot, treasure, f64::INFINITY));
        longest = longest.max(distance.unwrap_or(f64::INFINITY));
    }
    verdict.longest_trip = Some(longest);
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
