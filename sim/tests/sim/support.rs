//! Worlds and settings that many tests share. The oracle's tests of the protocols include this file.

use std::ops::ControlFlow;

use rand::Rng;
use swarmlet_agents::Protocol;
use swarmlet_agents::random::{Key, Stream};
use swarmlet_sim::mobility::{Area, Model, Roaming};
use swarmlet_sim::{EngineKind, Id, Kind, Mode, Order, Outcome, Point, Profile, Settings, World};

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

/// Robots at these points, numbered in this order, with the attributes that `equip` gives them.
pub fn world_of(points: &[Point], mut equip: impl FnMut(&mut Profile)) -> World {
    let profile = |number| {
        let mut profile = Profile::new(Id::new(number), Kind::Robot);
        equip(&mut profile);
        profile
    };
    let profiles: Vec<Profile> = (0..points.len() as u32).map(profile).collect();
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
    let mut settings = Settings::default();
    settings.seed = seed;
    settings.engine = EngineKind::Batch;
    settings.threads = Some(1);
    settings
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
    let mut watch = |_: &swarmlet_sim::Snapshot<'_, P::Output>| ControlFlow::Continue(());
    swarmlet_sim::run(protocol, world.clone(), settings, &mut watch).unwrap()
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
