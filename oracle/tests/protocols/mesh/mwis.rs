use rand::Rng;
use swarmlet_agents::mwis::Mesh;
use swarmlet_oracle::Effort;
use swarmlet_oracle::mwis::{bound, check};
use swarmlet_sim::testing::{play, random, scatter, schedules, settings, world_of};
use swarmlet_sim::{Length, Point, World};

use super::{
    Case, Subject, Tally, clean, harsh, kilobot, limited, measured, shared, with_one_way_links,
};
use crate::mwis::scattered;
use crate::refined::{heaps, lattice};

/// Demands a head in radio range for everyone too, unless links may be one-way or robots move.
pub(super) const MWIS: Subject<Mesh> = Subject {
    protocol: |settings| Mesh::new(1.0, settings.hardware(), settings.network.timing()),
    check: |world, selected, settings| {
        let mut verdict = check(world, selected, 1.0);
        let is_roaming = matches!(settings.schedule.length, Length::Exactly(_));
        if !is_roaming && (world.links().is_none() || world.graph().is_some()) {
            for slot in headless(world, selected, settings.network.range.unwrap_or(1.0)) {
                verdict.reject(world, "a robot has no head", &[slot]);
            }
        }
        verdict
    },
    bound: |world, _| bound(world, 1.0, Effort::default()).value,
};

fn headless(world: &World, selected: &[bool], range: f64) -> Vec<usize> {
    let has_head = |slot| {
        world
            .neighbours(slot, range)
            .iter()
            .any(|&other| selected[other])
    };
    let unselected = world.present_slots().filter(|&slot| !selected[slot]);
    unselected.filter(|&slot| !has_head(slot)).collect()
}

fn weighted(points: &[Point], heaviest: u32, seed: u64) -> World {
    let random = &mut random(!seed);
    world_of(points, |robot| {
        robot.weight = random.random_range(1..=heaviest).into()
    })
}

fn uniform(count: usize, side: f64, seed: u64) -> World {
    weighted(&scatter(count, side, &mut random(seed)), 100, seed)
}

/// Like the reference instances, each with the oracle's bound.
fn families(seed: u64) -> [Case; 7] {
    let random = &mut random(seed);
    [
        ("small", scatter(40, 4.5, random), 100),
        ("sparse", scatter(1000, 22.9, random), 100),
        ("medium", scatter(1000, 16.2, random), 100),
        ("dense", scatter(500, 8.9, random), 100),
        ("clustered", heaps(600, 25.0, 1.5, random), 100),
        ("equal", scatter(600, 15.35, random), 1),
        ("lattice", lattice(20), 20),
    ]
    .map(|(name, points, heaviest)| {
        let world = weighted(&points, heaviest, seed);
        let bound = (MWIS.bound)(&world, &clean(seed, 1.0));
        (format!("{name}, seed {seed}"), world, bound)
    })
}

fn assert_table(cases: &[Case]) {
    let on_clean = MWIS.tally(cases, |seed| clean(seed, 1.0));
    assert!(on_clean.mean >= 0.97 && on_clean.least >= 0.95 && on_clean.rounds <= 300);
    let Tally { mean, least, .. } = MWIS.tally(cases, |seed| harsh(seed, 1.0));
    assert!(mean >= 0.94 && least >= 0.92);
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
    let cases = shared::references("optima.tsv", "mwis");
    assert_table(&cases);
    MWIS.tally(&cases, |seed| kilobot(seed, 1.0));
}

#[test]
#[ignore = "needs ../shared"]
fn it_is_valid_on_the_links_of_a_testbed() {
    let world = shared::grenoble(|_| {});
    let bound = (MWIS.bound)(&world, &measured(0));
    MWIS.tally(&vec![("grenoble".into(), world, bound); 10], measured);
}

#[test]
fn it_keeps_up_with_a_moving_swarm() {
    for seed in 1..=3 {
        let (ratio, violating) = MWIS.moving(&uniform(1000, 16.2, seed), 16.2, clean(seed, 1.0));
        assert!(ratio >= 0.85 && violating <= 0.02);
    }
}

#[test]
fn it_recovers_from_loss_faults_and_motion() {
    MWIS.assert_recovers(&uniform(150, 8.0, 1), 8.0, 1.0, 0.05);
}

#[test]
fn it_is_valid_on_kilobot_frames() {
    let (ratio, _) = MWIS.ratio(&uniform(150, 8.0, 1), &kilobot(1, 1.0));
    assert!(ratio >= 0.92, "{ratio}");
}

#[test]
fn it_gives_way_to_heads_that_cannot_hear_it() {
    for (seed, share) in (0..).zip([0.0, 0.1, 0.3, 0.6, 1.0]) {
        let world = with_one_way_links(&uniform(150, 8.0, seed), 1.0, share, seed);
        let (outcome, weight) = MWIS.settle(&world, &measured(seed));
        let ratio = weight / (MWIS.bound)(&world, &measured(seed));
        let headless = headless(&world, &outcome.outputs, 1.0).len();
        let rounds = outcome.rounds.len();
        println!("{share} one-way: {ratio:.3} in {rounds} rounds, {headless} without a head");
        assert!(share > 0.1 || (ratio >= 0.9 && headless == 0));
    }
}

#[test]
fn a_radio_that_reaches_farther_does_no_harm() {
    let world = uniform(300, 9.0, 1);
    for (settings, least) in [
        (settings(1), 0.95),
        (clean(1, 2.5), 0.95),
        (harsh(1, 2.0), 0.88),
    ] {
        let (ratio, rounds) = MWIS.ratio(&world, &settings);
        println!(
            "range {:?}: {ratio:.3} in {rounds} rounds",
            settings.network.range
        );
        assert!(ratio >= least);
    }
}

#[test]
fn tiny_swarms_settle_in_every_schedule() {
    let mut ratios = Vec::new();
    for seed in 0..42 {
        let world = scattered(seed, 1 + seed as usize % 14, [1, 3, 100][seed as usize % 3]);
        let ratio = |schedule| MWIS.ratio(&world, &limited(schedule, 1.0)).0;
        ratios.extend(schedules(seed).map(ratio));
    }
    assert!(ratios.iter().sum::<f64>() >= 0.99 * ratios.len() as f64);
}

#[test]
fn weightless_coinciding_and_lone_robots_select_one() {
    for (count, weight) in [(200, 1.0), (50, 0.0), (1, 0.0), (3, 1e300)] {
        let world = world_of(&vec![[0.0; 3]; count], |robot| robot.weight = weight);
        let (outcome, total) = MWIS.settle(&world, &clean(1, 1.0));
        let selected = outcome.outputs.iter().filter(|&&selected| selected);
        assert_eq!((selected.count(), total), (1, weight));
    }
}

#[test]
fn it_works_on_a_lattice_at_the_range_in_any_units() {
    for unit in [1e-60, 0.1, 1e60] {
        let world = super::scaled_lattice(unit, |robot| robot.weight = unit);
        let settings = clean(1, unit);
        let protocol = Mesh::new(unit, settings.hardware(), settings.network.timing());
        let outcome = play(protocol, &world, &settings);
        let verdict = check(&world, &outcome.outputs, unit);
        assert!(
            outcome.stabilized && verdict.valid && verdict.objective >= 45.0 * unit,
            "{verdict:?}"
        );
    }
}

#[test]
fn it_works_on_a_graph() {
    let random = &mut random(2);
    let world = super::random_graph(|robot| robot.weight = random.random_range(1.0..100.0));
    let (ratio, _) = MWIS.ratio(&world, &clean(1, 1.0));
    assert!(ratio >= 0.95, "{ratio}");
}
