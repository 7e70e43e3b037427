//! What each robot runs.
//!
//! Both ends of a link give it the same rank. A robot proposes along its best link whose other end
//! has nothing better. So the best link of all becomes a pair, then the best that is left, and so
//! on. A robot works this out anew in every turn, which makes the protocol self-stabilizing.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use swarmlet::rand::Rng;
use swarmlet::{Activation, Id, Key, Profile, Protocol, Senses, Stream, Turn};

/// The greater, the better: a priority, then a hash, then both ids.
type Rank = (u32, u16, [Id; 2]);

pub struct Propose {
    pub range: f64,
    /// Rounds of silence before a neighbour is forgotten.
    pub lease: u32,
    /// Whether links between robots with many neighbours come first. In a sparse swarm that
    /// makes fewer pairs, but it takes more rounds.
    pub by_degree: bool,
}

/// What a robot tells its neighbours.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Card {
    degree: u32,
    proposal: Option<Rank>,
}

#[derive(Default)]
pub struct Memory {
    /// Each neighbour's card, and its age in rounds.
    heard: BTreeMap<Id, (Card, u32)>,
    said: Option<Card>,
    partner: Option<Id>,
}

impl Propose {
    fn rank(&self, a: Id, b: Id, degrees: u32) -> Rank {
        let ends = [a.min(b), a.max(b)];
        let hash = ends.iter().fold(Key::new(0, "link"), |key, end| {
            key.with(end.number().into())
        });
        (
            if self.by_degree { degrees } else { 0 },
            hash.bits() as u16,
            ends,
        )
    }
}

impl Protocol for Propose {
    type State = Memory;
    type Message = Card;
    type Output = Option<Id>;

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn start(&self, _: &Senses<'_>) -> Memory {
        Memory::default()
    }

    fn activate(&self, memory: &mut Memory, now: &Activation<'_, Card>) -> Turn<Card> {
        memory.heard.retain(|_, (_, age)| {
            *age += now.elapsed;
            *age <= self.lease
        });
        memory.heard.extend(
            now.inbox
                .iter()
                .map(|letter| (letter.from, (letter.message, 0))),
        );

        let (me, degree) = (now.senses.me().id, memory.heard.len() as u32);
        let open_links = memory.heard.iter().filter_map(|(&other, (card, _))| {
            let rank = Some(self.rank(me, other, degree + card.degree));
            (card.proposal <= rank).then_some((rank, other, card.proposal == rank))
        });
        let best = open_links.max();
        memory.partner = best.and_then(|(_, other, is_mutual)| is_mutual.then_some(other));

        let card = Card {
            degree,
            proposal: best.and_then(|(rank, ..)| rank),
        };
        match memory.said.replace(card) == Some(card) {
            true => Turn::repeat(card),
            false => Turn::announce(card),
        }
    }

    fn output(&self, memory: &Memory) -> Option<Id> {
        memory.partner
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> Memory {
        let (me, mut memory) = (senses.me().id, Memory::default());
        for _ in 0..random.random_range(0..8) {
            let (stranger, degree) = (
                Id::new(random.random_range(0..1000)),
                random.random_range(0..50),
            );
            let proposal = Some(self.rank(me, stranger, degree));
            memory
                .heard
                .insert(stranger, (Card { degree, proposal }, 0));
            memory.partner = Some(stranger);
        }
        memory
    }
}
