use rand::Rng;
use swarmlet_agents::treasure::Refined;
use swarmlet_oracle::treasure::{bound, check};
use swarmlet_sim::testing::{random, scatter, schedules, settings, world_of};
use swarmlet_sim::{Kind, World};

use super::Subject;
use crate::treasure::{VARIANTS, Variant, line};

const fn lifting<const SKILLS: bool>() -> Subject<Refined> {
    Subject {
        protocol: |timing| Refined::new(1.0, SKILLS, timing),
        check: |world, goals| check(world, goals, 1.0, SKILLS),
        bound: |world, effort| bound(world, 1.0, SKILLS, effort),
    }
}

fn subject(variant: Variant) -> Subject<Refined> {
    match variant {
        Variant::Skills => lifting::<true>(),
        _ => lifting::<false>(),
    }
}

/// Weights and strengths that are not whole.
fn fractional(seed: u64, treasures: u32, robots: usize, side: f64) -> World {
    let random = &mut random(seed);
    let points = scatter(treasures as usize + robots, side, random);
    world_of(&points, |thing| {
        if thing.id.number() < treasures {
            thing.kind = Kind::Treasure;
        }
        thing.weight = random.random_range(1.0..8.0);
        thing.strength = random.random_range(0.5..3.0);
    })
}

fn lifted(treasures: &[(f64, f64)], robots: &[(f64, f64)]) -> f64 {
    let world = line(treasures, robots);
    lifting::<false>().settle(&world, &settings(1)).1
}

#[test]
fn it_is_within_two_percent_on_average_and_six_at_worst() {
    for variant in VARIANTS {
        let shapes = [(300, 800, 28.0), (150, 300, 14.0), (150, 200, 13.0)];
        let worlds = (0..3).flat_map(|seed| {
            shapes.map(|(treasures, robots, side)| {
                let name = format!("{variant:?}, {robots} robots, seed {seed}");
                (name, variant.scattered(seed, treasures, robots, side))
            })
        });
        subject(variant).assert_quality(worlds, 0.02, 0.06);
    }
}

#[test]
fn fractional_strengths_do_as_well() {
    let world = |seed| (format!("seed {seed}"), fractional(seed, 200, 550, 22.0));
    lifting::<false>().assert_quality((0..4).map(world), 0.02, 0.06);
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    for variant in [Variant::UnequalStrengths, Variant::Skills] {
        let world = variant.scattered(1, 70, 130, 10.0);
        subject(variant).assert_recovers(&world, 10.0, 0.06);
    }
}

#[test]
fn tiny_swarms_match_brute_force() {
    for variant in VARIANTS {
        for seed in 0..120 {
            // In so small a square, every robot reaches every treasure.
            let world = variant.scattered(seed, 1 + seed as usize % 5, seed as usize % 8, 0.7);
            let best = f64::from(variant.optimum(&world));
            for settings in schedules(seed).take(2) {
                let lifted = subject(variant).settle(&world, &settings).1;
                assert_eq!(lifted, best, "{variant:?}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_light_treasure_gives_way_to_two_heavier_ones() {
    let treasures = [(-1.5, 3.0), (0.0, 2.0), (1.5, 3.0)];
    let robots = [(-2.0, 2.0), (-0.75, 1.0), (0.75, 1.0), (2.0, 2.0)];
    assert_eq!(lifted(&treasures, &robots), 2.0);
}

#[test]
fn crowds_at_one_point_are_shared_out() {
    assert_eq!(lifted(&[(0.0, 2.0); 100], &[(0.0, 1.0); 150]), 75.0);
    assert_eq!(lifted(&[(0.0, 60.0); 6], &[(0.0, 1.0); 310]), 5.0);
}

#[test]
fn extreme_weights_and_strengths_settle() {
    assert_eq!(lifted(&[(0.0, 1.0)], &[]), 0.0);
    assert_eq!(lifted(&[], &[(0.0, 1.0)]), 0.0);
    assert_eq!(lifted(&[(0.0, 0.0), (0.0, 1.0)], &[(0.0, 0.0); 3]), 1.0);
    assert_eq!(lifted(&[(0.0, 1.0)], &[(1.0, 0.1); 10]), 1.0);
    let extremes = [(0.0, 1e-30), (0.0, 1.0), (0.0, 1e30)];
    assert_eq!(lifted(&extremes, &extremes), 3.0);
}
