use std::array::from_fn;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use swarmlet_oracle::facility::{Invariant, Reach, check};
use swarmlet_sim::mobility::{Area, Model, Motion, Replay, Roaming, Track};
use swarmlet_sim::testing::things;
use swarmlet_sim::{Id, Kind, Point, World};

use super::{Kinetic, KineticCounts, points_of};

const MODELS: [Model; 4] = [
    Model::Direction,
    Model::Waypoint {
        pause: [0.0, 3.0],
        steady: false,
    },
    Model::GaussMarkov {
        memory: 0.8,
        deviation: 0.2,
    },
    Model::Group {
        groups: 3,
        spread: 2.0,
        pause: [0.0, 2.0],
    },
];

fn cost_of(world: &World, open: &[usize]) -> f64 {
    let flags: Vec<bool> = (0..world.len()).map(|slot| open.contains(&slot)).collect();
    check(world, &flags, Invariant::NoGain, Reach::Unlimited).objective
}

/// By trying every set of robots.
fn least_cost(world: &World) -> f64 {
    let robots = world.slots_of(Kind::Robot);
    let cost = |bits: usize| {
        let members = (0..robots.len()).filter(|at| bits >> at & 1 == 1);
        cost_of(world, &members.map(|at| robots[at]).collect::<Vec<_>>())
    };
    (0..1 << robots.len())
        .map(cost)
        .fold(f64::INFINITY, f64::min)
}

fn cube_distance(a: &Point, b: &Point) -> f64 {
    (0..3).map(|i| (a[i] - b[i]).abs()).fold(0.0, f64::max)
}

/// The radii and the invariant by brute force. A robot within `slack` of a face is on either side.
fn assert_invariant(kinetic: &Kinetic, slots: &[usize], points: &[Point], slack: f64) {
    let (profiles, open, now) = (kinetic.world.profiles(), kinetic.open(), kinetic.now);
    let factor = [4.0, 8.0, 8.0][kinetic.world.dimensions().unwrap() - 1];
    let cube = |slot: usize| kinetic.robots[slot].cube;
    for &slot in slots {
        let within = |radius: f64| {
            let near = move |&other: &usize| cube_distance(&points[slot], &points[other]) <= radius;
            slots.iter().copied().filter(near)
        };
        let paid = |radius: f64, slack: f64| {
            let demands = within(radius + slack).map(|other| profiles[other].demand);
            radius * demands.sum::<f64>()
        };
        let (cost, own) = (profiles[slot].cost, cube(slot));
        assert!(
            paid(own, slack) >= cost,
            "{slot}'s radius is too small at {now}"
        );
        let least = own == 0.0 || paid(own / 2.0, -slack) < cost;
        assert!(least, "{slot}'s radius is too large at {now}");
        let counts = |other: usize| other != slot && open[other] && cube(other) <= own;
        if open[slot] {
            let crowded = within(2.0 * factor * own - slack).any(counts);
            assert!(!crowded, "{slot} has a rival at {now}");
        } else {
            let served = within(4.0 * factor * own + slack).any(counts);
            assert!(served, "{slot} is not served at {now}");
        }
    }
    assert!((0..open.len()).all(|slot| !open[slot] || slots.contains(&slot)));
}

/// Follows the worlds, and holds the invariant after every event and exactly after every round.
fn follow(worlds: &[World]) -> KineticCounts {
    let mut kinetic = Kinetic::new(&worlds[0]);
    let assert_exact = |kinetic: &Kinetic, world: &World| {
        assert_invariant(kinetic, &world.slots_of(Kind::Robot), points_of(world), 0.0);
        let verdict = check(world, kinetic.open(), Invariant::Kinetic, Reach::Unlimited);
        assert_eq!(verdict.violations, []);
    };
    assert_exact(&kinetic, &worlds[0]);
    let mut flips = 0;
    for [last, next] in worlds.array_windows() {
        let mut flying = last.slots_of(Kind::Robot);
        flying.retain(|&slot| next.present()[slot]);
        let ways = || points_of(last).iter().zip(points_of(next));
        // Within a round, a crossing may be late by the margins of two flight plans.
        let margins = ways().map(|(from, to)| {
            cube_distance(from, &[0.0; 3]) + cube_distance(from, to) * (kinetic.now + 64.0)
        });
        let slack = 4.0 * margins.fold(0.0, f64::max) / 2f64.powi(36);
        let before = kinetic.open().to_vec();
        kinetic.advance_watched(next, |kinetic| {
            let share = kinetic.now.fract();
            let between = |(a, b): (&Point, &Point)| from_fn(|i| a[i] + (b[i] - a[i]) * share);
            let points: Vec<Point> = ways().map(between).collect();
            assert_invariant(kinetic, &flying, &points, slack);
        });
        assert_exact(&kinetic, next);
        flips += before
            .iter()
            .zip(kinetic.open())
            .filter(|(a, b)| a != b)
            .count();
    }
    assert!(kinetic.counts().role_changes >= flips as u64);
    kinetic.counts()
}

