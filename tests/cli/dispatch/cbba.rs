//! CBBA against its paper.

use std::collections::BTreeMap;

use rand::Rng;
use swarmlet::{Engine, Id, Key, Kind, Scenario, World};

/// Each robot's treasure, if the nearest free two are paired until none are left.
fn greedy_pairs(world: &World) -> BTreeMap<Id, Id> {
    let (robots, treasures) = (world.slots_of(Kind::Robot), world.slots_of(Kind::Treasure));
    let mut pairs = Vec::new();
    for (&robot, &treasure) in robots
        .iter()
        .flat_map(|a| treasures.iter().map(move |b| (a, b)))
    {
        let gap = world
            .distance_within(robot, treasure, f64::INFINITY)
            .unwrap();
        pairs.push((
            gap,
            world.profiles()[robot].id,
            world.profiles()[treasure].id,
        ));
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chosen = BTreeMap::new();
    for (_, robot, treasure) in pairs {
        if !chosen.values().any(|&taken| taken == treasure) {
            chosen.entry(robot).or_insert(treasure);
        }
    }
    chosen
}

/// The paper proves this. The robots stand in a row, so that most bids are passed on several times.
#[test]
fn the_auction_ends_as_the_sequential_greedy_assignment_does() {
    for seed in 0..40 {
        let random = &mut Key::new(seed, "auction").stream();
        let mut near = |x: f64| {
            [
                x + random.random_range(-0.3..0.3),
                random.random_range(-0.3..0.3),
            ]
        };
        let robots = Vec::from_iter((0..9).map(|rank| near(f64::from(rank))));
        // Crowded at one end, where far robots must bid too.
        let treasures = Vec::from_iter((0..4 + seed % 8).map(|rank| near((rank % 3) as f64)));
        let mode = ["sync", "async"][seed as usize / 20];
        let text = format!(
            "seed = {seed}
            robots = {{ layout = {{ points = {robots:?} }}, speed = 1e-6 }}
            treasures = {{ layout = {{ points = {treasures:?} }}, release = 0 }}
            protocol = {{ name = 'dispatch', variant = 'cbba', bundle = 1, discount = 0.999999, hold = 1000 }}
            network.range = 1.8
            sensing.position = true
            schedule = {{ mode = '{mode}', rounds = 100 }}"
        );
        let run = Scenario::parse(&text)
            .unwrap()
            .solve(&Engine::batch())
            .unwrap();
        let world = &run.swarm().world;
        let goals = world
            .profiles()
            .iter()
            .zip(run.decisions::<Option<Id>>().unwrap());
        let won = goals.filter_map(|(robot, &goal)| Some((robot.id, goal?)));
        assert_eq!(BTreeMap::from_iter(won), greedy_pairs(world), "{text}");
    }
}
