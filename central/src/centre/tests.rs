use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use swarmlet_sim::world::Ball;
use swarmlet_sim::{Id, Profile};

use super::Strategy::{Box, Chase, Follow, Mass, Mix};
use super::*;

const UNLIMITED: f64 = 1e9;

/// Worlds in which the robots are at each of these frames in turn.
fn worlds(dimensions: usize, frames: &[Vec<Point>]) -> Vec<World> {
    let robot = |id| Profile::new(Id::new(id as u32), Kind::Robot);
    let profiles: Vec<_> = (0..frames[0].len()).map(robot).collect();
    let first = World::euclidean(dimensions, &profiles, &frames[0]);
    let at = |frame: &Vec<Point>| {
        let place = |robot: &Profile| frame[robot.id.number() as usize];
        first.moved(first.profiles().iter().map(place).collect())
    };
    frames.iter().map(at).collect()
}

fn escort(strategy: Strategy, speed: f64, worlds: &[World]) -> Voyage {
    let mut vehicle = Vehicle::new(strategy, speed);
    for world in worlds {
        vehicle.advance(world, &[]);
    }
    let broken = vehicle
        .log()
        .iter()
        .find(|stop| stop.too_far || stop.too_fast);
    assert_eq!(broken, None, "{strategy:?} at {speed}");
    vehicle.voyage()
}

fn scatter(random: &mut Pcg64, dimensions: usize, count: usize) -> Vec<Point> {
    let mut coordinate = |axis| random.random_range(-1.0..1.0) * f64::from(axis < dimensions);
    (0..count).map(|_| from_fn(&mut coordinate)).collect()
}

/// A few robots, each of which flies at the same speed towards a goal that often changes.
fn roaming(seed: u64, dimensions: usize) -> Vec<World> {
    let mut random = Pcg64::seed_from_u64(seed);
    let (count, step) = (2 + seed as usize % 5, [0.02, 0.1, 0.7][seed as usize % 3]);
    let mut frames = vec![scatter(&mut random, dimensions, count)];
    for _ in 0..6 {
        let goals = scatter(&mut random, dimensions, count);
        for _ in 0..10 {
            let fly = |(at, goal)| towards(at, goal, (step / distance(at, goal)).min(1.0));
            frames.push(
                frames[frames.len() - 1]
                    .iter()
                    .zip(&goals)
                    .map(fly)
                    .collect(),
            );
        }
    }
    worlds(dimensions, &frames)
}

fn assert_near(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-6, "{value} is not {expected}");
}

#[test]
fn each_strategy_keeps_its_factor_and_its_speed() {
    for (seed, dimensions) in (0..45).zip([1, 2, 2, 3].into_iter().cycle()) {
        let worlds = roaming(seed, dimensions);
        let (robots, root) = (worlds[0].len() as f64, (dimensions as f64).sqrt());
        let (of_mass, of_box) = (2.0 - 2.0 / robots, (1.0 + root) / 2.0);
        let holds = |strategy, limit, factor: f64, speed: f64| {
            let voyage = escort(strategy, limit, &worlds);
            assert!(voyage.worst_ratio.unwrap() <= factor + 1e-9, "{voyage:?}");
            assert!(voyage.top_speed <= speed + 1e-9, "{voyage:?}");
            if dimensions > 1 {
                assert_near(voyage.proven_factor.unwrap(), factor);
            }
        };
        // These three keep to their speed of their own accord.
        holds(Follow, UNLIMITED, 2.0, 1.0);
        holds(Mass, UNLIMITED, of_mass, 1.0);
        holds(Box, UNLIMITED, of_box, root);
        let speed = 0.75 + 0.25 * root;
        holds(Mix, speed, 0.75 * of_mass + 0.25 * of_box, speed);
        for epsilon in [0.5_f64, 0.01] {
            let speed = (2.0 + epsilon) * (1.0 + epsilon) / (epsilon * (2.0 + epsilon)).sqrt();
            holds(Chase, speed, 1.0 + epsilon, speed);
        }
        if dimensions == 1 {
            holds(Chase, 1.0, 1.0, 1.0);
        }
    }
}

#[test]
fn the_bounding_box_reaches_its_factor_and_its_speed() {
    let corner = [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0];
    let tight = vec![[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], corner];
    let voyage = escort(Box, SQRT_2, &worlds(2, &[tight]));
    assert_near(voyage.worst_ratio.unwrap(), (1.0 + SQRT_2) / 2.0);

    let cross = |t: f64| {
        [
            [t - 9.0, 0.0],
            [t + 9.0, 0.0],
            [0.0, t - 9.0],
            [0.0, t + 9.0],
        ]
    };
    let frames = [0.0, 1.0].map(|t| cross(t).map(|[x, y]| [x, y, 0.0]).to_vec());
    assert_near(
        escort(Box, UNLIMITED, &worlds(2, &frames)).top_speed,
        SQRT_2,
    );
}

