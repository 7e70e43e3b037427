//! The radio loses, delays and doubles as it is told to, and accounts for every offer.

use swarmlet_agents::beacon::Beacon;
use swarmlet_agents::{Activation, Protocol, Senses, Synchronized, Turn, facility, mwis};
use swarmlet_sim::testing::{
    assert_same_everywhere, play, random, scatter, schedules, settings, varied_world, world_of,
};
use swarmlet_sim::{
    Burst, Fading, Fault, FaultKind, Id, Length, Network, Outcome, Profile, Settings, Victims,
    World,
};

/// Broadcasts its age, and outputs what it has heard and at what age.
struct Diary;

type Entries = Vec<(u32, u32)>;

impl Protocol for Diary {
    type State = (u32, Entries);
    type Message = u32;
    type Output = Entries;

    fn range(&self, _me: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _senses: &Senses<'_>) -> Self::State {
        (0, Vec::new())
    }

    fn activate(&self, (age, heard): &mut Self::State, now: &Activation<'_, u32>) -> Turn<u32> {
        *age += 1;
        heard.extend(now.inbox.iter().map(|letter| (letter.message, *age)));
        Turn::announce(*age)
    }

    fn output(&self, state: &Self::State) -> Entries {
        state.1.clone()
    }
}

fn pair(gap: f64, rounds: u32, adjust: impl FnOnce(&mut Settings)) -> Outcome<Entries> {
    let mut settings = settings(1);
    settings.schedule.length = Length::Exactly(rounds);
    adjust(&mut settings);
    let world = world_of(&[[0.0; 3], [gap, 0.0, 0.0]], |_| {});
    play(Diary, &world, &settings)
}

fn share_lost(gap: f64, adjust: impl FnOnce(&mut Network)) -> f64 {
    let messages = pair(gap, 2000, |settings| adjust(&mut settings.network)).messages;
    messages.dropped as f64 / messages.offered as f64
}

#[test]
fn each_kind_of_loss_has_its_rate() {
    let fading = |network: &mut Network| network.fading = Some(Fading::new(0.8, None, 2.0));
    let bursts = |network: &mut Network| network.burst = Some(Burst::new(0.2, 0.6, 1.0));
    for (lost, expected) in [
        (share_lost(1.0, |network| network.loss = 0.3), 0.3),
        (share_lost(1.0, fading), 0.8),
        (share_lost(0.5, fading), 0.2),
        (share_lost(1.0, bursts), 0.25),
    ] {
        assert!((lost - expected).abs() < 0.03, "{lost} for {expected}");
    }
}

#[test]
fn delays_cover_their_span_and_reorder() {
    let heard = &pair(1.0, 200, |settings| settings.network.delay = [1, 3]).outputs[0];
    let mut delays: Vec<u32> = heard.iter().map(|(sent, read)| read - sent - 1).collect();
    delays.sort_unstable();
    delays.dedup();
    assert_eq!(delays, [1, 2, 3]);
    assert!(!heard.is_sorted_by_key(|entry| entry.0));
}

#[test]
fn second_copies_arrive_and_are_counted_apart() {
    let outcome = pair(1.0, 11, |settings| settings.network.duplication = 1.0);
    assert_eq!(outcome.outputs[0].len(), 20);
    let messages = outcome.messages;
    assert_eq!((messages.delivered, messages.duplicated), (20, 20));
}

#[test]
fn a_restarted_robot_gets_nothing_that_was_sent_to_its_earlier_life() {
    for delay in [[0, 0], [0, 4]] {
        let outcome = pair(1.0, 30, |settings| {
            settings.network.delay = delay;
            let victim = Victims::Ids(vec![Id::new(0)]);
            settings.faults = vec![Fault::new(10, FaultKind::Restart, victim)];
        });
        let heard = &outcome.outputs[outcome.world.slot_of(Id::new(0)).unwrap()];
        assert_eq!(heard.iter().map(|entry| entry.0).min(), Some(10));
    }
}

#[test]
fn a_partition_silences_the_link_until_it_heals() {
    let outcome = pair(1.0, 8, |settings| {
        settings.faults = vec![
            Fault::new(3, FaultKind::Partition, Victims::Ids(vec![Id::new(0)])),
            Fault::new(6, FaultKind::Heal, Victims::All),
        ];
    });
    let sent: Vec<u32> = outcome.outputs[1].iter().map(|entry| entry.0).collect();
    assert_eq!(sent, [1, 2, 6, 7]);
}

