//! Worlds for the tests, and optima by brute force.

pub mod brute_force;
mod problem;
pub mod references;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use swarmlet_sim::{Kind, Point, World};

pub use problem::{FACILITY, MWIS, Problem, treasure};
pub use swarmlet_sim::testing::things;

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Things uniform in a square, with attributes like those of the reference instances.
pub fn uniform(robots: usize, treasures: usize, side: f64, seed: u64) -> World {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let (mut profiles, mut points) = (things(robots, treasures), Vec::new());
    for thing in &mut profiles {
        let heaviest = if thing.kind == Kind::Robot { 100 } else { 10 };
        thing.cost = rng.random_range(1.5..4.5);
        thing.weight = f64::from(rng.random_range(1..=heaviest));
        thing.strength = f64::from(rng.random_range(1..=5));
        thing.skills = rng.random_range(1..=3);
        points.push([side * rng.random::<f64>(), side * rng.random::<f64>(), 0.0]);
    }
    World::euclidean(2, &profiles, &points)
}

/// [`tiny_worlds`] without the triangle inequality: tables of any distances, and the globe.
pub fn tiny_worlds_of_no_metric(robots: usize) -> impl Strategy<Value = World> {
    (tiny_worlds(robots, 0), any::<u64>()).prop_map(|(model, seed)| {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let (profiles, count) = (model.profiles(), model.len() as u32);
        let world = if rng.random_bool(0.5) {
            let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (b, a)));
            let lengths = [0.0, 0.1, 0.4, 1.0, 3.0, 40.0, 100.0];
            let entry = |(a, b)| (a, b, lengths[rng.random_range(0..lengths.len())]);
            let mut table: Vec<_> = pairs.map(entry).collect();
            table.retain(|entry| entry.2 < 100.0 || seed % 2 == 0);
            World::on_table(profiles, &table)
        } else {
            let place = |_| [(); 3].map(|()| rng.random_range(-0.7..0.7));
            World::euclidean(3, profiles, &(0..count).map(place).collect::<Vec<_>>()).on_globe()
        };
        world.with_present(model.present().to_vec())
    })
}

/// Awkward worlds: graphs and 1 to 3 dimensions, with ties, zeros, shared places and absent things.
pub fn tiny_worlds(robots: usize, treasures: usize) -> impl Strategy<Value = World> {
    (1..=robots, 0..=treasures, any::<u64>()).prop_map(|(robots, treasures, seed)| {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let (dimensions, whole) = (rng.random_range(0..=3), rng.random_bool(0.5));
        let draw = |rng: &mut Pcg64Mcg, most: f64| match rng.random_range(0.0..most) {
            value if whole => value.round(),
            value => value,
        };
        let mut profiles = things(robots, treasures);
        let dearest = [1.0, 5.0, 50.0][rng.random_range(0..3)];
        for thing in &mut profiles {
            thing.cost = draw(rng, dearest);
            thing.demand = 0.5 + draw(rng, 2.0);
            thing.weight = draw(rng, 6.0);
            thing.strength = draw(rng, 4.0);
            thing.skills = rng.random_range(0..=3);
        }
        let (count, side) = (profiles.len() as u32, rng.random_range(0.5..5.0));
        let world = if dimensions == 0 {
            let edge = |_| {
                let [a, b] = [(); 2].map(|()| rng.random_range(0..count));
                (a, b, if whole { 1.0 } else { draw(rng, 2.0) })
            };
            World::on_graph(&profiles, (0..(side as u32 + 1) * count / 2).map(edge))
        } else {
            let mut points: Vec<Point> = vec![[0.0; 3]; profiles.len()];
            for point in &mut points {
                point[..dimensions].fill_with(|| draw(rng, side) / 2.0);
            }
            World::euclidean(dimensions, &profiles, &points)
        };
        world.with_present((0..count).map(|_| rng.random_bool(0.9)).collect())
    })
}
