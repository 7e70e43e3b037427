//! Classic facility location keeps what the thesis proves.

use swarmlet_agents::facility::Classic;
use swarmlet_oracle::facility::{Invariant, Reach, check};
use swarmlet_sim::testing::{play, schedules, settings, varied_world, world_of};
use swarmlet_sim::{Outcome, Settings, World};

/// Runs the protocol, demands a stable and valid end, and gives its cost too.
pub fn settle(world: &World, settings: &Settings) -> (Outcome<bool>, f64) {
    let outcome = play(Classic::new(settings.network.timing()), world, settings);
    let verdict = check(
        &outcome.world,
        &outcome.outputs,
        Invariant::Classic,
        Reach::Unlimited,
    );
    assert!(outcome.stabilized, "{settings:?}");
    assert!(verdict.valid, "{:?} in {settings:?}", verdict.violations);
    (outcome, verdict.objective)
}

pub fn optimum(world: &World) -> f64 {
    let cost_of = |open: u32| {
        let cost_for = |(slot, robot): (usize, &swarmlet_sim::Profile)| {
            let facilities = (0..world.len()).filter(|other| open >> other & 1 == 1);
            let ways = facilities.filter_map(|other| world.distance_within(slot, other, 1e9));
            robot.demand * ways.fold(f64::INFINITY, f64::min)
                + robot.cost * f64::from(open >> slot & 1)
        };
        world.profiles().iter().enumerate().map(cost_for).sum()
    };
    (1..1 << world.len()).map(cost_of).fold(f64::MAX, f64::min)
}

#[test]
fn a_stable_swarm_costs_at_most_17_times_the_optimum() {
    for seed in 0..120 {
        let world = varied_world(seed, 1 + seed as usize % 10, 0.5 + (seed % 7) as f64 * 3.0);
        let optimum = optimum(&world);
        for settings in schedules(seed) {
            let ratio = settle(&world, &settings).1 / optimum;
            assert!((0.999_999..=17.0).contains(&ratio), "seed {seed}: {ratio}");
        }
    }
}

#[test]
fn larger_swarms_settle_in_every_schedule() {
    for seed in 0..4 {
        for settings in schedules(seed) {
            settle(&varied_world(seed, 300, 20.0), &settings);
        }
    }
}

#[test]
fn equal_robots_that_act_together_elect_one() {
    let world = world_of(&[[0.0; 3]; 50], |_| {});
    assert_eq!(settle(&world, &settings(1)).1, 1.0);
}

#[test]
fn a_lone_robot_opens_whatever_it_costs() {
    for cost in [0.0, 1e-12, 1.0, 3.0, 1e12] {
        let world = world_of(&[[0.0; 3]], |robot| robot.cost = cost);
        assert_eq!(settle(&world, &settings(1)).0.outputs, [true]);
    }
}

#[test]
fn a_long_line_with_sorted_ids_settles_in_few_rounds() {
    let points: Vec<_> = (0..20_000).map(|x| [f64::from(x), 0.0, 0.0]).collect();
    let outcome = settle(&world_of(&points, |_| {}), &settings(1)).0;
    assert!(outcome.last_change <= 12, "{}", outcome.last_change);
}
