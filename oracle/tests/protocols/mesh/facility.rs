use rand::Rng;
use swarmlet_agents::facility::Mesh;
use swarmlet_oracle::Effort;
use swarmlet_oracle::facility::{Invariant, Reach, bound, check};
use swarmlet_sim::testing::{random, scatter, schedules, settings, varied_world, world_of};
use swarmlet_sim::{Point, Settings, World};

use super::{
    Case, Subject, Tally, clean, harsh, kilobot, limited, measured, shared, with_one_way_links,
};
use crate::refined::{heaps, lattice};

const RANGE: f64 = 2.5;

pub(super) const FACILITY: Subject<Mesh> = Subject {
    protocol: |settings| Mesh::new(settings.hardware(), settings.network.timing()),
    check: |world, open, settings| check(world, open, Invariant::NoGain, reach(settings)),
    bound: |world, settings| bound(world, reach(settings), Effort::default()).value,
};

fn reach(settings: &Settings) -> Reach {
    match settings.network.range {
        Some(range) => Reach::Within(range),
        None if settings.network.worst_link.is_some() => Reach::Linked,
        None => Reach::Unlimited,
    }
}

fn priced(points: &[Point], costs: [f64; 2], seed: u64) -> World {
    let random = &mut random(!seed);
    world_of(points, |robot| {
        robot.cost = random.random_range(costs[0]..=costs[1])
    })
}

fn uniform(count: usize, side: f64, seed: u64) -> World {
    priced(&scatter(count, side, &mut random(seed)), [1.5, 4.5], seed)
}

/// Like the reference instances, each with the oracle's bound.
fn families(seed: u64) -> [Case; 7] {
    let random = &mut random(seed);
    let mut cube = scatter(500, 9.0, random);
    cube.iter_mut()
        .for_each(|point| point[2] = random.random_range(0.0..9.0));
    let clustered = world_of(&heaps(500, 25.0, 1.5, random), |robot| {
        robot.cost = random.random_range(2.0..6.0);
        robot.demand = random.random_range(0.5..2.0);
    });
    [
        ("3d", priced(&cube, [2.0, 4.0], seed)),
        ("clustered", clustered),
        (
            "costly",
            priced(&scatter(400, 20.0, random), [5.0, 15.0], seed),
        ),
        (
            "lattice",
            priced(&lattice(7 + seed as u32 % 5), [2.0; 2], seed),
        ),
        ("small", priced(&scatter(40, 6.0, random), [1.0, 5.0], seed)),
        ("spread-costs", varied_world(seed, 400, 24.0)),
        ("uniform", uniform(1000, 32.0, seed)),
    ]
    .map(|(name, world)| {
        let bound = (FACILITY.bound)(&world, &clean(seed, RANGE));
        (format!("{name}, seed {seed}"), world, bound)
    })
}

fn assert_table(cases: &[Case]) {
    let on_clean = FACILITY.tally(cases, |seed| clean(seed, RANGE));
    assert!(on_clean.mean <= 1.015 && on_clean.most <= 1.04 && on_clean.rounds <= 300);
    let Tally { mean, most, .. } = FACILITY.tally(cases, |seed| harsh(seed, RANGE));
    assert!(mean <= 1.045 && most <= 1.07);
}

#[test]
fn it_is_near_the_optimum_on_a_clean_and_a_harsh_radio() {
    assert_table(&families(1));
}

#[test]
#[ignore = "takes a minute"]
fn it_is_near_the_optimum_on_ten_more_seeds() {
    assert_table(&(2..12).flat_map(families).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs ../shared"]
fn it_is_near_the_reference_optima() {
    let cases = shared::references("optima-in-range.tsv", "facility");
    assert_table(&cases);
    FACILITY.tally(&cases, |seed| kilobot(seed, RANGE));
}

#[test]
#[ignore = "needs ../shared"]
fn it_is_valid_on_the_links_of_a_testbed() {
    let world = shared::grenoble(|robot| robot.cost = 3.0);
    let bound = (FACILITY.bound)(&world, &measured(0));
    FACILITY.tally(&vec![("grenoble".into(), world, bound); 10], measured);
}

#[test]
fn it_keeps_up_with_a_moving_swarm() {
    for seed in 1..=3 {
        let (ratio, violating) =
            FACILITY.moving(&uniform(1000, 32.0, seed), 32.0, clean(seed, RANGE));
        assert!(ratio <= 1.03 && violating <= 0.02);
    }
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    FACILITY.assert_recovers(&uniform(150, 12.0, 1), 12.0, RANGE, 0.04);
}

#[test]
fn it_is_valid_on_kilobot_frames() {
    let (ratio, _) = FACILITY.ratio(&uniform(150, 12.0, 1), &kilobot(1, RANGE));
    assert!(ratio <= 1.07, "{ratio}");
}

#[test]
fn it_is_served_only_over_links_that_work_both_ways() {
    for (seed, share) in (0..).zip([0.0, 0.1, 0.3, 0.6, 1.0]) {
        let world = with_one_way_links(&uniform(150, 12.0, seed), RANGE, share, seed);
        let (ratio, rounds) = FACILITY.ratio(&world, &measured(seed));
        println!("{share} one-way: {ratio:.3} in {rounds} rounds");
        assert!(ratio <= 1.07);
    }
}

#[test]
fn without_a_limit_each_robot_listens_to_its_cost_over_its_demand() {
    for (seed, world) in (0..).zip([uniform(300, 17.0, 1), varied_world(1, 300, 20.0)]) {
        let (ratio, rounds) = FACILITY.ratio(&world, &settings(seed));
        println!("no limit: {ratio:.3} in {rounds} rounds");
        assert!(ratio <= 1.1);
    }
}

#[test]
fn tiny_swarms_end_where_no_opening_closing_or_swap_pays() {
    for seed in 0..60 {
        let count = 1 + seed as usize % 10;
        let world = varied_world(seed, count, 0.5 + (seed % 7) as f64 * 2.0);
        for schedule in schedules(seed) {
            let settings = limited(schedule, RANGE);
            let (outcome, cost) = FACILITY.settle(&world, &settings);
            for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
                let mut open = outcome.outputs.clone();
                let is_swap = open[a] != open[b] && world.distance_within(a, b, RANGE).is_some();
                (open[a], open[b]) = (!open[a], !open[b]);
                if a == b || is_swap {
                    let other = (FACILITY.check)(&world, &open, &settings).objective;
                    assert!(other >= 0.99 * cost, "seed {seed}: {other} for {cost}");
                }
            }
        }
    }
}

#[test]
fn free_coinciding_and_lone_robots_settle() {
    for (count, cost, expected) in [(200, 1.0, 1.0), (50, 0.0, 0.0), (1, 1e12, 1e12)] {
        let world = world_of(&vec![[0.0; 3]; count], |robot| robot.cost = cost);
        assert_eq!(FACILITY.settle(&world, &clean(1, RANGE)).1, expected);
    }
}

#[test]
fn it_works_on_a_lattice_at_the_range_in_any_units() {
    for unit in [1e-60, 0.1, 1e60] {
        let world = super::scaled_lattice(unit, |robot| robot.cost = 3.0 * unit);
        let (ratio, _) = FACILITY.ratio(&world, &clean(1, unit));
        assert!(ratio <= 1.07, "{ratio} at {unit}");
    }
}

#[test]
fn it_works_on_a_graph() {
    let world = super::random_graph(|robot| robot.cost = 3.0);
    let (ratio, _) = FACILITY.ratio(&world, &clean(1, RANGE));
    assert!(ratio <= 1.07, "{ratio}");
}
