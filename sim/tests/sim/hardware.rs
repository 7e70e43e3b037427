//! Whatever a protocol asks, it gets no more than its radio and its sensors give.

use std::collections::BTreeMap;
use std::sync::Arc;

use swarmlet_agents::beacon::Beacon;
use swarmlet_agents::{Activation, Protocol, Senses, Turn};
use swarmlet_sim::mobility::Model;
use swarmlet_sim::testing::{
    play, random, roaming, scatter, schedules, settings, things, world_of,
};
use swarmlet_sim::{
    Fault, FaultKind, Id, Length, LinkTable, Outcome, Profile, Settings, Victims, World,
};

/// Asks for everything, sends this many bytes each round, and outputs all that it learned.
#[derive(Clone, Copy)]
pub struct Greedy(pub usize);

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Learned {
    /// By sender, the distance of each letter.
    pub heard: BTreeMap<u32, Vec<f64>>,
    sensed: Vec<u32>,
    noticed_change: bool,
}

impl Protocol for Greedy {
    type State = Learned;
    type Message = Vec<u8>;
    type Output = Learned;

    fn range(&self, _: &Profile) -> f64 {
        f64::INFINITY
    }

    fn start(&self, _: &Senses<'_>) -> Learned {
        Learned::default()
    }

    fn activate(&self, learned: &mut Learned, now: &Activation<'_, Vec<u8>>) -> Turn<Vec<u8>> {
        for (letter, distance) in now.inbox.with_distances() {
            learned
                .heard
                .entry(letter.from.number())
                .or_default()
                .push(distance);
        }
        let others = (0..5).filter(|&id| Id::new(id) != now.senses.me().id);
        learned.sensed = others
            .filter(|&id| now.senses.find(Id::new(id)).is_some())
            .collect();
        assert!(learned.sensed.len() <= now.senses.neighbours().len());
        learned.noticed_change |= now.senses_changed;
        // The length takes a byte.
        Turn::repeat(vec![0; self.0 - 1])
    }

    fn output(&self, learned: &Learned) -> Learned {
        learned.clone()
    }
}

pub fn line(places: &[f64]) -> World {
    world_of(
        &Vec::from_iter(places.iter().map(|&x| [x, 0.0, 0.0])),
        |_| {},
    )
}

pub fn for_rounds(rounds: u32, mut settings: Settings) -> Settings {
    settings.schedule.length = Length::Exactly(rounds);
    settings
}

pub fn of(outcome: &Outcome<Learned>, id: u32) -> &Learned {
    &outcome.outputs[outcome.world.slot_of(Id::new(id)).unwrap()]
}

#[test]
fn nothing_is_heard_or_sensed_beyond_its_range() {
    let world = line(&[0.0, 0.0, 1.0, 2.0, 3.0]);
    for mut settings in schedules(1).map(|settings| for_rounds(5, settings)) {
        settings.network.range = Some(2.0);
        for (sight, sensed) in [(0.0, &[][..]), (1.0, &[1, 2])] {
            settings.sensing_range = Some(sight);
            let outcome = play(Greedy(1), &world, &settings);
            let heard = of(&outcome, 0)
                .heard
                .iter()
                .map(|(&id, distances)| (id, distances[0]));
            assert_eq!(Vec::from_iter(heard), [(1, 0.0), (2, 1.0), (3, 2.0)]);
            assert_eq!(of(&outcome, 0).sensed, sensed);
            assert_eq!(
                (outcome.longest_range, outcome.longest_sensed),
                (2.0, sight)
            );
        }
    }
}

#[test]
fn a_robot_without_sensors_notices_no_crash() {
    let mut settings = for_rounds(4, settings(1));
    settings.faults = vec![Fault::new(
        2,
        FaultKind::Crash,
        Victims::Ids(vec![Id::new(1)]),
    )];
    for (sight, notices) in [(0.0, false), (0.5, false), (1.0, true)] {
        settings.sensing_range = Some(sight);
        let outcome = play(Greedy(1), &line(&[0.0, 1.0]), &settings);
        assert_eq!(of(&outcome, 0).noticed_change, notices);
    }
}

