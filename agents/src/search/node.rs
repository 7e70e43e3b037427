//! One node's part in the search.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;

use super::{Card, Move, Plan, Rules, Search, Table, View};
use crate::random::scramble;
use crate::{Activation, Id, Senses, Turn};

/// Two nodes that see different things could undo each other's moves for ever. A node therefore
/// orders one move only this often while its surroundings stay the same.
const MOST_TRIES: usize = 2;

/// A search is wasted while the surroundings keep changing, but is put off no longer than this.
const MOST_OVERDUE: u32 = 3;

/// A node's memory.
pub struct Node<R: Rules> {
    pub(super) memory: R::Memory,
    pub(super) card: Card<R::Choice>,
    pub(super) table: Table<R::Choice>,
    pub(super) reach: f64,
    /// Rounds until every holder within reach has had its chance to be heard.
    pub(super) attuning: u32,
    /// Rounds for which the plan has been on the air.
    aired: u32,
    /// Rounds for which a node with nothing left to say still says so.
    pub(super) farewell: u32,
    /// Whether the node has yet to repair, or to look for a move, after a change.
    repair_due: bool,
    search_due: bool,
    /// Rounds for which it has put off looking.
    overdue: u32,
    /// Hashes of the moves that it has ordered.
    tried: Vec<u64>,
}

impl<R: Rules> Node<R> {
    pub(super) fn new(search: &Search<R>, senses: &Senses<'_>) -> Self {
        let (mut memory, card) = (R::Memory::default(), Card::default());
        search.rules.sense(&mut memory, senses);
        let reach = (search.rules).listening_range(senses.me(), &memory, &card.choice);
        Self {
            memory,
            card,
            table: Table::new(Vec::new()),
            reach: reach.min(senses.range()),
            attuning: search.waits.patience + 1,
            aired: 0,
            farewell: 0,
            repair_due: true,
            search_due: true,
            overdue: 0,
            tried: Vec::new(),
        }
    }

    pub(super) fn act(
        &mut self,
        search: &Search<R>,
        now: &Activation<'_, Card<R::Choice>>,
    ) -> Turn<Card<R::Choice>> {
        let before = self.card.clone();
        let changed = self.catch_up(search, now);
        self.overdue = if self.search_due {
            self.overdue + now.elapsed
        } else {
            0
        };
        if changed {
            (self.repair_due, self.search_due) = (true, true);
        }
        if self.repair_due {
            self.repair(search, now);
        }
        self.tune(search, &now.senses);
        self.pursue(search, now, !changed || self.overdue >= MOST_OVERDUE);
        self.speak(search, now.elapsed, &before)
    }

    /// Takes in the time, the senses and the inbox, and says whether anything has changed.
    fn catch_up(&mut self, search: &Search<R>, now: &Activation<'_, Card<R::Choice>>) -> bool {
        let (senses, me) = (&now.senses, now.senses.me().id);
        let mut changed = self.attuning > 0 || now.senses_changed;
        self.attuning = self.attuning.saturating_sub(now.elapsed);
        self.aired = self.aired.saturating_add(now.elapsed);
        changed |= self.table.grow_older(now.elapsed, search.waits);
        if now.senses_changed {
            search.rules.sense(&mut self.memory, senses);
            self.table.measure(senses, self.reach);
            self.tried.clear();
        }
        let mut orders = Vec::new();
        changed |= self.table.read(now, self.reach, &mut orders);
        // A node obeys its own order when the others do: one activation after giving it.
        if self.aired == now.elapsed && self.is_ordering() {
            orders.extend(self.card.plan.clone().map(|plan| (me, plan)));
        }
        // The inbox has no promised order, and the result must not depend on it.
        orders.sort_by_key(|order| order.0);
        for (_, plan) in orders {
            changed |= self
                .table
                .expect(&plan.step, senses, self.reach, search.waits);
            if let Some(choice) = plan.step.choice_for(me) {
                self.card.choice = choice.clone();
                changed = true;
            }
        }
        changed
    }

    fn is_ordering(&self) -> bool {
        (self.card.plan.as_ref()).is_some_and(|plan| plan.order.is_some())
    }

    fn repair(&mut self, search: &Search<R>, now: &Activation<'_, Card<R::Choice>>) {
        let view = View {
            senses: now.senses,
            reach: self.reach,
            attuned: self.attuning == 0,
            elapsed: now.elapsed,
            patience: search.waits.patience,
            table: &self.table,
        };
        let before = self.card.choice.clone();
        self.repair_due = (search.rules).repair(&mut self.memory, &mut self.card.choice, &view);
        self.search_due |= self.card.choice != before;
    }