fn anywhere(dimensions: usize, side: f64, rng: &mut Pcg64Mcg) -> Point {
    from_fn(|axis| side * rng.random::<f64>() * f64::from(axis < dimensions))
}

/// A swarm under one of the random models, or a trace. Odd seeds spread the costs and demands, some
/// costs being 0, and every third seed has robots come and go.
fn roaming(robots: usize, dimensions: usize, model: usize, seed: u64) -> Vec<World> {
    let rng = &mut Pcg64Mcg::seed_from_u64(seed);
    let side = [60.0, 20.0, 12.0][dimensions - 1];
    let mut profiles = things(robots, 1);
    for robot in profiles.iter_mut().filter(|_| seed % 2 == 1) {
        robot.cost = rng.random_range(-4.0..5.0f64).exp2() * f64::from(rng.random_bool(0.9));
        robot.demand = rng.random_range(-2.0..3.0f64).exp2();
    }
    let mut points: Vec<Point> = (0..=robots)
        .map(|_| anywhere(dimensions, side, rng))
        .collect();
    let world = World::euclidean(dimensions, &profiles, &points);
    let corner = from_fn(|axis| side * f64::from(axis < dimensions));
    let mut movement = if let Some(&model) = MODELS.get(model) {
        Roaming::new(model, [0.1, 0.8], Area::new([0.0; 3], corner)).begin(&world, seed)
    } else {
        // The two waypoints at one time are a jump.
        let times = [0.0, 7.5, 7.5, 21.0, 28.0];
        let mut track = || Track::new(times.map(|at| (at, anywhere(dimensions, side, rng))).into());
        let tracks = (0..robots as u32).map(|id| (Id::new(id), track()));
        Replay::new(tracks.collect(), 0.0, 1.0).begin(&world, seed)
    };
    let mut present = vec![true; robots + 1];
    let play = |round| {
        movement.advance(round, &mut points, &mut present);
        for flag in present.iter_mut().filter(|_| seed.is_multiple_of(3)) {
            *flag ^= rng.random_bool(0.05);
        }
        world.moved(points.clone()).with_present(present.clone())
    };
    (0..30).map(play).collect()
}

fn every_motion(robots: usize, mut test: impl FnMut(usize, Vec<World>)) {
    for dimensions in 1..=3 {
        for model in 0..=MODELS.len() {
            for seed in 0..4 {
                let seed = seed + 12 * model as u64;
                test(dimensions, roaming(robots, dimensions, model, seed));
            }
        }
    }
}

/// Robots of one cost on a line, each with its place in round 0 and its velocity.
fn on_a_line(cost: f64, flights: &[(f64, f64)], rounds: u32) -> Vec<World> {
    let mut profiles = things(flights.len(), 0);
    profiles.iter_mut().for_each(|robot| robot.cost = cost);
    let world = World::euclidean(1, &profiles, &vec![[0.0; 3]; flights.len()]);
    let at = |round: u32| {
        let flights = world
            .profiles()
            .iter()
            .map(|robot| flights[robot.id.number() as usize]);
        let points = flights.map(|(x, speed)| [x + speed * f64::from(round), 0.0, 0.0]);
        world.moved(points.collect())
    };
    (0..=rounds).map(at).collect()
}

#[test]
fn the_invariant_holds_after_every_event_under_every_motion() {
    let (mut events, mut role_changes) = (0, 0);
    every_motion(24, |_, worlds| {
        let counts = follow(&worlds);
        events += counts.events;
        role_changes += counts.role_changes;
        assert!(counts.most_role_changes <= 8, "{counts:?}");
    });
    assert!(
        events > 5000 && role_changes > 500,
        "{events} {role_changes}"
    );
}

#[test]
fn the_cost_stays_within_64d_plus_1_of_the_optimum() {
    every_motion(7, |dimensions, worlds| {
        let mut kinetic = Kinetic::new(&worlds[0]);
        for world in &worlds {
            kinetic.advance(world);
            let mut open = world.slots_of(Kind::Robot);
            open.retain(|&slot| kinetic.open()[slot]);
            let most = (64 * dimensions + 1) as f64 * least_cost(world);
            assert!(cost_of(world, &open) <= most);
        }
    });
}

/// Robots stand on faces, share places, pass through each other and cross all at once. Steps of 0.1
/// and far origins leave each tie to rounding.
#[test]
fn ties_on_a_lattice_are_decided_by_the_exact_positions() {
    for seed in 0..120 {
        let rng = &mut Pcg64Mcg::seed_from_u64(seed);
        let dimensions = rng.random_range(1..=3);
        let step = [0.5, 0.1, 1.0 / 3.0, 2.0][rng.random_range(0..4)];
        let origin = [0.0, -0.7, 5e6][rng.random_range(0..3)];
        let mut profiles = things(20, 0);
        for robot in &mut profiles {
            robot.cost = [0.0, 0.125, 0.25, 1.0, 2.0, 4.0][rng.random_range(0..6)];
        }
        let mut whole = |most: i32| -> [i32; 3] { from_fn(|_| rng.random_range(-most..=most)) };
        let flights: Vec<_> = (0..20).map(|_| (whole(2), whole(1))).collect();
        let world = World::euclidean(dimensions, &profiles, &[[0.0; 3]; 20]);
        // They meet on the lattice, rest there, and fly back.
        let worlds = (-10..=0).chain([0, 0]).chain((-10..0).rev()).map(|time| {
            let place = |(site, heading): &([i32; 3], [i32; 3])| {
                let along = |i: usize| f64::from(site[i]) + f64::from(heading[i] * time) * step;
                from_fn(|i| {
                    if i < dimensions {
                        origin + along(i)
                    } else {
                        0.0
                    }
                })
            };
            world.moved(flights.iter().map(place).collect())
        });
        follow(&worlds.collect::<Vec<_>>());
    }
}

