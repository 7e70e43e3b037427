//! What holds of any mesh protocol: short frames, one hop a round, and a valid end whatever happens.

use std::ops::ControlFlow;
use std::sync::Arc;

use rand::Rng;
use swarmlet_agents::{Activation, Inbox, Key, Letter, Protocol, Ranging, Senses, Surroundings};
use swarmlet_sim::codec::encode_into;
use swarmlet_sim::testing::{random, scatter, schedules, world_of};
use swarmlet_sim::{Id, Kind, Length, LinkTable, Profile, Snapshot, World};

use super::facility::FACILITY;
use super::mwis::MWIS;
use super::{MOST_BYTES, Subject, clean, limited, measured, with_one_way_links};
use crate::refined::TROUBLES;

struct Darkness;

impl Surroundings for Darkness {
    fn profile(&self, _: Id) -> Option<&Profile> {
        None
    }

    fn distance_within(&self, _: Id, _: Id, _: f64) -> Option<f64> {
        None
    }

    fn visit_within<'a>(&'a self, _: Id, _: f64, _: &mut dyn FnMut(&'a Profile, f64)) {}
}

struct InARow;

impl Ranging for InARow {
    fn distance(&self, receiver: usize, _: usize, sender: u32) -> f64 {
        0.1 * receiver.abs_diff(sender as usize) as f64
    }
}

/// The longest message of robots in a row that all hear each other. They are stepped by hand, since
/// a world has ids only as high as it has robots.
fn longest_message<P: Protocol>(protocol: P) -> usize {
    let robot = |place: u32| {
        let mut robot = Profile::new(Id::new(50_000_000 - 700_001 * place), Kind::Robot);
        (robot.cost, robot.weight) = (3.3, 1e200 * f64::from(1 + place % 7));
        robot
    };
    let robots: Vec<Profile> = (0..60).map(robot).collect();
    let senses = |place: usize| Senses::new(&robots[place], 0.0, &Darkness);
    let mut states: Vec<_> = (0..60)
        .map(|place| protocol.start(&senses(place)))
        .collect();
    let (mut air, mut longest) = (Vec::<Letter<P::Message>>::new(), 0);
    for round in 0..300 {
        let heard = std::mem::take(&mut air);
        for (me, state) in states.iter_mut().enumerate() {
            let others = (0..heard.len() as u32).filter(|&other| other as usize != me);
            let others: Vec<u32> = others.collect();
            let inbox = Inbox::picked(&heard, &others).ranged(&InARow, me);
            let now = Activation::new(senses(me), inbox, Key::new(1, "test"), round);
            let (message, mut bytes) =
                (protocol.activate(state, &now).message.unwrap(), Vec::new());
            encode_into(&message, &mut bytes).unwrap();
            longest = longest.max(bytes.len());
            air.push(Letter::new(robots[me].id, message));
        }
    }
    longest
}

#[test]
fn messages_fit_a_frame_with_the_longest_ids() {
    let mwis = longest_message((MWIS.protocol)(&measured(1)));
    let facility = longest_message((FACILITY.protocol)(&measured(1)));
    println!("mwis: {mwis} bytes, facility: {facility} bytes");
    assert!(mwis.max(facility) as u64 <= MOST_BYTES);
}

/// Compares two rows of robots that differ only in the first, which is a better head in one.
fn assert_one_hop_a_round<P: Protocol<Output = bool>>(subject: &Subject<P>) {
    let [plain, changed] = [1.0, 100.0].map(|merit| {
        let points: Vec<_> = (0..40).map(|place| [f64::from(place), 0.0, 0.0]).collect();
        let world = world_of(&points, |robot| {
            let merit = if robot.id == Id::new(0) { merit } else { 2.0 };
            (robot.weight, robot.cost) = (merit, 5.0 / merit);
        });
        let (mut settings, mut history) = (clean(1, 1.0), Vec::new());
        settings.schedule.length = Length::Exactly(40);
        let mut watch = |now: &Snapshot<'_, bool>| {
            let by_id = now.world.slots_by_id().map(|slot| now.outputs[slot]);
            history.push(by_id.collect::<Vec<bool>>());
            ControlFlow::Continue(())
        };
        swarmlet_sim::run((subject.protocol)(&settings), world, &settings, &mut watch).unwrap();
        history
    });
    assert_ne!(plain, changed);
    for (round, (plain, changed)) in (1..).zip(plain.iter().zip(&changed)) {
        assert_eq!(plain[round..], changed[round..], "in round {round}");
    }
}

#[test]
fn news_travels_at_most_one_hop_a_round() {
    assert_one_hop_a_round(&MWIS);
    assert_one_hop_a_round(&FACILITY);
}

fn crowd(seed: u64) -> World {
    let random = &mut random(seed);
    world_of(&scatter(60, 4.0, random), |robot| {
        robot.weight = random.random_range(0..4).into();
        robot.cost = random.random_range(0..4).into();
        robot.demand = random.random_range(0.5..2.0);
    })
}

/// Each trouble in each schedule, with noise and a long radio, and with one-way links.
fn assert_always_ends_valid<P: Protocol + Copy>(subject: &Subject<P>, seeds: std::ops::Range<u64>) {
    for seed in seeds {
        for (schedule, trouble) in schedules(seed).zip(TROUBLES.iter().cycle().skip(seed as usize))
        {
            let mut settings = limited(schedule, 1.5);
            settings.sensing_noise = 0.05;
            trouble(&mut settings, 4.0);
            subject.settle(&crowd(seed), &settings);
            if settings.motion.is_none() {
                (settings.network.range, settings.network.worst_link) = (None, Some(0.5));
                subject.settle(&with_one_way_links(&crowd(seed), 1.5, 0.3, seed), &settings);
            }
        }
    }
}

#[test]
fn troubles_with_noise_or_one_way_links_end_valid() {
    assert_always_ends_valid(&MWIS, 0..6);
    assert_always_ends_valid(&FACILITY, 0..6);
}

#[test]
fn robots_that_disagree_on_a_rival_do_not_oust_each_other_for_ever() {
    assert_always_ends_valid(&MWIS, 69..70);
}

#[test]
#[ignore = "takes a minute"]
fn troubles_end_valid_on_many_more_seeds() {
    assert_always_ends_valid(&FACILITY, 6..100);
    assert_always_ends_valid(&MWIS, 6..100);
}

#[test]
fn links_too_weak_to_rely_on_do_not_keep_a_swarm_from_rest() {
    for seed in 0..4 {
        let (world, random) = (crowd(seed), &mut random(seed));
        let (id, mut links) = (|slot: usize| world.profiles()[slot].id, Vec::new());
        for (a, b) in (0..60).flat_map(|a| (0..60).map(move |b| (a, b))) {
            if let Some(distance) = world.distance_within(a, b, 2.0) {
                let least = if distance <= 1.0 { 0.5 } else { 0.0 };
                links.push((id(a), id(b), least + random.random_range(0.0..0.5)));
            }
        }
        let world = world.with_links(Arc::new(LinkTable::new(60, links)));
        let rounds = [
            MWIS.settle(&world, &measured(seed)),
            FACILITY.settle(&world, &measured(seed)),
        ];
        assert!(
            rounds
                .iter()
                .all(|(outcome, _)| outcome.rounds.len() < 1000)
        );
    }
}