    /// Sets the listening range. It stays wide for as long as an order awaits its answers.
    fn tune(&mut self, search: &Search<R>, senses: &Senses<'_>) {
        let wanted = (search.rules).listening_range(senses.me(), &self.memory, &self.card.choice);
        let wanted = wanted.min(senses.range());
        if wanted > self.reach {
            self.reach = wanted;
            if self.attuning == 0 {
                self.attuning = search.waits.patience + 1;
            }
        } else if wanted < self.reach && !self.is_ordering() {
            self.reach = wanted;
            self.table.measure(senses, wanted);
        }
        let rounded = self.reach as f32;
        self.card.reach = if f64::from(rounded) > self.reach {
            rounded.next_down()
        } else {
            rounded
        };
    }

    /// Takes the node's own plan one step further.
    fn pursue(
        &mut self,
        search: &Search<R>,
        now: &Activation<'_, Card<R::Choice>>,
        mut calm: bool,
    ) {
        let (senses, waits, mut outbid) = (&now.senses, search.waits, false);
        if let Some(plan) = self.card.plan.clone() {
            if plan.order.is_some() {
                let done = self.aired > 0 && self.table.confirms(&plan.step);
                if !done && self.aired < waits.answer {
                    return;
                }
                self.card.plan = None;
                self.search_due = true;
                self.tune(search, senses);
            } else {
                outbid = self.is_outbid(search, &plan.step, senses);
                calm |= !outbid;
            }
        }
        if self.search_due && self.attuning == 0 && calm {
            self.search_due = false;
            let found = self.find_move(search, now);
            let offered = self.card.offer().map(|step| &step.changes);
            if offered != found.as_ref().map(|step| &step.changes) {
                self.card.plan = found.map(|step| Arc::new(Plan { step, order: None }));
                self.aired = 0;
            }
        }
        if let Some(step) = self.card.offer()
            && !self.search_due
            && !outbid
            && self.aired >= waits.patience
        {
            self.tried.push(fingerprint(step));
            let (step, order) = (step.clone(), Some(self.card.stamp));
            self.card.plan = Some(Arc::new(Plan { step, order }));
            self.aired = 0;
        }
    }

    fn is_outbid(&self, search: &Search<R>, mine: &Move<R::Choice>, senses: &Senses<'_>) -> bool {
        let bid = |id: Id, step: &Move<R::Choice>| (step.gain, scramble(id.number().into()));
        self.table.offers().any(|(id, theirs)| {
            bid(id, theirs) > bid(senses.me().id, mine)
                && search.rules.conflict(mine, theirs, senses)
        })
    }

    fn find_move(
        &self,
        search: &Search<R>,
        now: &Activation<'_, Card<R::Choice>>,
    ) -> Option<Move<R::Choice>> {
        let view = View {
            senses: now.senses,
            reach: self.reach,
            attuned: true,
            elapsed: now.elapsed,
            patience: search.waits.patience,
            table: &self.table,
        };
        let step = (search.rules).improve(&self.memory, &self.card.choice, &view)?;
        let key = fingerprint(&step);
        (self.tried.iter().filter(|&&tried| tried == key).count() < MOST_TRIES).then_some(step)
    }

    fn speak(
        &mut self,
        search: &Search<R>,
        elapsed: u32,
        before: &Card<R::Choice>,
    ) -> Turn<Card<R::Choice>> {
        let matters =
            |card: &Card<R::Choice>| card.plan.is_some() || card.choice != R::Choice::default();
        let news =
            self.card != *before && (matters(&self.card) || matters(before) || self.farewell > 0);
        self.farewell = self.farewell.saturating_sub(elapsed);
        if news {
            self.card.stamp = self.card.stamp.wrapping_add(1);
            self.farewell = search.waits.patience;
        }
        let unfinished = self.repair_due || self.search_due || self.card.plan.is_some();
        Turn {
            message: (matters(&self.card) || self.farewell > 0).then(|| self.card.clone()),
            busy: news || unfinished || self.attuning > 0 || self.table.awaits_anyone(),
        }
    }
}

/// Only ever compared for equality, so the choice of hasher leaves no mark on a run.
fn fingerprint<C: Hash>(step: &Move<C>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(&step.changes)
}