#[test]
fn a_stack_of_robots_flies_with_one_facility() {
    for cost in [0.0, 1.0] {
        assert_eq!(
            follow(&on_a_line(cost, &[(0.3, 0.1); 40], 10)).role_changes,
            0
        );
    }
}

#[test]
fn robots_at_rest_on_each_others_faces_cost_nothing() {
    let flights: Vec<_> = (0..50).map(|at| (f64::from(at), 0.0)).collect();
    assert_eq!(
        follow(&on_a_line(3.0, &flights, 5)),
        KineticCounts::default()
    );
}

#[test]
fn steady_flight_needs_one_plan_and_few_events() {
    let counts = follow(&on_a_line(1.0, &[(1e3, 0.001), (-7.1, -0.003)], 1000));
    assert_eq!(counts.flight_plan_updates, 2);
    assert!(counts.events <= 5, "{counts:?}");
}

#[test]
fn a_robot_that_passes_a_facility_within_a_round_changes_roles_twice() {
    let counts = follow(&on_a_line(1.0, &[(0.0, 0.0), (-50.0, 100.0)], 1));
    assert_eq!((counts.role_changes, counts.most_role_changes), (2, 1));
}

#[test]
fn extreme_numbers_keep_the_invariant() {
    for (cost, speed) in [(1e-300, 1.0), (1e300, 1.0), (1.0, 1e-300), (1.0, 1e150)] {
        let worlds = on_a_line(cost, &[(0.0, speed), (1.0, -speed), (3.0, 0.0)], 4);
        let mut kinetic = Kinetic::new(&worlds[0]);
        for world in &worlds {
            kinetic.advance(world);
            assert_invariant(&kinetic, &[0, 1, 2], points_of(world), 0.0);
        }
    }
}

#[test]
fn the_check_has_no_margin_at_a_face() {
    // Alone in its cube, a robot of cost 1 on a line has radius 4.
    let valid = |gap: f64, open: [bool; 2]| {
        let world = &on_a_line(1.0, &[(0.0, 0.0), (gap, 0.0)], 0)[0];
        check(world, &open, Invariant::Kinetic, Reach::Unlimited).valid
    };
    assert!(valid(16.0, [true, false]) && !valid(16f64.next_up(), [true, false]));
    assert!(valid(8f64.next_up(), [true, true]) && !valid(8.0, [true, true]));
}

#[test]
fn the_check_rejects_a_damaged_solution_just_when_brute_force_does() {
    let mut verdicts = [0, 0];
    every_motion(24, |dimensions, worlds| {
        let (world, kinetic) = (&worlds[9], Kinetic::new(&worlds[9]));
        let (slots, points) = (world.slots_of(Kind::Robot), points_of(world));
        let radius = |slot: usize| [4.0, 8.0, 8.0][dimensions - 1] * kinetic.robots[slot].cube;
        for &damaged in &slots {
            let mut open = kinetic.open().to_vec();
            open[damaged] ^= true;
            let has_near = |slot: usize, radii: f64| {
                let near =
                    |other| cube_distance(&points[slot], &points[other]) <= radii * radius(slot);
                let counts = |other| other != slot && open[other] && radius(other) <= radius(slot);
                slots.iter().any(|&other| counts(other) && near(other))
            };
            let keeps = |&slot: &usize| match open[slot] {
                true => !has_near(slot, 2.0),
                false => has_near(slot, 4.0),
            };
            let valid = check(world, &open, Invariant::Kinetic, Reach::Unlimited).valid;
            assert_eq!(valid, slots.iter().all(keeps));
            verdicts[usize::from(valid)] += 1;
        }
    });
    assert!(verdicts[0] > 500 && verdicts[1] > 10, "{verdicts:?}");
}

/// Large enough for the indexes to split and rebuild.
#[test]
fn a_large_swarm_is_valid_after_every_round() {
    for (dimensions, model, seed) in [(1, 0, 3), (2, 1, 1), (2, 4, 0), (3, 0, 9)] {
        let worlds = roaming(300, dimensions, model, seed);
        let mut kinetic = Kinetic::new(&worlds[0]);
        for world in &worlds {
            kinetic.advance(world);
            assert_invariant(
                &kinetic,
                &world.slots_of(Kind::Robot),
                points_of(world),
                0.0,
            );
        }
    }
}
