use rand::Rng;
use swarmlet_agents::facility::Refined;
use swarmlet_oracle::facility::{Invariant, Reach, bound, check};
use swarmlet_sim::testing::{random, scatter, schedules, settings, varied_world, world_of};
use swarmlet_sim::{Point, World};

use super::{Subject, heaps, lattice};
use crate::facility::optimum;

const FACILITY: Subject<Refined> = Subject {
    protocol: Refined::new,
    check: |world, open| check(world, open, Invariant::NoGain, Reach::Unlimited),
    bound: |world, effort| bound(world, Reach::Unlimited, effort),
};

fn priced(points: &[Point], costs: [f64; 2], seed: u64) -> World {
    let random = &mut random(!seed);
    world_of(points, |robot| {
        robot.cost = random.random_range(costs[0]..=costs[1])
    })
}

fn worlds(seed: u64) -> impl Iterator<Item = (String, World)> {
    let random = &mut random(seed);
    let mut cube = scatter(400, 7.0, random);
    cube.iter_mut()
        .for_each(|point| point[2] = random.random_range(0.0..7.0));
    [
        ("small", priced(&scatter(40, 7.0, random), [1.0, 5.0], seed)),
        (
            "uniform",
            priced(&scatter(500, 22.0, random), [1.5, 4.5], seed),
        ),
        (
            "costly",
            priced(&scatter(400, 20.0, random), [5.0, 15.0], seed),
        ),
        (
            "heaps",
            priced(&heaps(400, 30.0, 1.5, random), [2.0, 6.0], seed),
        ),
        ("spread costs", varied_world(seed, 400, 25.0)),
        (
            "lattice",
            priced(&lattice(7 + seed as u32 % 5), [2.0; 2], seed),
        ),
        ("3-D", priced(&cube, [2.0, 4.0], seed)),
    ]
    .into_iter()
    .map(move |(name, world)| (format!("{name}, seed {seed}"), world))
}

#[test]
fn it_is_within_one_percent_on_average_and_four_at_worst() {
    FACILITY.assert_quality((0..3).flat_map(worlds), 0.01, 0.04);
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    let world = priced(&scatter(150, 12.0, &mut random(1)), [1.5, 4.5], 1);
    FACILITY.assert_recovers(&world, 12.0, 0.04);
}

#[test]
fn tiny_swarms_match_brute_force_closely() {
    let mut ratios = Vec::new();
    for seed in 0..150 {
        let world = varied_world(seed, 1 + seed as usize % 10, 0.5 + (seed % 7) as f64 * 2.0);
        let optimum = optimum(&world);
        for settings in schedules(seed).take(2) {
            let ratio = FACILITY.settle(&world, &settings).1 / optimum;
            assert!((0.999_999..=1.04).contains(&ratio), "seed {seed}: {ratio}");
            ratios.push(ratio);
        }
    }
    assert!(ratios.iter().sum::<f64>() <= 1.01 * ratios.len() as f64);
}

#[test]
fn free_coinciding_and_lone_robots_settle() {
    for (count, cost, expected) in [(50, 1.0, 1.0), (50, 0.0, 0.0), (1, 1e12, 1e12)] {
        let world = world_of(&vec![[0.0; 3]; count], |robot| robot.cost = cost);
        assert_eq!(FACILITY.settle(&world, &settings(1)).1, expected);
    }
}

#[test]
fn one_facility_finds_the_middle_of_a_crowd() {
    let world = world_of(&scatter(600, 3e-4, &mut random(1)), |_| {});
    let (shortfall, rounds) = FACILITY.shortfall(&world, &settings(1));
    assert!(shortfall < 0.01 && rounds < 30, "{shortfall}, {rounds}");
}
