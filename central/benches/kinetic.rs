//! Times the kinetic structure on moving swarms, beside building it anew.
//!
//! `cargo bench -p swarmlet-central --bench kinetic -- MOTION GROWTH ROBOTS...`

use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use swarmlet_central::Kinetic;
use swarmlet_oracle::facility::{Invariant, Reach, check};
use swarmlet_sim::mobility::{Area, Model, Motion, Roaming};
use swarmlet_sim::{Id, Kind, Profile, World};

const USAGE: &str = "direction|gauss-markov wider|denser ROBOTS...";
const SPEED: f64 = 0.05;
/// Rounds in which the robots set off, which are not measured.
const WARM_UP: u32 = 10;
const ROUNDS: u32 = 40;

fn main() {
    let args: Vec<String> = std::env::args().filter(|arg| arg != "--bench").collect();
    let [_, motion, growth, sizes @ ..] = &args[..] else {
        return println!("{USAGE}");
    };
    let model = match motion.as_str() {
        "direction" => Model::Direction,
        "gauss-markov" => Model::GaussMarkov {
            memory: 0.9,
            deviation: SPEED / 4.0,
        },
        _ => panic!("{USAGE}"),
    };
    println!("robots events updates roles most us/step ms/round ms/rebuild ms/check");
    for size in sizes {
        let robots: u32 = size.parse().expect(USAGE);
        let area = match growth.as_str() {
            "wider" => robots,
            "denser" => 1000,
            _ => panic!("{USAGE}"),
        };
        measure(model, robots, f64::from(area).sqrt());
    }
}

fn measure(model: Model, robots: u32, side: f64) {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let (mut profiles, mut points) = (Vec::new(), Vec::new());
    for id in 0..robots {
        let mut robot = Profile::new(Id::new(id), Kind::Robot);
        robot.cost = rng.random_range(1.5..4.5);
        profiles.push(robot);
        points.push([side * rng.random::<f64>(), side * rng.random::<f64>(), 0.0]);
    }
    let mut world = World::euclidean(2, &profiles, &points);
    let area = Area::new([0.0; 3], [side, side, 0.0]);
    let mut movement = Roaming::new(model, [SPEED; 2], area).begin(&world, 1);
    let mut kinetic = Kinetic::new(&world);
    let (mut before, mut flying) = (kinetic.counts(), 0.0);
    for round in 0..WARM_UP + ROUNDS {
        if round == WARM_UP {
            (before, flying) = (kinetic.counts(), 0.0);
        }
        points.copy_from_slice(world.points().unwrap_or_default());
        movement.advance(round, &mut points, &mut []);
        world = world.moved(points.clone());
        flying += milliseconds(|| kinetic.advance(&world));
    }
    let rebuilding = milliseconds(|| drop(Kinetic::new(&world)));
    let checking = milliseconds(|| {
        assert!(check(&world, kinetic.open(), Invariant::Kinetic, Reach::Unlimited).valid)
    });
    let after = kinetic.counts();
    let events = after.events - before.events;
    let updates = after.flight_plan_updates - before.flight_plan_updates;
    println!(
        "{robots} {events} {updates} {} {} {:.1} {:.2} {rebuilding:.1} {checking:.1}",
        after.role_changes - before.role_changes,
        after.most_role_changes,
        1000.0 * flying / (events + updates) as f64,
        flying / f64::from(ROUNDS),
    );
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    1000.0 * start.elapsed().as_secs_f64()
}
