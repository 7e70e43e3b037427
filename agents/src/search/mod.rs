//! Local search by a whole swarm at once, on which the refined protocols rest.
//!
//! A node that sees a better arrangement nearby *offers* the move. If it hears no conflicting offer
//! with a larger gain, it *orders* the move, and the nodes that it names obey.

mod card;
mod node;
mod rules;
mod table;

use rand::Rng;

use crate::random::Stream;
use crate::{Activation, Id, Profile, Protocol, Senses, Timing, Turn};
use card::{Card, Plan};
use node::Node;
pub(crate) use rules::{Move, Rules};
pub(crate) use table::View;
use table::{Entry, Table};

/// A refined protocol: it keeps a valid solution, and improves it by local moves until it finds none.
#[derive(Clone, Copy, Debug)]
pub struct Search<R> {
    rules: R,
    waits: Waits,
}

/// Timeouts, in rounds.
#[derive(Clone, Copy, Debug)]
struct Waits {
    /// For a card that is repeated every round to get through, almost surely.
    patience: u32,
    /// For an order to be obeyed and confirmed.
    answer: u32,
    /// Before a silent node is forgotten.
    lease: u32,
}

impl<R: Rules> Search<R> {
    pub(crate) fn with_rules(rules: R, timing: Timing) -> Self {
        let patience = (timing.lease / 4)
            .max(timing.retry.saturating_sub(2))
            .max(1);
        let waits = Waits {
            patience,
            answer: timing.retry.saturating_add(patience),
            lease: timing.lease,
        };
        Self { rules, waits }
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
                step: Move::new(
                    random.random(),
                    vec![change],
                    vec![any_of(near, random)],
                    Vec::new(),
                ),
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
        node.reach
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
        self.rules.output(&node.memory, &node.card.choice)
    }

    #[inline]
    fn is_dormant(&self, node: &Node<R>) -> bool {
        node.farewell == 0 && node.table.is_fresh()
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> Node<R> {
        let mut node = Node::new(self, senses);
        let near: Vec<Id> = senses
            .within(node.reach)
            .iter()
            .map(|other| other.profile.id)
            .collect();
        let invented = (0..random.random_range(0..8)).map(|_| {
            let card = self.arbitrary_card(senses, &near, random);
            let age = random.random_range(0..=self.waits.lease);
            Entry::new(
                any_of(&near, random),
                random.random::<f64>() * node.reach,
                card,
                age,
            )
        });
        node.table = Table::new(invented.collect());
        node.card = self.arbitrary_card(senses, &near, random);
        node.attuning = random.random_range(0..=self.waits.patience);
        node
    }
}
