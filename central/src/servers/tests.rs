//! The paper's ratios, against brute force.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use rand::Rng;
use swarmlet_oracle::dispatch::{Fate, Ledger};
use swarmlet_sim::testing::{random, things};
use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{RELEASE, Referee, Ruling, SPEED, Settings, run_central};

use super::*;

/// A place and a release.
type Request = (Point, u32);

#[derive(Debug, Default)]
struct Oracle(Mutex<Ledger>);

impl Referee for Oracle {
    fn observe(&self, round: u32, world: &World) -> Ruling {
        let (mut ledger, mut ruling) = (self.0.lock().unwrap(), Ruling::default());
        match round {
            0 => *ledger = Ledger::new(world),
            _ => {
                (ruling.leaving, ruling.is_over) =
                    (ledger.observe(round, world), !ledger.has_work())
            }
        }
        ruling
    }
}

/// The rounds in which robots of speed 1 from these starts serve the requests.
fn play(servers: &mut Servers, starts: &[Point], requests: &[Request]) -> Vec<f64> {
    let points = Vec::from_iter(
        starts
            .iter()
            .copied()
            .chain(requests.iter().map(|one| one.0)),
    );
    let releases = starts
        .iter()
        .map(|_| None)
        .chain(requests.iter().map(|one| Some(one.1.into())));
    let attributes = vec![
        (SPEED, vec![Some(1.0); starts.len()]),
        (RELEASE, releases.collect()),
    ];
    let world = World::euclidean(2, &things(starts.len(), requests.len()), &points)
        .with_attributes(attributes);
    let (oracle, mut settings) = (Arc::new(Oracle::default()), Settings::default());
    settings.referee = Some(oracle.clone());
    let outcome = run_central(
        servers,
        world,
        &settings,
        &mut |_| ControlFlow::Continue(()),
    )
    .unwrap();
    let ledger = oracle.0.lock().unwrap();
    assert!(outcome.stabilized && ledger.check(&outcome.world).valid);
    let round = |(_, fate): (_, &Fate)| match fate {
        Fate::Served { round, .. } => f64::from(*round),
        _ => panic!("a request of {requests:?} is {fate:?}"),
    };
    ledger.fates().map(round).collect()
}

/// The least cost over all ways to give the requests to the robots, in any order.
fn brute_force(robots: &[(Point, f64)], requests: &[Request], add: fn(f64, f64) -> f64) -> f64 {
    let mut best = if requests.is_empty() {
        0.0
    } else {
        f64::INFINITY
    };
    for next in 0..requests.len() {
        let mut rest = requests.to_vec();
        let (place, release) = rest.remove(next);
        for robot in (0..robots.len()).filter(|&robot| !robots[..robot].contains(&robots[robot])) {
            let (from, free) = robots[robot];
            let arrival = free + (squared_distance(&from, &place).sqrt() - 1e-9).ceil();
            let (round, mut after) = (arrival.max(release.max(1).into()), robots.to_vec());
            after[robot] = (place, round);
            best = best.min(add(round, brute_force(&after, &rest, add)));
        }
    }
    best
}

/// Holds each run to its guarantee, and returns the highest share of one that was used.
fn worst_share(routing: Routing, cases: u64) -> f64 {
    let mut worst = 0.0_f64;
    for seed in 0..cases {
        let random = &mut random(seed);
        let (robots, side) = (
            random.random_range(2..=8),
            [3.0, 20.0, 150.0][seed as usize % 3],
        );
        let group = random.random_range(1..=robots);
        let request = |_| {
            let mut place = [
                random.random_range(-side..side),
                random.random_range(-side..side),
                0.0,
            ];
            place[1] *= f64::from(routing != Routing::GeometricSpeeds);
            let place = if seed % 2 == 0 {
                place.map(f64::round)
            } else {
                place
            };
            (
                place,
                random
                    .random_range(0..2 * side as u32)
                    .saturating_sub(side as u32 / 2),
            )
        };
        let requests: Vec<Request> = (0..1 + seed % 5).map(request).collect();
        let mut servers = Servers::new(routing, Some(group));
        let rounds = play(&mut servers, &vec![[0.0; 3]; robots], &requests);
        let proven = servers.guarantee().unwrap();
        let sum: fn(f64, f64) -> f64 = |a, b| a + b;
        for (is_claimed, add, count) in [
            (proven.of_last, f64::max as _, 1),
            (proven.of_mean, sum, requests.len()),
        ] {
            if is_claimed {
                let best = brute_force(&vec![([0.0; 3], 0.0); proven.robots], &requests, add);
                let allowed = proven.ratio * best + (count * proven.rounds) as f64;
                let share = rounds.iter().copied().fold(0.0, add) / allowed;
                assert!(
                    share <= 1.0 + 1e-9,
                    "seed {seed}: {rounds:?} for {requests:?}, {proven:?}"
                );
                worst = worst.max(share);
            }
        }
    }
    worst
}

#[test]
fn each_algorithm_keeps_its_ratio_and_comes_near_it() {
    for routing in [
        Routing::GroupReturnHome,
        Routing::GroupInterval,
        Routing::GeometricSpeeds,
    ] {
        let worst = worst_share(routing, 600);
        assert!(worst > 0.8, "{routing:?} {worst}");
    }
}

#[test]
fn the_ratios_are_the_papers() {
    let ratio = |routing, robots: usize, group| {
        let mut servers = Servers::new(routing, group);
        play(
            &mut servers,
            &vec![[0.0; 3]; robots],
            &[([1.0, 0.0, 0.0], 0)],
        );
        servers.guarantee().unwrap().ratio
    };
    for (found, expected) in [
        (
            ratio(Routing::GroupReturnHome, 3, None),
            1.0 + 2.0_f64.sqrt(),
        ),
        (
            ratio(Routing::GroupReturnHome, 7, Some(2)),
            1.0 + 1.25_f64.sqrt(),
        ),
        (ratio(Routing::GroupInterval, 3, None), 6.0),
        (ratio(Routing::GroupInterval, 4, Some(2)), 12.0_f64.sqrt()),
        (
            ratio(Routing::GeometricSpeeds, 3, None),
            2.0 + 3.0_f64.sqrt(),
        ),
    ] {
        assert!((found - expected).abs() < 1e-12, "{found} for {expected}");
    }
    // Lemma 4.3.
    assert!(
        (1..200).all(|k| speeds::growth(k) <= 1.0 + (2.0 * (k as f64).log2() + 3.0) / k as f64)
    );
}

#[test]
fn outside_the_papers_model_all_is_served_and_nothing_is_claimed() {
    let many = Vec::from_iter((0..30).map(|number| ([f64::from(number % 7 - 3), 0.0, 0.0], 40)));
    for routing in [
        Routing::GroupReturnHome,
        Routing::GroupInterval,
        Routing::GeometricSpeeds,
    ] {
        let mut servers = Servers::new(routing, None);
        play(&mut servers, &[[0.0; 3], [5.0, 0.0, 0.0]], &many[..4]);
        assert!(servers.guarantee().unwrap_err().contains("one place"));
        let mut servers = Servers::new(routing, None);
        play(&mut servers, &[[0.5, 0.0, 0.0]], &many);
        assert!(servers.guarantee().is_err());
    }
}
