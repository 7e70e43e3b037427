//! Classic `mwis` on a perfect radio.

use rand::Rng;
use swarmlet_agents::mwis::Classic;
use swarmlet_oracle::mwis::check;
use swarmlet_sim::testing::{random, scatter, settings, world_of};
use swarmlet_sim::{Id, Kind, Outcome, Point, Profile, World};

use crate::synchronizer::settle;

fn robots(weights: impl Iterator<Item = f64>) -> Vec<Profile> {
    let robot = |(weight, number)| {
        let mut robot = Profile::new(Id::new(number), Kind::Robot);
        robot.weight = weight;
        robot
    };
    weights.zip(0..).map(robot).collect()
}

/// About five robots to a disk of radius 1, with whole weights up to `heaviest`, so that some tie.
pub fn scattered(seed: u64, count: usize, heaviest: u32) -> World {
    let mut random = random(seed);
    let points = scatter(count, (count as f64 * 0.6).sqrt(), &mut random);
    world_of(&points, |robot| {
        robot.weight = random.random_range(1..=heaviest).into()
    })
}

/// The weight of a set that the oracle finds independent.
pub fn valid_weight(outcome: &Outcome<bool>, range: f64) -> f64 {
    let verdict = check(&outcome.world, &outcome.outputs, range);
    assert!(verdict.valid, "{:?}", verdict.violations);
    verdict.objective
}

pub fn conflicts(world: &World, range: f64) -> Vec<Vec<usize>> {
    let conflict = |a, b| a != b && world.distance_within(a, b, range).is_some();
    let rivals = |a| (0..world.len()).filter(|&b| conflict(a, b)).collect();
    (0..world.len()).map(rivals).collect()
}

fn degree(conflicts: &[Vec<usize>]) -> u32 {
    conflicts.iter().map(Vec::len).max().unwrap_or(0) as u32
}

/// Checks independence and the heart of Lemma 4.4: from every robot, a path of at most Δ hops
/// along which no weight falls leads to a selected one.
fn select(world: &World, range: f64) -> Outcome<bool> {
    let outcome = settle(Classic::new(range), world, &settings(0));
    valid_weight(&outcome, range);
    let conflicts = conflicts(world, range);
    let weight = |slot: usize| world.profiles()[slot].weight;
    let mut covered = outcome.outputs.clone();
    for _ in 0..degree(&conflicts) {
        let climbs = |a: usize| {
            conflicts[a]
                .iter()
                .any(|&b| covered[b] && weight(b) >= weight(a))
        };
        covered = (0..world.len()).map(|a| covered[a] || climbs(a)).collect();
    }
    assert!(!covered.contains(&false), "a robot gave way to nobody");
    outcome
}

/// The heaviest independent set of the slots from `first` on that are not `barred`.
pub fn optimum(world: &World, conflicts: &[Vec<usize>], first: usize, barred: u32) -> f64 {
    let Some(slot) = (first..world.len()).find(|slot| barred & (1 << slot) == 0) else {
        return 0.0;
    };
    let with_rivals = conflicts[slot]
        .iter()
        .fold(barred, |set, rival| set | (1 << rival));
    let with = world.profiles()[slot].weight + optimum(world, conflicts, slot + 1, with_rivals);
    with.max(optimum(world, conflicts, slot + 1, barred))
}

#[test]
fn the_set_is_independent_with_equal_and_unequal_weights() {
    for seed in 0..20 {
        for heaviest in [1, 3, 1000] {
            select(&scattered(seed, 100, heaviest), 1.0);
        }
    }
}

#[test]
fn of_robots_at_one_position_only_the_heaviest_is_selected() {
    for (weights, winner) in [
        (vec![1.0], 0),
        (vec![1.0; 9], 0),
        (vec![1.0, 5.0, 5.0, 2.0], 1),
    ] {
        let points = vec![[3.0, -2.0, 0.0]; weights.len()];
        let world = World::euclidean(2, &robots(weights.into_iter()), &points);
        assert!(select(&world, 1.0).outputs[world.slot_of(Id::new(winner)).unwrap()]);
    }
}

#[test]
fn robots_on_a_lattice_conflict_at_exactly_the_range() {
    for (spacing, origin) in [(1.0, 0.0), (0.1, 0.0), (0.1, -1000.0)] {
        let point = |n: u32| [n % 10, n / 10, 0].map(|step| origin + spacing * f64::from(step));
        let points: Vec<Point> = (0..100).map(point).collect();
        let world = world_of(&points, |_| {});
        let weight = valid_weight(&select(&world, spacing), spacing);
        assert!(weight <= 50.0, "{weight} of 100 at spacing {spacing}");
    }
}

#[test]
fn on_graphs_the_weight_is_within_delta_to_the_delta_of_the_optimum() {
    for seed in 0..300 {
        let mut random = random(seed);
        let (count, density) = (random.random_range(1..15), random.random::<f64>().powi(2));
        let profiles = robots((0..count).map(|_| random.random_range(1..=20u32).into()));
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b, 1.0)));
        let world = World::on_graph(&profiles, pairs.filter(|_| random.random_bool(density)));
        let conflicts = conflicts(&world, 1.0);
        let (delta, best) = (degree(&conflicts), optimum(&world, &conflicts, 0, 0));
        let weight = valid_weight(&select(&world, 1.0), 1.0);
        let factor = f64::from(delta).powi(delta as i32);
        assert!(
            weight * factor >= best,
            "seed {seed}: {weight} of {best} at degree {delta}"
        );
    }
}

#[test]
fn rounds_do_not_grow_on_a_line_with_sorted_ids_and_weights() {
    let rounds = |count: u32, rising: bool| {
        let weights = (0..count).map(|n| f64::from(if rising { n + 1 } else { count - n }));
        let points: Vec<Point> = (0..count).map(|n| [n.into(), 0.0, 0.0]).collect();
        let world = World::euclidean(1, &robots(weights), &points);
        let outcome = settle(Classic::new(1.0), &world, &settings(0));
        assert!(valid_weight(&outcome, 1.0) > 0.0);
        outcome.rounds.len()
    };
    for rising in [true, false] {
        let (short, long) = (rounds(200, rising), rounds(20_000, rising));
        println!("rising weights: {rising}; {short} rounds for 200, {long} for 20,000");
        assert!(long <= short, "{short} rounds grew to {long}");
    }
}

#[test]
fn a_crowd_whose_weights_rise_with_the_ids_takes_three_rounds_a_robot() {
    let world = world_of(&[[0.0; 3]; 50], |robot| {
        robot.weight = robot.id.number().into()
    });
    let outcome = select(&world, 1.0);
    assert_eq!(
        (valid_weight(&outcome, 1.0), outcome.last_change),
        (49.0, 149)
    );
}