/// Theorem 2: of three robots on the unit circle, two that are close together step out and in,
/// which swings their bisector, and the centre on it, by about `step / gap`.
fn outrunning(gap: f64, step: f64) -> Vec<World> {
    let x = (1.0 - gap * gap).sqrt();
    let frame = |t: f64| vec![[x + t, gap, 0.0], [x - t, -gap, 0.0], [-1.0, 0.0, 0.0]];
    worlds(2, &[frame(0.0), frame(step)])
}

#[test]
fn the_exact_centre_outruns_any_speed_limit() {
    for limit in [10.0_f64, 100.0, 1000.0] {
        let worlds = outrunning(0.1 / limit, 0.001 / (limit * limit));
        let unlimited = escort(Chase, UNLIMITED, &worlds).top_speed;
        assert!(unlimited > limit, "{unlimited}");
        assert_near(escort(Chase, limit, &worlds).top_speed / limit, 1.0);
    }
}

#[test]
fn a_vehicle_too_slow_for_its_strategy_is_promised_nothing() {
    for (strategy, speed) in [(Follow, 0.9), (Mix, 0.5), (Box, 1.4), (Chase, 3.3)] {
        assert_eq!(escort(strategy, speed, &roaming(1, 2)).proven_factor, None);
    }
}

#[test]
fn after_a_jump_or_a_departure_the_vehicle_catches_up_at_its_speed() {
    let row = |left: f64, right: f64| vec![[left, 0.0, 0.0], [right, 0.0, 0.0]];
    let worlds = worlds(1, &[row(0.0, 10.0), row(1.0, 11.0), row(1.0, 1.0)]);
    let right = worlds[0].slot_of(Id::new(1)).unwrap();
    let departed = worlds[1].with_present((0..2).map(|slot| slot != right).collect());
    for (last, jumped) in [(&worlds[2], &[right][..]), (&departed, &[])] {
        let mut vehicle = Vehicle::new(Mass, 1.0);
        vehicle.advance(&worlds[0], &[]);
        vehicle.advance(&worlds[1], &[]);
        let path = [jumped, &[], &[], &[], &[], &[]].map(|j| vehicle.advance(last, j)[0].unwrap());
        assert_eq!(path.map(|place| place[0]), [5.0, 4.0, 3.0, 2.0, 1.0, 1.0]);
        let voyage = vehicle.voyage();
        assert_eq!((voyage.rounds_catching_up, voyage.top_speed), (4, 1.0));
        assert_eq!((voyage.proven_factor, voyage.worst_ratio), (None, None));
        assert!(vehicle.log().iter().all(|stop| !stop.too_far));
    }
}

#[test]
fn a_stop_too_far_out_or_too_far_on_is_caught() {
    let robots = [[-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    let judged = |x: f64, longest_flight| {
        let mut stop = Stop::measure(&robots, Some([0.0; 3]), Some([x, 0.0, 0.0]), 1.0);
        stop.factor = Some(1.5);
        stop.judge(longest_flight, 0.0);
        (stop.too_far, stop.too_fast)
    };
    assert_eq!(judged(0.5, 0.5), (false, false));
    assert_eq!(judged(0.501, 0.6), (true, false));
    assert_eq!(judged(0.5, 0.499), (false, true));
}

#[test]
fn the_ball_is_exact_for_awkward_robots() {
    for seed in 0..600 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut points = scatter(&mut random, 2 + seed as usize % 2, 1 + seed as usize % 41);
        for point in &mut points {
            *point = match seed / 2 % 6 {
                0 => point.map(|x| (x * 2.0).round()),
                1 => [point[0], 0.3 * point[0], -7.0 * point[0]],
                2 => point.map(|x| x / distance(point, &[0.0; 3])),
                3 => point.map(|x| x + 6e6),
                4 => [point[0].signum(), point[1] * 1e-9, point[2] * 1e-7],
                _ => *point,
            };
        }
        // A lower bound that is enough from some place is the optimum.
        let ball = Ball::around(&points).unwrap();
        let excess = farthest(&points, Some(ball.centre())) - ball.radius();
        assert!(ball.encloses(&points) && excess.abs() < 1e-8, "{seed}");
    }
    let corners = [
        [1.0, 1.0, 1.0],
        [1.0, -1.0, -1.0],
        [-1.0, 1.0, -1.0],
        [-1.0, -1.0, 1.0],
    ];
    assert_near(Ball::around(&corners).unwrap().radius(), 3.0_f64.sqrt());
}
