//! What a node remembers of the others' cards.

use std::sync::Arc;

use super::card::{Card, Plan};
use super::moves::Move;
use super::timeouts::Timeouts;
use crate::{Activation, Id, Senses, in_range};

/// The latest cards of the nodes in listening range, ascending by id.
pub(super) struct Table<C>(Vec<Entry<C>>);

pub(super) struct Entry<C> {
    id: Id,
    distance: f64,
    card: Card<C>,
    /// Rounds since the card was heard.
    age: u32,
    /// The last order of this node that was acted on.
    obeyed: Option<u32>,
    /// What this node was ordered to hold, and the rounds that it has left to say so.
    expected: Option<(C, u32)>,
}

impl<C: Default> Entry<C> {
    pub fn new(id: Id, distance: f64, card: Card<C>, age: u32) -> Self {
        Self {
            id,
            distance,
            card,
            age,
            obeyed: None,
            expected: None,
        }
    }

    fn choice(&self) -> &C {
        self.expected
            .as_ref()
            .map_or(&self.card.choice, |expected| &expected.0)
    }
}

/// Another node whose choice is not the default. See [`View::holders`](crate::View::holders).
#[derive(Debug)]
#[non_exhaustive]
pub struct Holder<'a, C> {
    /// Who it is.
    pub id: Id,
    /// How far away it is.
    pub distance: f64,
    /// What it holds, as last heard.
    pub choice: &'a C,
    /// Whether it has said that it listens as far as this node. If not, a move that changes it may
    /// never reach it.
    pub hears_me: bool,
}

impl<C: Default + Eq> Table<C> {
    pub(super) fn holders(&self) -> impl Iterator<Item = Holder<'_, C>> + Clone {
        let entries = self.0.iter();
        let holding = entries.filter(|entry| *entry.choice() != C::default());
        holding.map(|entry| Holder {
            id: entry.id,
            distance: entry.distance,
            choice: entry.choice(),
            hears_me: entry.distance <= f64::from(entry.card.reach),
        })
    }
}

impl<C: Clone + Default + Eq> Table<C> {
    pub(super) fn new(mut entries: Vec<Entry<C>>) -> Self {
        entries.sort_by_key(|entry| entry.id);
        entries.dedup_by_key(|entry| entry.id);
        Self(entries)
    }

    /// Keeps the entries that `keep` accepts, and says whether any choice has changed.
    fn revise(&mut self, mut keep: impl FnMut(&mut Entry<C>, &mut bool) -> bool) -> bool {
        let mut changed = false;
        self.0.retain_mut(|entry| {
            let kept = keep(entry, &mut changed);
            changed |= !kept && *entry.choice() != C::default();
            kept
        });
        changed
    }

    /// Lets time pass: silent nodes are forgotten, and unconfirmed orders are doubted.
    pub(super) fn grow_older(&mut self, elapsed: u32, timeouts: Timeouts) -> bool {
        self.revise(|entry, changed| {
            entry.age = entry.age.saturating_add(elapsed);
            if let Some((_, left)) = &mut entry.expected {
                *left = left.saturating_sub(elapsed);
                *changed |= entry.expected.take_if(|expected| expected.1 == 0).is_some();
            }
            entry.age <= timeouts.lease || entry.expected.is_some()
        })
    }

    /// Forgets the nodes that are gone or out of reach.
    pub(super) fn measure(&mut self, senses: &Senses<'_>, reach: f64) -> bool {
        let changed = self.revise(|entry, _| {
            entry.distance = senses.distance_to(entry.id).unwrap_or(f64::INFINITY);
            in_range(entry.distance, reach)
        });
        self.0.shrink_to(2 * self.0.len());
        changed
    }

    fn entry(&mut self, id: Id, senses: &Senses<'_>, reach: f64) -> Option<&mut Entry<C>> {
        let at = match self.0.binary_search_by_key(&id, |entry| entry.id) {
            Ok(at) => at,
            Err(at) => {
                let distance = senses.distance_to(id).filter(|&gap| in_range(gap, reach))?;
                self.0
                    .insert(at, Entry::new(id, distance, Card::default(), 0));
                at
            }
        };
        Some(&mut self.0[at])
    }

    /// Files the inbox, and adds the orders that are new to `orders`.
    pub(super) fn read(
        &mut self,
        now: &Activation<'_, Card<C>>,
        reach: f64,
        orders: &mut Vec<(Id, Arc<Plan<C>>)>,
    ) -> bool {
        let mut changed = false;
        for letter in now.inbox.iter() {
            let card = &letter.message;
            let entry = self.entry(letter.from, &now.senses, reach);
            let Some(entry) = entry.filter(|entry| entry.card.stamp <= card.stamp) else {
                continue;
            };
            entry.age = 0;
            if entry.card != *card {
                // A corrupted distance would otherwise last for as long as its node is heard.
                entry.distance = now.senses.distance_to(entry.id).unwrap_or(f64::INFINITY);
                // A holder that starts to listen this far can take part in more moves.
                let hears_me = |card: &Card<C>| entry.distance <= f64::from(card.reach);
                changed |= hears_me(card) && !hears_me(&entry.card) && card.choice != C::default();
                changed |= entry.expected.is_none() && entry.card.choice != card.choice;
                entry.card = card.clone();
                entry.expected.take_if(|expected| expected.0 == card.choice);
            }
            if let Some(plan) = &card.plan
                && plan.order.is_some()
                && plan.order != entry.obeyed
            {
                entry.obeyed = plan.order;
                orders.push((letter.from, Arc::clone(plan)));
            }
        }
        changed
    }

    /// Counts a move as made, so that no node reacts to half of it.
    pub(super) fn expect(
        &mut self,
        step: &Move<C>,
        senses: &Senses<'_>,
        reach: f64,
        timeouts: Timeouts,
    ) -> bool {
        let mut changed = false;
        let me = senses.me().id;
        for (id, choice) in step.changes().iter().filter(|change| change.0 != me) {
            if let Some(entry) = self.entry(*id, senses, reach) {
                changed |= entry.choice() != choice;
                entry.expected =
                    (entry.card.choice != *choice).then(|| (choice.clone(), timeouts.answer));
            }
        }
        changed
    }

    /// Whether every card was heard just now, so that none is about to be forgotten.
    pub(super) fn is_fresh(&self) -> bool {
        self.0.iter().all(|entry| entry.age == 0)
    }

    /// Whether any node has yet to confirm an order.
    pub(super) fn awaits_anyone(&self) -> bool {
        self.0.iter().any(|entry| entry.expected.is_some())
    }

    /// Whether every other node of a move has said that it holds its new choice.
    pub(super) fn confirms(&self, step: &Move<C>) -> bool {
        let differs = |entry: &Entry<C>| {
            step.choice_for(entry.id)
                .is_some_and(|choice| *choice != entry.card.choice)
        };
        !self.0.iter().any(differs)
    }

    pub(super) fn offers(&self) -> impl Iterator<Item = (Id, &Move<C>)> {
        self.0
            .iter()
            .filter_map(|entry| Some((entry.id, entry.card.offer()?)))
    }
}
