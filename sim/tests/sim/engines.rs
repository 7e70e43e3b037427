//! Where robots run never changes what they do, and each schedule keeps its definition.

use rand::Rng;
use swarmlet_agents::beacon::Beacon;
use swarmlet_agents::{Activation, Protocol, Senses, Turn, facility};
use swarmlet_sim::testing::{
    assert_same_everywhere, play, random, scatter, schedules, settings, world_of,
};
use swarmlet_sim::{Id, Length, Mode, Order, Profile, RunError, Settings, World};

fn line(count: u32) -> World {
    let points: Vec<_> = (0..count).map(|x| [f64::from(x), 0.0, 0.0]).collect();
    world_of(&points, |_| {})
}

#[test]
fn engines_and_threads_give_one_result() {
    let random = &mut random(1);
    let points = scatter(300, 17.0, random);
    let world = world_of(&points, |robot| robot.cost = random.random_range(0.5..4.0));
    for settings in schedules(1) {
        assert_same_everywhere(Beacon::new(1.5), &world, &settings);
        let protocol = facility::Classic::new(settings.network.timing());
        assert_same_everywhere(protocol, &world, &settings);
    }
}

#[test]
fn news_travels_one_hop_in_a_synchronous_round() {
    let outcome = play(Beacon::new(1.0), &line(10), &settings(1));
    assert_eq!((outcome.last_change, outcome.rounds.len()), (10, 11));
    assert_eq!(outcome.outputs, [Id::new(0); 10]);
    let messages = outcome.messages;
    assert_eq!((messages.broadcasts, messages.bytes), (110, 110));
    assert_eq!(
        (messages.offered, messages.delivered, messages.in_flight),
        (11 * 18, 10 * 18, 18)
    );
}

#[test]
fn the_asynchronous_order_decides_how_fast_news_travels() {
    let rounds = |order| {
        let mut settings = settings(1);
        (settings.schedule.mode, settings.schedule.order) = (Mode::Async, order);
        play(Beacon::new(1.0), &line(10), &settings).rounds
    };
    assert_eq!(rounds(Order::Id).len(), 2);
    assert_eq!(rounds(Order::Reversed).len(), 11);
    assert_eq!(rounds(Order::Shuffled)[0].activations, 10);
    assert_eq!(rounds(Order::Slow)[0].activations, 4 * 9 + 1);
    assert!(rounds(Order::Random)[0].activations > 10);
}

#[test]
fn a_swarm_is_not_stable_before_its_first_letters_are_read() {
    for settings in schedules(1) {
        let outcome = play(Beacon::new(1.0), &line(2), &settings);
        assert_eq!(outcome.outputs, [Id::new(0); 2], "{settings:?}");
    }
}

#[test]
fn a_run_that_is_cut_short_is_not_stable() {
    let mut settings = settings(1);
    settings.schedule.length = Length::UntilStable(5);
    assert!(!play(Beacon::new(1.0), &line(10), &settings).stabilized);
    settings.schedule.length = Length::Exactly(30);
    let outcome = play(Beacon::new(1.0), &line(10), &settings);
    assert!(outcome.stabilized && outcome.rounds.len() == 30);
}

/// Thinks for five rounds, and then acts on what it was told to do.
struct Ponder {
    bytes_per_neighbour: usize,
    conclude: fn() -> bool,
}

impl Protocol for Ponder {
    type State = (u32, bool);
    type Message = ();
    type Output = bool;

    fn range(&self, _me: &Profile) -> f64 {
        1.0
    }

    fn start(&self, _senses: &Senses<'_>) -> Self::State {
        (5, false)
    }

    fn activate(&self, state: &mut Self::State, _now: &Activation<'_, ()>) -> Turn<()> {
        if state.0 > 0 {
            state.0 -= 1;
            return Turn::wait();
        }
        state.1 = (self.conclude)();
        Turn::rest()
    }

    fn output(&self, state: &Self::State) -> bool {
        state.1
    }

    fn bytes_per_neighbour(&self) -> usize {
        self.bytes_per_neighbour
    }
}

const PONDER: Ponder = Ponder {
    bytes_per_neighbour: 0,
    conclude: || true,
};

#[test]
fn a_swarm_that_is_still_computing_is_not_stable() {
    assert_eq!(play(PONDER, &line(3), &settings(1)).last_change, 6);
}

#[test]
#[should_panic(expected = "a fault in the protocol")]
fn a_robots_panic_reaches_the_caller_of_the_actors_engine() {
    let faulty = Ponder {
        conclude: || panic!("a fault in the protocol"),
        ..PONDER
    };
    play(faulty, &line(3), &Settings::default());
}

#[test]
fn a_swarm_whose_links_cannot_fit_is_refused() {
    let greedy = Ponder {
        bytes_per_neighbour: usize::MAX / 2,
        ..PONDER
    };
    let mut watch = |_: &swarmlet_sim::Snapshot<'_, bool>| std::ops::ControlFlow::Continue(());
    let refusal = swarmlet_sim::run(greedy, line(100), &settings(1), &mut watch);
    assert!(matches!(refusal, Err(RunError::TooDense { .. })));
}
