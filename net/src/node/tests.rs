//! Nodes on loopback whose turns the test gives.

use swarmlet_agents::{Activation, Id, Kind, Profile, Protocol, Senses, Turn};

use super::*;
use crate::Robots;

/// Says how many turns it has had, and outputs what it last heard.
#[derive(Clone, Copy)]
struct Echo {
    listening: f64,
    looks: bool,
    padding: usize,
}

const ECHO: Echo = Echo {
    listening: 10.0,
    looks: false,
    padding: 0,
};

type Heard = Vec<(u32, f64)>;

impl Protocol for Echo {
    type State = (u32, Heard);
    type Message = (u32, Vec<u8>);
    type Output = Heard;

    fn range(&self, _: &Profile) -> f64 {
        10.0
    }

    fn listening_range(&self, _: &Profile, _: &Self::State) -> f64 {
        self.listening
    }

    fn start(&self, _: &Senses<'_>) -> Self::State {
        (0, Vec::new())
    }

    fn activate(
        &self,
        (turns, heard): &mut Self::State,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message> {
        assert!(!self.looks || now.senses.neighbours().is_empty());
        let letters = now.inbox.with_distances();
        *heard = letters
            .map(|(letter, far)| (letter.message.0, far))
            .collect();
        *turns += 1;
        Turn::repeat((*turns, vec![0; self.padding]))
    }

    fn output(&self, state: &Self::State) -> Heard {
        state.1.clone()
    }
}

/// Two nodes that are 5 apart.
fn pair(protocols: [Echo; 2], settings: &Settings) -> [Node; 2] {
    let profiles = [0, 1].map(|id| Profile::new(Id::new(id), Kind::Robot));
    let world = World::euclidean(2, &profiles, &[[0.0; 3], [3.0, 4.0, 0.0]]);
    let any_port = "127.0.0.1:0".parse().unwrap();
    let mut links = [(); 2].map(|()| Link::open(any_port, Audience::Peers(vec![]), None).unwrap());
    (links[0].targets, links[1].targets) = (vec![links[1].address], vec![links[0].address]);
    let mut slots = 0..;
    links.map(|link| {
        let slot = slots.next().unwrap();
        let setup = Setup {
            world: world.clone(),
            slot,
            settings: settings.clone(),
            round: Duration::ZERO,
            swarm: String::new(),
            outputs: OutputReader::of::<Heard>(),
        };
        Node::start(setup, link, Robots::new(protocols[slot]).into()).unwrap()
    })
}

/// `from` takes a turn, and `to` takes in its frame.
fn turn(from: &mut Node, to: &mut Node) {
    let (before, since) = (to.counts(), Instant::now());
    from.act().unwrap();
    while to.counts() == before {
        assert!(since.elapsed().as_secs() < 60, "the frame did not come");
        to.listen(|| false).unwrap();
    }
}

fn rounds(count: usize, [a, b]: &mut [Node; 2]) {
    for _ in 0..count {
        turn(a, b);
        turn(b, a);
    }
}

#[test]
fn a_letter_comes_with_the_distance_to_where_its_sender_is_now() {
    let mut nodes = pair([ECHO; 2], &Settings::default());
    rounds(3, &mut nodes);
    assert_eq!(nodes[1].output().to_string(), "[[3,5.0]]");
    let shifted = |world: &mut World| {
        let mut points = world.points().unwrap().to_vec();
        points[0] = points[1];
        points[0][0] += 2.0;
        *world = world.moved(points);
    };
    nodes[0].update(shifted);
    rounds(1, &mut nodes);
    assert_eq!(nodes[1].output().to_string(), "[[4,2.0]]");
}

#[test]
fn the_radios_range_and_each_listening_range_apply_and_include_their_edge() {
    for (radio, listening, hears) in [
        (5.0, 5.0, [true, true]),
        (5.0, 4.9, [true, false]),
        (4.9, 5.0, [false, false]),
    ] {
        let mut settings = Settings::default();
        settings.network.range = Some(radio);
        let mut nodes = pair([ECHO, Echo { listening, ..ECHO }], &settings);
        rounds(4, &mut nodes);
        let counts = nodes.map(|node| node.counts());
        assert_eq!(counts.map(|counts| counts.delivered > 0), hears);
        assert_eq!(counts.map(|counts| counts.out_of_range == 0), hears);
    }
}

#[test]
fn of_a_hasty_sender_only_the_newest_letters_wait() {
    let mut nodes = pair([ECHO; 2], &Settings::default());
    rounds(3, &mut nodes);
    let [a, b] = &mut nodes;
    (0..10).for_each(|_| turn(a, b));
    b.act().unwrap();
    let newest = "[[10,5.0],[11,5.0],[12,5.0],[13,5.0]]";
    assert_eq!((&*b.output().to_string(), b.counts().surplus), (newest, 6));
}

#[test]
fn a_robot_that_looks_around_is_refused_unless_the_scenario_blinds_it() {
    let (mut settings, looks) = (Settings::default(), true);
    let [mut node, _] = pair([Echo { looks, ..ECHO }; 2], &settings);
    assert!(node.act().unwrap_err().cause().contains("senses"));
    settings.sensing_range = Some(0.0);
    let [mut node, _] = pair([Echo { looks, ..ECHO }; 2], &settings);
    node.act().unwrap();
}

#[test]
fn a_message_too_long_for_a_datagram_is_counted() {
    let padding = frame::LONGEST_MESSAGE;
    let [mut node, _] = pair([Echo { padding, ..ECHO }; 2], &Settings::default());
    node.act().unwrap();
    assert_eq!((node.counts().sent, node.counts().unsent), (0, 1));
}
