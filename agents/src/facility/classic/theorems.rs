//! Theorems 9.7, 9.11 and 9.13, on seeded single events and on every run of tiny swarms.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;

use super::thesis_model::Swarm;
use crate::random::{Key, Stream};

/// Cheap robots crowd in on the middle, so that a change can climb through many radii.
fn nested_swarm(count: usize, random: &mut Stream) -> Swarm {
    let robot = |_| {
        let scale = random.random_range(-3.0..3.0f64).exp2();
        let point = [(); 2].map(|()| random.random_range(-6.0..6.0) * scale);
        (point, scale * random.random_range(0.2..1.5))
    };
    Swarm::new(&(0..count).map(robot).collect::<Vec<_>>())
}

/// Plays shuffled rounds until the invariant holds. Gives their number and each robot's changes.
fn settle(swarm: &Swarm, open: &mut [bool], random: &mut Stream) -> (usize, Vec<u32>) {
    let (mut rounds, mut changes) = (0, vec![0; swarm.len()]);
    let mut order: Vec<usize> = (0..swarm.len()).collect();
    while !swarm.keeps_invariant(open) {
        rounds += 1;
        assert!(rounds <= 2 * swarm.distinct_radii(), "theorem 9.7");
        order.shuffle(random);
        for &robot in &order {
            let role = swarm.decide(robot, open);
            changes[robot] += u32::from(role != open[robot]);
            open[robot] = role;
        }
    }
    (rounds, changes)
}

/// Moves a robot along `heading` to just past the next place where its distance to one other robot
/// crosses a power of two, as every event does. Gives that other robot.
fn next_event(swarm: &mut Swarm, mover: usize, heading: [f64; 2]) -> usize {
    let from = swarm.points[mover];
    let crossing = |other: usize| {
        let offset = [0, 1].map(|axis| from[axis] - swarm.points[other][axis]);
        let along = offset[0] * heading[0] + offset[1] * heading[1];
        let distance = swarm.distance(mover, other);
        let (inner, outer) = (distance.log2().floor(), distance.log2().ceil());
        let half_chord =
            |level: f64| (level.exp2().powi(2) - distance.powi(2) + along.powi(2)).sqrt();
        let entry = -along - half_chord(inner);
        let way = if entry > 0.0 {
            entry
        } else {
            half_chord(outer) - along
        };
        (way, other)
    };
    let mut crossings: Vec<_> = (0..swarm.len())
        .filter(|&o| o != mover)
        .map(crossing)
        .collect();
    crossings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let way = (crossings[0].0 + crossings[1].0) / 2.0;
    *swarm = swarm.moved(mover, [0, 1].map(|axis| from[axis] + way * heading[axis]));
    crossings[0].1
}

#[test]
fn one_event_settles_quickly_nearby_and_with_two_changes_a_robot() {
    let (mut effective, mut spreading) = (0, 0);
    for seed in 0..400 {
        let random = &mut Key::new(seed, "events").stream();
        let mut swarm = nested_swarm(14, random);
        let mut open: Vec<bool> = (0..swarm.len()).map(|_| random.random()).collect();
        settle(&swarm, &mut open, random);
        for _ in 0..10 {
            let mover = random.random_range(0..swarm.len());
            let heading = random.random_range(0.0..std::f64::consts::TAU).sin_cos();
            for _ in 0..10 {
                let other = next_event(&mut swarm, mover, heading.into());
                let (rounds, changes) = settle(&swarm, &mut open, random);
                let changed = || (0..swarm.len()).filter(|&robot| changes[robot] > 0);
                for robot in changed() {
                    let gap = swarm
                        .distance(robot, mover)
                        .min(swarm.distance(robot, other));
                    assert!(gap <= 12.0 * swarm.radius(robot), "9.11, seed {seed}");
                    assert!(changes[robot] <= 2, "9.13, seed {seed}");
                }
                effective += usize::from(rounds > 0);
                spreading += usize::from(changed().any(|robot| robot != mover && robot != other));
            }
        }
    }
    assert!(
        effective > 300 && spreading > 30,
        "{effective} events changed a role, and {spreading} spread"
    );
}

/// Every set of roles that one round can lead to, in any order and with any repeats.
fn after_any_round(swarm: &Swarm, starts: BTreeSet<Vec<bool>>) -> BTreeSet<Vec<bool>> {
    let everyone = (1u32 << swarm.len()) - 1;
    let mut pending: Vec<_> = starts.into_iter().map(|open| (open, 0)).collect();
    let (mut seen, mut ends) = (BTreeSet::new(), BTreeSet::new());
    while let Some((open, acted)) = pending.pop() {
        if acted == everyone {
            ends.insert(open);
        } else if seen.insert((open.clone(), acted)) {
            for robot in 0..swarm.len() {
                let mut next = open.clone();
                next[robot] = swarm.decide(robot, &open);
                pending.push((next, acted | 1 << robot));
            }
        }
    }
    ends
}

/// Every start must be settled after `limit` rounds, where `round` gives all that can follow.
fn assert_settles(
    swarm: &Swarm,
    limit: usize,
    round: impl Fn(BTreeSet<Vec<bool>>) -> BTreeSet<Vec<bool>>,
) {
    let roles = |bits: u32| {
        (0..swarm.len())
            .map(|robot| bits >> robot & 1 == 1)
            .collect()
    };
    let mut possible: BTreeSet<Vec<bool>> = (0..1 << swarm.len()).map(roles).collect();
    for _ in 0..limit {
        possible = round(possible);
    }
    for open in possible {
        assert!(swarm.keeps_invariant(&open), "{open:?} in {swarm:?}");
        assert!((0..swarm.len()).all(|robot| swarm.decide(robot, &open) == open[robot]));
    }
}

#[test]
fn tiny_swarms_settle_from_every_start_in_every_order() {
    let lines = [0.0, 1.0, 2.0, 4.0, 8.0]
        .map(|gap| [0.0, 1.0, 2.0, 3.0, 4.0].map(|x| ([x * gap, 0.0], 1.0)));
    let seeded = (0..100)
        .map(|seed| nested_swarm(1 + seed as usize % 5, &mut Key::new(seed, "tiny").stream()));
    for swarm in lines.iter().map(|line| Swarm::new(line)).chain(seeded) {
        assert_settles(&swarm, 2 * swarm.distinct_radii(), |starts| {
            after_any_round(&swarm, starts)
        });
        let together = |open: Vec<bool>| {
            (0..swarm.len())
                .map(|robot| swarm.decide(robot, &open))
                .collect()
        };
        assert_settles(&swarm, 2 * swarm.len(), |starts| {
            starts.into_iter().map(together).collect()
        });
    }
}
