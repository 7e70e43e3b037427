//! Local search by a whole swarm at once, on which the refined protocols rest.
//!
//! A node that sees a better arrangement nearby *offers* the move. If it hears no conflicting offer
//! with a larger gain, it *orders* the move, and the nodes that it names obey.

mod card;
mod moves;
mod node;
mod rules;
mod table;
mod timeouts;
mod view;

use rand::Rng;

use crate::{Activation, Id, Profile, Protocol, Senses, Stream, Timing, Turn};
use card::{Card, Plan};
pub use moves::Move;
use node::Node;
pub use rules::Rules;
pub use table::Holder;
use table::{Entry, Table};
use timeouts::Timeouts;
pub use view::View;

/// A protocol that keeps a valid solution, and improves it by local moves until it finds none.
///
/// [`Rules`] say what is valid and what is better; this does all the talking. A node that finds a
/// [`Move`] *offers* it. If it hears no conflicting offer with a larger gain, it *orders* the move,
/// and the nodes that it names obey. Every message replaces the one before, so any may be lost, and
/// what is not heard again is forgotten, so only the rules' repairs are needed to recover from faults.
#[derive(Clone, Copy, Debug)]
pub struct Search<R> {
    rules: R,
    timeouts: Timeouts,
}

impl<R: Rules> Search<R> {
    /// Searches by these rules, on a radio that `timing` suits.
    pub fn with_rules(rules: R, timing: Timing) -> Self {
        let timeouts = Timeouts::new(timing);
        Self { rules, timeouts }
    }

    fn arbitrary_card(
        &self,
        senses: &Senses<'_>,
        near: &[Id],
        random: &mut Stream,
    ) -> Card<R::Choice> {
        let plan = random.random_ratio(1, 4).then(|| {
            let change = (any_of(near, random), self.rules.arbitrary(senses, random));
            Plan {
                step: Move::new(random.random(), [change]).touching([any_of(near, random)]),
                order: random.random::<bool>().then(|| random.random()),
            }
        });
        Card {
            stamp: random.random::<u32>() >> random.random_range(0..32),
            choice: self.rules.arbitrary(senses, random),
            reach: random.random::<f32>() * senses.range() as f32,
            plan: plan.map(Into::into),
        }
    }
}

fn any_of(ids: &[Id], random: &mut Stream) -> Id {
    let drawn = ids.get(random.random_range(0..=ids.len() as u32) as usize);
    drawn.copied().unwrap_or_else(|| Id::new(random.random()))
}

impl<R: Rules> Protocol for Search<R> {
    type State = Node<R>;
    type Message = Card<R::Choice>;
    type Output = R::Output;

    const SLEEPS: bool = true;

    #[inline]
    fn range(&self, me: &Profile) -> f64 {
        self.rules.range(me)
    }

    #[inline]
    fn listening_range(&self, _me: &Profile, node: &Node<R>) -> f64 {
        node.listener.reach
    }

    fn start(&self, senses: &Senses<'_>) -> Node<R> {
        Node::new(self, senses)
    }

    #[inline]
    fn activate(
        &self,
        node: &mut Node<R>,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message> {
        node.act(self, now)
    }

    #[inline]
    fn output(&self, node: &Node<R>) -> R::Output {
        self.rules.output(&node.memory, &node.choice)
    }

    #[inline]
    fn is_dormant(&self, node: &Node<R>) -> bool {
        node.farewell == 0 && node.listener.table.is_fresh()
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> Node<R> {
        let mut node = Node::new(self, senses);
        let near: Vec<Id> = senses
            .within(node.listener.reach)
            .iter()
            .map(|other| other.profile.id)
            .collect();
        let invented = (0..random.random_range(0..8)).map(|_| {
            let card = self.arbitrary_card(senses, &near, random);
            let age = random.random_range(0..=self.timeouts.lease);
            Entry::new(
                any_of(&near, random),
                random.random::<f64>() * node.listener.reach,
                card,
                age,
            )
        });
        node.listener.table = Table::new(invented.collect());
        node.resume(self.arbitrary_card(senses, &near, random));
        node.listener.attuning = random.random_range(0..=self.timeouts.patience);
        node
    }
}
