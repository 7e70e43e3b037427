use rand::Rng;
use swarmlet_agents::mwis::Refined;
use swarmlet_oracle::mwis::{bound, check};
use swarmlet_sim::testing::{random, scatter, schedules, settings, world_of};
use swarmlet_sim::{Point, World};

use super::{Subject, heaps, lattice};
use crate::mwis::{conflicts, optimum, scattered};

const MWIS: Subject<Refined> = Subject {
    protocol: |timing| Refined::new(1.0, timing),
    check: |world, selected| check(world, selected, 1.0),
    bound: |world, effort| bound(world, 1.0, effort),
};

fn weighted(points: &[Point], heaviest: u32, seed: u64) -> World {
    let random = &mut random(!seed);
    world_of(points, |robot| {
        robot.weight = random.random_range(1..=heaviest).into()
    })
}

fn worlds(seed: u64) -> impl Iterator<Item = (String, World)> {
    let random = &mut random(seed);
    [
        ("small", scatter(40, 4.0, random), 100),
        ("sparse", scatter(500, 16.0, random), 100),
        ("medium", scatter(400, 11.0, random), 100),
        ("dense", scatter(300, 7.0, random), 100),
        ("heaps", heaps(400, 20.0, 1.2, random), 100),
        ("equal", scatter(300, 11.0, random), 1),
        ("lattice", lattice(14), 20),
    ]
    .into_iter()
    .map(move |(name, points, heaviest)| {
        (
            format!("{name}, seed {seed}"),
            weighted(&points, heaviest, seed),
        )
    })
}

#[test]
fn it_is_within_two_percent_on_average_and_five_at_worst() {
    MWIS.assert_quality((0..3).flat_map(worlds), 0.02, 0.05);
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    let world = weighted(&scatter(150, 8.0, &mut random(1)), 100, 1);
    MWIS.assert_recovers(&world, 8.0, 0.05);
}

#[test]
fn tiny_swarms_match_brute_force_closely() {
    for seed in 0..150 {
        let world = scattered(seed, 1 + seed as usize % 14, [1, 3, 100][seed as usize % 3]);
        let optimum = optimum(&world, &conflicts(&world, 1.0), 0, 0);
        for settings in schedules(seed).take(2) {
            let ratio = MWIS.settle(&world, &settings).1 / optimum;
            assert!((0.95..=1.0).contains(&ratio), "seed {seed}: {ratio}");
        }
    }
}

#[test]
fn weightless_coinciding_and_lone_robots_select_one() {
    for (count, weight) in [(500, 1.0), (50, 0.0), (1, 0.0), (3, 1e300)] {
        let world = world_of(&vec![[0.0; 3]; count], |robot| robot.weight = weight);
        let (outcome, total) = MWIS.settle(&world, &settings(1));
        let selected = outcome.outputs.iter().filter(|&&selected| selected);
        assert_eq!((selected.count(), total), (1, weight));
    }
}

#[test]
fn in_a_crowd_no_robot_is_left_that_would_fit() {
    for heaviest in [1, 100] {
        let world = weighted(&scatter(900, 3.0, &mut random(2)), heaviest, 2);
        let selected = MWIS.settle(&world, &settings(1)).0.outputs;
        for (robot, rivals) in conflicts(&world, 1.0).iter().enumerate() {
            assert!(selected[robot] || rivals.iter().any(|&rival| selected[rival]));
        }
    }
}
