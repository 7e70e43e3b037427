use rand::Rng;
use swarmlet_sim::testing::{random, things};
use swarmlet_sim::{Id, Point, RELEASE, SPEED, World};

use super::instance::{Instance, Robot};
use super::{Fate, Ledger, bound, nearest, optimum};
use crate::Effort;

/// A robot is its place, speed and strength, and a treasure its place, release and weight.
type Thing = (Point, f64, f64);

fn world(robots: &[Thing], treasures: &[Thing]) -> World {
    let (mut profiles, all) = (
        things(robots.len(), treasures.len()),
        [robots, treasures].concat(),
    );
    for (profile, thing) in profiles.iter_mut().zip(&all) {
        (profile.strength, profile.weight) = (thing.2, thing.2);
    }
    let values = |is_robot: bool| {
        let value =
            |(id, thing): (usize, &Thing)| ((id < robots.len()) == is_robot).then_some(thing.1);
        all.iter().enumerate().map(value).collect()
    };
    let points: Vec<Point> = all.iter().map(|thing| thing.0).collect();
    World::euclidean(2, &profiles, &points)
        .with_attributes(vec![(SPEED, values(true)), (RELEASE, values(false))])
}

fn instance(robots: &[Thing], treasures: &[Thing]) -> (Instance, World) {
    let world = world(robots, treasures);
    let slots = |first: usize, things: &[Thing]| {
        let slot =
            |(id, thing): (usize, &Thing)| (world.slot_of(Id::new(id as u32)).unwrap(), thing.1);
        Vec::from_iter((first..).zip(things).map(slot)).into_iter()
    };
    (
        Instance::new(
            &world,
            slots(0, robots),
            slots(robots.len(), treasures),
            1e-9,
        ),
        world,
    )
}

fn at(x: f64) -> Point {
    [x, 0.0, 0.0]
}

/// Every order of the tasks, with every set of robots for each.
fn brute_force(instance: &Instance, robots: &[Robot], left: u32) -> f64 {
    let mut best = if left == 0 { 0.0 } else { f64::INFINITY };
    for (place, task) in instance
        .tasks
        .iter()
        .enumerate()
        .filter(|task| left >> task.0 & 1 == 1)
    {
        for team in 1..1u32 << robots.len() {
            let members = || (0..robots.len()).filter(|member| team >> member & 1 == 1);
            if members().map(|member| robots[member].strength).sum::<f64>() >= task.needs {
                let arrivals = members().map(|member| instance.arrival(&robots[member], task));
                let (round, mut after) = (arrivals.fold(task.opens(), f64::max), robots.to_vec());
                members().for_each(|member| {
                    (after[member].place, after[member].free) = (task.place, round)
                });
                best = best.min(round + brute_force(instance, &after, left ^ 1 << place));
            }
        }
    }
    best
}

#[test]
fn the_optimum_is_that_of_brute_force_and_lies_between_the_bound_and_the_baseline() {
    let (mut tight, cases) = (0, 300);
    for seed in 0..cases {
        let random = &mut random(seed);
        let (robots, treasures) = (random.random_range(1..=3), random.random_range(1..=4));
        let mut thing = |values: &[f64], most: u32| {
            let place =
                [0, 1, 2].map(|axis| f64::from(random.random_range(0..5) * i32::from(axis < 2)));
            (
                place,
                values[random.random_range(0..values.len())],
                f64::from(random.random_range(1..=most)),
            )
        };
        let fleet: Vec<Thing> = (0..robots).map(|_| thing(&[0.5, 1.0], 2)).collect();
        let tasks: Vec<Thing> = (0..treasures)
            .map(|_| thing(&[0.0, 0.0, 2.5, 9.0], robots))
            .collect();
        let (instance, world) = instance(&fleet, &tasks);
        let best = brute_force(&instance, &instance.robots, (1 << treasures) - 1);
        assert_eq!(
            optimum::total(&instance, f64::INFINITY, Effort::default()),
            Some(best),
            "seed {seed}"
        );
        let (least, greedy) = (
            bound::least_total(&instance, &world),
            nearest::total(&instance).unwrap(),
        );
        assert!(
            least <= best && best <= greedy,
            "seed {seed}: {least} {best} {greedy}"
        );
        tight += u64::from(least == best);
    }
    assert!(0 < tight && tight < cases);
}

#[test]
fn the_legs_between_tasks_raise_the_bound() {
    let tasks = [-1.0, 1.0, -2.0, 2.0].map(|x| (at(x), 0.0, 1.0));
    let (instance, world) = instance(&[(at(0.0), 1.0, 1.0)], &tasks);
    assert_eq!(bound::least_total(&instance, &world), 1.0 + 2.0 + 3.0 + 4.0);
    assert_eq!(nearest::total(&instance), Some(1.0 + 2.0 + 5.0 + 6.0));
}

#[test]
fn a_treasure_is_served_only_by_enough_strength_on_it_at_once() {
    let robots = [(at(0.0), 1.0, 1.0), (at(3.0), 1.0, 1.0)];
    let start = world(
        &robots,
        &[
            (at(1.0), 0.5, 2.0),
            (at(9.0), 0.0, 2.5),
            (at(9.0), 7.0, 1.0),
        ],
    );
    let slot = |id| start.slot_of(Id::new(id)).unwrap();
    let with_robots_at = |xs: [f64; 2]| {
        let mut points = start.points().unwrap().to_vec();
        (points[slot(0)], points[slot(1)]) = (at(xs[0]), at(xs[1]));
        start.moved(points)
    };
    let mut ledger = Ledger::new(&start);
    assert!(ledger.observe(1, &with_robots_at([1.0, 2.0])).is_empty() && ledger.has_work());
    assert_eq!(ledger.observe(2, &with_robots_at([1.0, 1.0])), [slot(2)]);
    let fate = |id| {
        ledger
            .fates()
            .find(|fate| fate.0 == slot(id))
            .unwrap()
            .1
            .clone()
    };
    let robots = vec![slot(0), slot(1)];
    assert_eq!(
        [2, 3, 4].map(fate),
        [
            Fate::Served { round: 2, robots },
            Fate::Unservable,
            Fate::Due
        ]
    );
    let verdict = ledger.check(&start);
    assert_eq!(
        (verdict.valid, verdict.objective, ledger.distance()),
        (true, 1.5, 3.0)
    );
    assert_eq!(
        ledger.bound(Effort::default()),
        Some(crate::Bound::new(1.5, true))
    );

    ledger.observe(3, &with_robots_at([1.0, 2.01]));
    assert_eq!(
        ledger.check(&start).violations[0].rule,
        "in round 3 a robot is above its speed"
    );
}
