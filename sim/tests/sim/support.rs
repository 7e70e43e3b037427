//! Worlds and settings that many tests share.

use std::ops::ControlFlow;

use rand::Rng;
use swarmlet_agents::Protocol;
use swarmlet_agents::random::{Key, Stream};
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
