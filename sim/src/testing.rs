//! Worlds and settings that the tests of several crates share.

use std::ops::ControlFlow;

use rand::Rng;
use swarmlet_agents::Protocol;
use swarmlet_agents::random::{Key, Stream};

use crate::mobility::{Area, Model, Roaming};
use crate::{EngineKind, Id, Kind, Mode, Order, Outcome, Point, Profile, Settings, World};

pub const ORDERS: [Order; 5] = [
    Order::Shuffled,
    Order::Random,
    Order::Id,
    Order::Reversed,
    Order::Slow,
];

pub fn random(seed: u64) -> Stream {
    Key::new(seed, "test").stream()
}

/// Points in a square.
pub fn scatter(count: usize, side: f64, random: &mut Stream) -> Vec<Point> {
    let mut draw = || random.random::<f64>() * side;
    (0..count).map(|_| [draw(), draw(), 0.0]).collect()
}

/// Robots with the first ids, then treasures, all with the default attributes.
pub fn things(robots: usize, treasures: usize) -> Vec<Profile> {
    let kind = |at| {
        if at < robots {
            Kind::Robot
        } else {
            Kind::Treasure
        }
    };
    let thing = |at: usize| Profile::new(Id::new(at as u32), kind(at));
    (0..robots + treasures).map(thing).collect()
}

/// Robots at these points, numbered in this order, with the attributes that `equip` gives them.
pub fn world_of(points: &[Point], equip: impl FnMut(&mut Profile)) -> World {
    let mut profiles = things(points.len(), 0);
    profiles.iter_mut().for_each(equip);
    World::euclidean(3, &profiles, points)
}

/// Costs and demands over several powers of two, so that many radii meet.
pub fn varied_world(seed: u64, count: usize, side: f64) -> World {
    let random = &mut random(seed);
    world_of(&scatter(count, side, random), |robot| {
        robot.cost = random.random_range(-3.0..4.0f64).exp2();
        robot.demand = random.random_range(-1.0..1.0f64).exp2();
    })
}

/// The synchronous schedule on one thread of the batch engine, which starts quickest.
pub fn settings(seed: u64) -> Settings {
    Settings {
        seed,
        engine: EngineKind::Batch,
        threads: Some(1),
        ..Settings::default()
    }
}

/// The synchronous schedule, and the asynchronous one in each order.
pub fn schedules(seed: u64) -> impl Iterator<Item = Settings> {
    let one_at_a_time = move |order| {
        let mut settings = settings(seed);
        settings.schedule.mode = Mode::Async;
        settings.schedule.order = order;
        settings
    };
    std::iter::once(settings(seed)).chain(ORDERS.map(one_at_a_time))
}

pub fn play<P: Protocol>(protocol: P, world: &World, settings: &Settings) -> Outcome<P::Output> {
    let mut watch = |_: &crate::Snapshot<'_, P::Output>| ControlFlow::Continue(());
    crate::run(protocol, world.clone(), settings, &mut watch).unwrap()
}

pub fn assert_same_everywhere<P: Protocol + Copy>(protocol: P, world: &World, settings: &Settings) {
    let expected = play(protocol, world, settings);
    assert!(expected.stabilized);
    for engine in [EngineKind::Actors, EngineKind::Batch] {
        for threads in [1, 2, 8] {
            let mut settings = settings.clone();
            (settings.engine, settings.threads) = (engine, Some(threads));
            let outcome = play(protocol, world, &settings);
            assert_eq!(
                (outcome.digest, outcome.messages, &outcome.rounds),
                (expected.digest, expected.messages, &expected.rounds),
                "{settings:?}"
            );
            assert!(outcome.outputs == expected.outputs);
        }
    }
}

pub const SIDE: f64 = 10.0;
pub const WAYPOINT: Model = Model::Waypoint {
    pause: [0.0, 20.0],
    steady: true,
};
pub const GAUSS_MARKOV: Model = Model::GaussMarkov {
    memory: 0.8,
    deviation: 0.02,
};
pub const GROUP: Model = Model::Group {
    groups: 3,
    spread: 0.5,
    pause: [0.0; 2],
};
pub const MODELS: [Model; 4] = [Model::Direction, WAYPOINT, GAUSS_MARKOV, GROUP];

pub fn roaming(model: Model, speed: [f64; 2]) -> Roaming {
    Roaming::new(model, speed, Area::new([0.0; 3], [SIDE, SIDE, 0.0]))
}
