use proptest::prelude::*;
use swarmlet_sim::{Id, Kind, Profile, World, in_range};

use crate::facility::{self, Invariant, Reach};
use crate::testing::brute_force::{facility_cost, is_independent, subsets};
use crate::testing::{seeded, things, tiny_worlds};
use crate::{Verdict, beacon, mwis, treasure};

type Check = fn(&World, &[bool]) -> Verdict;

const FACILITY: Check =
    |world, open| facility::check(world, open, Invariant::NoGain, Reach::Unlimited);
const CLASSIC: Check =
    |world, open| facility::check(world, open, Invariant::Classic, Reach::Unlimited);
const MWIS: Check = |world, selected| mwis::check(world, selected, 1.0);

fn line(profiles: &[Profile], places: &[f64]) -> World {
    let points: Vec<_> = places.iter().map(|&x| [x, 0.0, 0.0]).collect();
    World::euclidean(1, profiles, &points)
}

fn by_slot<T>(world: &World, of_id: impl Fn(u32) -> T) -> Vec<T> {
    world
        .profiles()
        .iter()
        .map(|thing| of_id(thing.id.number()))
        .collect()
}

fn check_flags(world: &World, check: Check, ids: &[u32]) -> Verdict {
    check(world, &by_slot(world, |id| ids.contains(&id)))
}

/// `trips` are pairs of a robot and its treasure.
fn goals(world: &World, trips: &[(u32, u32)]) -> Vec<Option<Id>> {
    by_slot(world, |id| {
        let trip = trips.iter().find(|trip| trip.0 == id)?;
        Some(Id::new(trip.1))
    })
}

fn check_trips(world: &World, skills: bool, trips: &[(u32, u32)]) -> Verdict {
    treasure::check(world, &goals(world, trips), 1.0, skills)
}

/// The ids in each violation.
fn named(verdict: &Verdict) -> Vec<Vec<u32>> {
    assert_eq!(verdict.valid, verdict.violations.is_empty());
    let ids = verdict.violations.iter().map(|violation| &violation.ids);
    let mut named: Vec<Vec<u32>> = ids
        .map(|ids| ids.iter().map(|id| id.number()).collect())
        .collect();
    named.sort();
    named
}

#[test]
fn closing_a_needed_facility_names_the_stranded_robots() {
    let world = line(&things(4, 0), &[0.0, 0.5, 100.0, 100.25]);
    for problem in [FACILITY, CLASSIC] {
        let good = check_flags(&world, problem, &[0, 2]);
        assert_eq!((good.valid, good.objective), (true, 2.75));
        assert_eq!(named(&check_flags(&world, problem, &[0])), [[2], [3]]);
        assert_eq!(check_flags(&world, problem, &[]).objective, f64::INFINITY);
    }
    assert_eq!(
        named(&check_flags(&world, CLASSIC, &[0, 1, 2])),
        [[0, 1], [1, 0]]
    );
}

#[test]
fn selected_robots_exactly_in_range_are_both_named() {
    let world = line(&things(3, 0), &[0.0, 1.0, 2.0]);
    let good = check_flags(&world, MWIS, &[0, 2]);
    assert_eq!((good.valid, good.objective), (true, 2.0));
    assert_eq!(named(&check_flags(&world, MWIS, &[1, 2])), [[1, 2], [2, 1]]);
}

#[test]
fn violations_past_the_first_twenty_are_only_counted() {
    let verdict = MWIS(&line(&things(50, 0), &[0.0; 50]), &[true; 50]);
    assert_eq!(
        (verdict.violations.len(), verdict.violation_count),
        (20, 50)
    );
    assert_eq!(verdict.violators(), 50);
}

#[test]
fn weak_teams_long_trips_and_false_goals_are_named() {
    let mut profiles = things(3, 1);
    profiles[3].weight = 2.0;
    let world = line(&profiles, &[-1.0, 0.5, 3.0, 0.0]);
    let good = check_trips(&world, false, &[(0, 3), (1, 3)]);
    assert_eq!((good.valid, good.objective), (true, 1.0));
    let longest = |trips| treasure::longest_trip(&world, &goals(&world, trips));
    assert_eq!(longest(&[(0, 3), (1, 3)]), 1.0);
    assert_eq!(longest(&[(2, 3)]), 3.0);
    assert_eq!(longest(&[(0, 1)]), 0.0);
    assert_eq!(named(&check_trips(&world, false, &[(1, 3)])), [[3, 1]]);
    assert_eq!(named(&check_trips(&world, false, &[(2, 3)])), [[2, 3]]);
    assert_eq!(
        named(&check_trips(&world, false, &[(0, 1), (1, 9)])),
        [[0], [1]]
    );
}

