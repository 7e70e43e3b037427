//! The α-synchronizer: it runs an algorithm that thinks in rounds in any schedule, on any radio.

mod lockstep;
mod peers;

use serde::{Deserialize, Serialize};

use crate::{Activation, Id, Inbox, Profile, Protocol, Senses, Timing, Turn};
pub use lockstep::Lockstep;
use peers::{Peer, Peers};

/// A [`Lockstep`] algorithm as a [`Protocol`].
///
/// A node enters the next pulse once it has this pulse's payload from every peer that it still
/// senses. Order, loss, delay and duplication change when that happens, but never the result.
///
/// It survives crashes, since a peer that is no longer sensed is no longer awaited. It does not
/// recover from restarts, joins or corruption, and its peers are those that it sensed at the start.
#[derive(Clone, Debug)]
pub struct Synchronized<L> {
    algorithm: L,
    timing: Timing,
}

/// What synchronized nodes broadcast.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Message<P> {
    /// A speaker has entered a pulse.
    Pulse(Pulse<P>),
    /// The same again, with the payload before it for peers that are one pulse behind.
    Resend(Pulse<P>, Option<P>),
    /// A node of the audience lacks the last payloads of these speakers.
    Ask(Box<[Id]>),
}

/// One speaker's part in one pulse.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pulse<P> {
    pulse: u32,
    last: bool,
    payload: P,
}

/// A node's memory: the algorithm's and the synchronizer's.
pub struct Node<L: Lockstep> {
    state: L::State,
    peers: Peers<L::Payload>,
    /// What it said in this pulse; nothing before the first, and in the audience.
    said: Option<Pulse<L::Payload>>,
    previous: Option<L::Payload>,
    /// Rounds since it last spoke or, in the audience, heard a speaker that it awaits.
    quiet: u32,
    finished: bool,
}

impl<L: Lockstep> Node<L> {
    fn finish(&mut self) {
        self.finished = true;
        self.peers = Peers::new(Vec::new());
    }

    fn resend(&mut self, said: Pulse<L::Payload>) -> Turn<Message<L::Payload>> {
        self.quiet = 0;
        Turn::announce(Message::Resend(said, self.previous.clone()))
    }
}

impl<L: Lockstep> Synchronized<L> {
    /// Runs `algorithm`, resending after [`timing.retry`](Timing::retry) rounds without progress.
    pub fn new(algorithm: L, timing: Timing) -> Self {
        Self { algorithm, timing }
    }

    fn sense_peers(&self, senses: &Senses<'_>) -> Vec<Id> {
        let heard = senses.within(self.algorithm.listening_range(senses.me()));
        let speakers = heard
            .iter()
            .filter(|other| self.algorithm.speaks(other.profile));
        speakers.map(|speaker| speaker.profile.id).collect()
    }

    /// The turn of an unfinished speaker.
    fn speak(
        &self,
        node: &mut Node<L>,
        now: &Activation<'_, Message<L::Payload>>,
    ) -> Turn<Message<L::Payload>> {
        let pulse = node.said.as_ref().map_or(0, |said| said.pulse);
        for letter in now.inbox.iter() {
            let (said, previous) = match &letter.message {
                Message::Pulse(said) => (said, &None),
                Message::Resend(said, previous) => (said, previous),
                Message::Ask(_) => continue,
            };
            let ahead = said.pulse.checked_sub(pulse);
            node.peers
                .record(letter.from, ahead, &said.payload, said.last);
            if let Some(previous) = previous {
                let ahead = ahead.and_then(|ahead| ahead.checked_sub(1));
                node.peers.record(letter.from, ahead, previous, false);
            }
        }
        match &node.said {
            None => self.enter(node, 0),
            Some(_) if node.peers.complete() => {
                self.algorithm
                    .advance(&mut node.state, &now.senses, node.peers.heard());
                node.peers.next_pulse();
                self.enter(node, pulse + 1)
            }
            Some(said) if node.quiet >= self.timing.retry => node.resend(said.clone()),
            Some(_) => Turn::wait(),
        }
    }

    fn enter(&self, node: &mut Node<L>, pulse: u32) -> Turn<Message<L::Payload>> {
        let said = Pulse {
            pulse,
            last: self.algorithm.finished(&node.state),
            payload: self.algorithm.payload(&node.state),
        };
        node.previous = node.said.replace(said.clone()).map(|said| said.payload);
        node.quiet = 0;
        if said.last {
            node.finish();
        }
        Turn::announce(Message::Pulse(said))
    }

    /// The turn of an unfinished node of the audience.
    fn listen(
        &self,
        node: &mut Node<L>,
        now: &Activation<'_, Message<L::Payload>>,
    ) -> Turn<Message<L::Payload>> {
        for letter in now.inbox.iter() {
            if let Message::Pulse(said) | Message::Resend(said, _) = &letter.message
                && node.peers.awaits(letter.from)
            {
                // Unfinished speakers keep talking, so only silence is a reason to ask.
                node.quiet = 0;
                if said.last {
                    node.peers.record(letter.from, Some(0), &said.payload, true);
                }
            }
        }
        if node.peers.complete() {
            self.algorithm
                .advance(&mut node.state, &now.senses, node.peers.heard());
            node.finish();
            Turn::rest()
        } else if node.quiet > self.timing.retry {
            node.quiet = 0;
            Turn::announce(Message::Ask(node.peers.awaited().collect()))
        } else {
            Turn::wait()
        }
    }
}

/// Whether someone may be stuck for want of what the finished speaker `me` said.
fn is_missed<P>(me: Id, last_pulse: u32, inbox: &Inbox<'_, Message<P>>) -> bool {
    inbox.iter().any(|letter| match &letter.message {
        Message::Pulse(_) => false,
        // A finished node's resend is an answer. Answering that would never end.
        Message::Resend(said, _) => !said.last && said.pulse <= last_pulse,
        Message::Ask(speakers) => speakers.contains(&me),
    })
}

impl<L: Lockstep> Protocol for Synchronized<L> {
    type State = Node<L>;
    type Message = Message<L::Payload>;
    type Output = L::Output;

    const SLEEPS: bool = true;

    fn range(&self, me: &Profile) -> f64 {
        self.algorithm.range(me)
    }

    fn listening_range(&self, me: &Profile, _node: &Node<L>) -> f64 {
        self.algorithm.listening_range(me)
    }

    fn start(&self, senses: &Senses<'_>) -> Node<L> {
        Node {
            state: self.algorithm.start(senses),
            peers: Peers::new(self.sense_peers(senses)),
            said: None,
            previous: None,
            quiet: 0,
            finished: false,
        }
    }

    #[inline]
    fn activate(
        &self,
        node: &mut Node<L>,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message> {
        let me = now.senses.me();
        if now.senses_changed {
            self.algorithm.reconsider(&mut node.state, &now.senses);
        }
        if node.finished {
            return match &node.said {
                Some(said) if is_missed(me.id, said.pulse, &now.inbox) => node.resend(said.clone()),
                _ => Turn::rest(),
            };
        }
        if now.senses_changed {
            node.peers.keep_only(&self.sense_peers(&now.senses));
        }
        node.quiet = node.quiet.saturating_add(now.elapsed);
        if self.algorithm.speaks(me) {
            self.speak(node, now)
        } else {
            self.listen(node, now)
        }
    }

    fn output(&self, node: &Node<L>) -> L::Output {
        self.algorithm.output(&node.state)
    }

    fn is_dormant(&self, node: &Node<L>) -> bool {
        node.finished
    }

    fn bytes_per_neighbour(&self) -> usize {
        size_of::<Peer<L::Payload>>()
    }
}
