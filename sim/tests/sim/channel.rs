//! The shared channel gives the results that theory predicts.

use swarmlet_agents::beacon::Beacon;
use swarmlet_agents::{Activation, Id, Profile, Protocol, Senses, Turn};
use swarmlet_sim::testing::{
    assert_same_everywhere, play, random, scatter, schedules, settings, world_of,
};
use swarmlet_sim::{Access, Channel, Fault, FaultKind, Messages, Settings, Victims, World};

use crate::hardware::{Greedy, for_rounds, line, of};

/// The seconds that a full frame of 802.15.4 lasts.
const FRAME: f64 = 4.256e-3;

fn on(access: Access, round: f64, rounds: u32) -> Settings {
    let mut settings = for_rounds(rounds, settings(1));
    settings.network.channel = Some(Channel::new(access, 250e3, 17, round));
    (settings.network.payload, settings.network.range) = (Some(116), Some(1.0));
    settings.sensing_range = Some(0.0);
    settings
}

/// Frames of beacons, padded by the overhead to the full length.
fn full_frames(world: &World, mut settings: Settings) -> Messages {
    settings.network.channel.as_mut().unwrap().overhead = 132;
    play(Beacon::new(1.0), world, &settings).messages
}

fn arrived(messages: Messages) -> f64 {
    1.0 - messages.dropped as f64 / messages.offered as f64
}

#[test]
fn aloha_delivers_what_the_formula_says() {
    for (robots, round) in [(2, 0.1), (10, 0.5), (40, 0.5), (40, 0.2)] {
        let rounds = 20_000 / robots as u32;
        let messages = full_frames(&line(&vec![0.0; robots]), on(Access::Aloha, round, rounds));
        let expected = (1.0 - 2.0 * FRAME / round).powi(robots as i32 - 1);
        assert!(
            (arrived(messages) - expected).abs() < 0.015,
            "{messages:?} for {expected}"
        );
        assert_eq!(messages.collided, messages.dropped);
    }
}

#[test]
fn listening_first_helps_only_among_those_that_hear_each_other() {
    let crowd = |access| arrived(full_frames(&line(&[0.0; 20]), on(access, 0.5, 300)));
    assert!(crowd(Access::Csma) > 0.95 && crowd(Access::Aloha) < 0.75);
    assert_eq!(crowd(Access::Ideal), 1.0);

    let hidden = |access, interference| {
        let mut settings = on(access, 0.04, 1500);
        settings.network.channel.as_mut().unwrap().interference = interference;
        let outcome = play(Ends, &line(&[0.0, 1.0, 2.0]), &settings);
        outcome.messages.collided as f64 / outcome.messages.offered as f64
    };
    let aloha = hidden(Access::Aloha, None);
    assert!(aloha > 0.18 && hidden(Access::Csma, None) > aloha - 0.03);
    assert!(hidden(Access::Csma, Some(2.0)) < aloha / 4.0);
}

/// Every robot but the second sends a full frame.
struct Ends;

impl Protocol for Ends {
    type State = ();
    type Message = Vec<u8>;
    type Output = ();

    fn range(&self, _: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _: &Senses<'_>) {}

    fn activate(&self, (): &mut (), now: &Activation<'_, Vec<u8>>) -> Turn<Vec<u8>> {
        match now.senses.me().id.number() {
            1 => Turn::rest(),
            _ => Turn::repeat(vec![0; 115]),
        }
    }

    fn output(&self, (): &()) {}
}

#[test]
fn a_radio_is_deaf_while_it_sends() {
    let outcome = play(
        Greedy(116),
        &line(&[0.0, 1.0]),
        &on(Access::Aloha, 1.9 * FRAME, 20),
    );
    assert_eq!(
        (outcome.messages.collided, outcome.messages.delivered),
        (40, 0)
    );
}

#[test]
fn a_round_too_short_for_a_message_is_counted() {
    for access in [Access::Ideal, Access::Aloha, Access::Csma] {
        let outcome = play(
            Greedy(240),
            &line(&[0.0, 1.0]),
            &on(access, 2.0 * FRAME, 10),
        );
        let messages = outcome.messages;
        assert_eq!(
            (messages.unsent, messages.dropped, messages.collided),
            (20, 20, 0)
        );
        assert!(of(&outcome, 0).heard.is_empty());
    }
}

#[test]
fn csma_gives_up_on_a_channel_that_stays_busy() {
    let messages = full_frames(&line(&[0.0; 100]), on(Access::Csma, 0.2, 10));
    assert!(messages.unsent > 300, "{messages:?}");
    assert_eq!(messages.frames + messages.unsent, messages.broadcasts);
}

#[test]
fn airtime_adds_up_to_the_run() {
    let outcome = play(Ends, &line(&[0.0, 1.0, 9.0]), &on(Access::Csma, 0.5, 10));
    let times = |id| {
        let time = outcome.airtimes[outcome.world.slot_of(Id::new(id)).unwrap()];
        [time.sending, time.receiving, time.idle].map(|seconds| (seconds * 1e6).round())
    };
    assert_eq!(times(0), [42_560.0, 0.0, 4_957_440.0]);
    assert_eq!(times(1), [0.0, 42_560.0, 4_957_440.0]);
    assert!(
        outcome
            .loads
            .iter()
            .all(|load| (load - FRAME / 0.5).abs() < 1e-9)
    );
}

#[test]
fn every_schedule_and_engine_accounts_for_every_offer_alike() {
    let world = world_of(&scatter(600, 12.0, &mut random(2)), |_| {});
    for (number, mut settings) in schedules(3).enumerate() {
        settings.network = on(Access::Csma, 0.05, 0).network;
        (settings.network.loss, settings.network.delay) = (0.1, [0, number as u32 % 2]);
        settings.faults = vec![Fault::new(3, FaultKind::Crash, Victims::Fraction(0.1))];
        settings.schedule.settle_rounds = Some(5);
        let messages = play(Beacon::new(1.0), &world, &settings).messages;
        assert_eq!(
            messages.offered,
            messages.delivered + messages.dropped + messages.in_flight
        );
        assert!(0 < messages.collided && messages.collided < messages.dropped);
        if number < 3 {
            assert_same_everywhere(Beacon::new(1.0), &world, &settings);
        }
    }
}