#[test]
fn the_members_of_a_weak_team_are_violators_and_its_treasure_is_not() {
    let mut profiles = things(3, 1);
    profiles[3].weight = 3.0;
    let verdict = check_trips(&line(&profiles, &[0.0; 4]), false, &[(0, 3), (2, 3)]);
    assert_eq!((verdict.violation_count, verdict.violators()), (1, 2));
}

#[test]
fn each_skill_needs_a_robot_of_its_own() {
    let mut profiles = things(3, 1);
    for (thing, skills) in profiles.iter_mut().zip([1, 1, 3, 3]) {
        thing.skills = skills;
    }
    let world = line(&profiles, &[0.0; 4]);
    let good = check_trips(&world, true, &[(0, 3), (2, 3)]);
    assert_eq!((good.valid, good.objective), (true, 1.0));
    assert_eq!(named(&check_trips(&world, true, &[(2, 3)])), [[3, 2]]);
    assert!(!check_trips(&world, true, &[(0, 3), (1, 3)]).valid);
}

#[test]
fn a_robot_that_follows_the_wrong_leader_is_named() {
    let world = line(&things(4, 0), &[0.0, 1.0, 5.0, 6.0]);
    let judge = |unchanged, leaders: [u32; 4]| {
        let leaders = by_slot(&world, |id| Id::new(leaders[id as usize]));
        beacon::check(&world, &leaders, 1.0, unchanged)
    };
    let good = judge(true, [0, 0, 2, 2]);
    assert_eq!((good.valid, good.objective), (true, 2.0));
    assert_eq!(named(&judge(true, [0, 0, 2, 3])), [[3, 2]]);
    assert!(!judge(true, [0; 4]).valid && judge(false, [0; 4]).valid);
    assert_eq!(named(&judge(false, [0, 0, 0, 2])), [[3]]);
}

/// The published invariant, word for word.
fn keeps_invariant(world: &World, open: &[usize]) -> bool {
    let (robots, profiles) = (world.slots_of(Kind::Robot), world.profiles());
    let near = |a, b, range| world.distance_within(a, b, range).is_some();
    let radius = |slot: usize| {
        let pays = |&ball: &f64| {
            let inside = robots.iter().filter(|&&other| near(slot, other, ball));
            inside.map(|&other| profiles[other].demand).sum::<f64>() * ball >= profiles[slot].cost
        };
        let ball = (-30..30).map(|k| 2f64.powi(k)).find(pays).unwrap();
        if profiles[slot].cost == 0.0 {
            0.0
        } else {
            2.0 * ball
        }
    };
    robots.iter().all(|&slot| {
        let (own, mut others) = (radius(slot), open.iter().filter(|&&other| other != slot));
        match open.contains(&slot) {
            true => !others.any(|&other| near(slot, other, 2.0 * own)),
            false => others.any(|&other| near(slot, other, 4.0 * own) && radius(other) <= own),
        }
    })
}

fn nobody_gains_by_opening(world: &World, open: &[usize]) -> bool {
    world.slots_of(Kind::Robot).into_iter().all(|slot| {
        let robot = &world.profiles()[slot];
        let mut ways = open
            .iter()
            .filter_map(|&to| world.distance_within(slot, to, f64::INFINITY));
        ways.any(|way| in_range(way, robot.cost / robot.demand))
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_set_of_robots_is_judged_as_the_definitions_say(world in tiny_worlds(7, 1)) {
        for set in subsets(&world.slots_of(Kind::Robot)) {
            let flags: Vec<bool> = (0..world.len()).map(|slot| set.contains(&slot)).collect();
            let judge = |check: Check| check(&world, &flags);
            prop_assert_eq!(judge(MWIS).valid, is_independent(&world, &set, 1.0));
            prop_assert_eq!(judge(CLASSIC).valid, keeps_invariant(&world, &set));
            prop_assert_eq!(judge(FACILITY).valid, nobody_gains_by_opening(&world, &set));
            let (cost, expected) = (judge(FACILITY).objective, facility_cost(&world, &set, Reach::Unlimited));
            prop_assert!(cost == expected || (cost - expected).abs() < 1e-9);
        }
    }
}