#[test]
fn each_letter_has_its_own_error_within_the_noise() {
    for mut settings in schedules(1)
        .take(2)
        .map(|settings| for_rounds(200, settings))
    {
        settings.sensing_noise = 0.05;
        let outcome = play(Greedy(1), &line(&[0.0, 2.0]), &settings);
        let (forth, back) = (&of(&outcome, 0).heard[&1], &of(&outcome, 1).heard[&0]);
        let [least, most] =
            [f64::min, f64::max].map(|pick| forth.iter().copied().reduce(pick).unwrap());
        assert!((1.9..1.92).contains(&least) && (2.08..2.1).contains(&most));
        assert!(forth.iter().all(|distance| !back.contains(distance)));
    }
}

#[test]
fn a_late_letter_has_the_distance_from_when_it_was_sent() {
    let mut settings = for_rounds(12, settings(1));
    settings.motion = Some(Arc::new(roaming(Model::Direction, [0.2; 2])));
    let distances = |settings: &Settings| {
        of(&play(Greedy(1), &line(&[3.0, 5.0]), settings), 0).heard[&1].clone()
    };
    let prompt = distances(&settings);
    settings.network.delay = [3, 3];
    assert_eq!(distances(&settings), prompt[..8]);
    assert_ne!(prompt[0], prompt[3]);
}

#[test]
fn a_message_is_lost_if_any_of_its_frames_is() {
    for mut settings in schedules(1).take(2).map(|settings| for_rounds(3, settings)) {
        (settings.network.loss, settings.network.payload) = (0.2, Some(9));
        for (bytes, frames) in [(9, 1), (10, 2), (27, 3)] {
            let messages = play(Greedy(bytes), &line(&[0.0; 60]), &settings).messages;
            assert_eq!(
                (messages.largest, messages.frames),
                (bytes as u64, 180 * frames as u64)
            );
            let arrived = 1.0 - messages.dropped as f64 / messages.offered as f64;
            assert!((arrived - 0.8f64.powi(frames)).abs() < 0.02, "{arrived}");
        }
    }
}

#[test]
fn measured_links_replace_the_range_and_may_be_one_way() {
    let links = [(0, 1, 1.0), (1, 0, 0.6), (2, 0, 1.0), (1, 2, 0.0)];
    let table = Arc::new(LinkTable::new(
        3,
        links.map(|(a, b, share)| (Id::new(a), Id::new(b), share)),
    ));
    assert_eq!(
        Vec::from_iter(table.pairs(0.5)),
        [(Id::new(0), Id::new(1), 0.6)]
    );
    let graph = World::on_graph(&things(3, 0), [(0, 1, 1.0), (1, 2, 1.0)]);
    for (world, one_way) in [(line(&[0.0, 1.0, 50.0]), 50.0), (graph, f64::INFINITY)] {
        for mut settings in schedules(1)
            .take(2)
            .map(|settings| for_rounds(500, settings))
        {
            (settings.network.worst_link, settings.sensing_range) = (Some(0.6), Some(0.0));
            let outcome = play(
                Greedy(1),
                &world.clone().with_links(table.clone()),
                &settings,
            );
            let first = &of(&outcome, 0).heard;
            assert!(first[&1].len().abs_diff(300) < 40 && first[&2].len() >= 499);
            assert_eq!((first[&1][0], first[&2][0]), (1.0, one_way));
            assert!(of(&outcome, 1).heard.keys().eq(&[0]) && of(&outcome, 2).heard.is_empty());
        }
    }
}

#[test]
fn news_travels_one_hop_a_round_however_far_a_protocol_listens() {
    let world = world_of(&scatter(300, 12.0, &mut random(4)), |_| {});
    let mut settings = settings(1);
    settings.network.range = Some(1.0);
    let mut informed = vec![world.slot_of(Id::new(0)).unwrap()];
    for round in 1..8 {
        let outcome = play(
            Beacon::new(100.0),
            &world,
            &for_rounds(round, settings.clone()),
        );
        let know = (0..300).filter(|&slot| outcome.outputs[slot] == Id::new(0));
        assert_eq!(Vec::from_iter(know), informed);
        informed.extend(
            informed
                .clone()
                .into_iter()
                .flat_map(|slot| world.neighbours(slot, 1.0)),
        );
        informed.sort_unstable();
        informed.dedup();
    }
    assert!(informed.len() > 20);
}