fn hostile(mut settings: Settings, most_delay: u32) -> Settings {
    settings.network.loss = 0.2;
    settings.network.burst = Some(Burst::new(0.1, 0.7, 0.9));
    settings.network.fading = Some(Fading::new(0.2, None, 2.0));
    settings.network.delay = [0, most_delay];
    settings.network.duplication = 0.1 * f64::from(most_delay);
    let kinds = [
        FaultKind::Crash,
        FaultKind::Partition,
        FaultKind::Restart,
        FaultKind::Corrupt,
        FaultKind::Join,
    ];
    let strike = |(kind, round)| Fault::new(round, kind, Victims::Fraction(0.2));
    settings.faults = kinds.into_iter().zip(3..).map(strike).collect();
    settings
}

#[test]
fn every_offer_is_delivered_dropped_or_in_flight() {
    let world = world_of(&scatter(80, 5.0, &mut random(1)), |_| {});
    for most_delay in [0, 1, 5] {
        for settings in schedules(2) {
            let mut settings = hostile(settings, most_delay);
            settings.schedule.length = Length::Exactly(12);
            let counts = play(Beacon::new(1.0), &world, &settings).messages;
            let parts = [counts.delivered, counts.dropped, counts.in_flight];
            assert!(parts.iter().all(|&part| part > 0));
            assert_eq!(counts.offered, parts.iter().sum::<u64>(), "{settings:?}");
        }
    }
}

#[test]
fn the_board_and_the_mailboxes_carry_the_same_letters() {
    let world = world_of(&scatter(200, 8.0, &mut random(1)), |_| {});
    let on_board = hostile(settings(3), 0);
    let mut in_mailboxes = on_board.clone();
    in_mailboxes.network.duplication = f64::MIN_POSITIVE;
    let [a, b] = [on_board, in_mailboxes].map(|settings| play(Beacon::new(1.0), &world, &settings));
    assert_eq!((a.digest, a.messages), (b.digest, b.messages));
}

#[test]
fn a_lossy_run_with_faults_replays_on_any_engine_and_threads() {
    let world = world_of(&scatter(150, 12.0, &mut random(1)), |_| {});
    for most_delay in [0, 2] {
        for settings in schedules(4).take(2) {
            let settings = hostile(settings, most_delay);
            let protocol = facility::Classic::new(settings.network.timing());
            assert_same_everywhere(protocol, &world, &settings);
        }
    }
}

/// Robots sleep only on the board, so the mailboxes show what they would have done awake.
fn assert_sleep_changes_nothing<P: Protocol + Clone>(
    protocol: P,
    world: &World,
    asleep: &Settings,
) {
    let mut awake = asleep.clone();
    awake.network.duplication = f64::MIN_POSITIVE;
    let [a, b] = [asleep, &awake].map(|settings| play(protocol.clone(), world, settings));
    assert_eq!(
        (a.digest, a.messages, a.rounds),
        (b.digest, b.messages, b.rounds)
    );
}

#[test]
fn sleeping_robots_do_what_they_would_have_done_awake() {
    for seed in 0..4 {
        let world = varied_world(seed, 600, 40.0);
        let mut settings = settings(seed);
        let kinds = [
            FaultKind::Corrupt,
            FaultKind::Crash,
            FaultKind::Partition,
            FaultKind::Restart,
            FaultKind::Join,
        ];
        let strike = |(kind, turn): (_, u32)| Fault::new(9 * turn, kind, Victims::Fraction(0.03));
        settings.faults = kinds.into_iter().zip(1..).map(strike).collect();
        settings
            .faults
            .insert(3, Fault::new(31, FaultKind::Heal, Victims::All));
        let timing = settings.network.timing();
        assert_sleep_changes_nothing(facility::Classic::new(timing), &world, &settings);
        assert_sleep_changes_nothing(facility::Refined::new(timing), &world, &settings);
        settings.faults = settings.faults[1..4].to_vec();
        assert_sleep_changes_nothing(
            Synchronized::new(mwis::Classic::new(3.0), timing),
            &world,
            &settings,
        );
    }
}
