//! One node's part in the search.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::sync::Arc;

use super::Search;
use super::card::{Card, Plan};
use super::moves::Move;
use super::rules::Rules;
use super::view::Listener;
use crate::{Activation, Id, Senses, Turn, tie_break};

/// Two nodes that see different things could undo each other's moves for ever. A node therefore
/// orders one move only this often while its surroundings stay the same.
const MOST_TRIES: usize = 2;

/// A search is wasted while the surroundings keep changing, but is put off no longer than this.
const MOST_OVERDUE: u32 = 3;

type Now<'a, R> = Activation<'a, Card<<R as Rules>::Choice>>;

/// A node's memory.
pub struct Node<R: Rules> {
    pub(super) memory: R::Memory,
    pub(super) choice: R::Choice,
    pub(super) listener: Listener<R::Choice>,
    phase: Phase<R::Choice>,
    /// Whether the rules have yet to mend the choice.
    repair_due: bool,
    improvement: Improvement,
    /// Hashes of the moves that it has ordered.
    tried: Vec<u64>,
    /// Its card when it last acted.
    card: Card<R::Choice>,
    /// Rounds for which a node with nothing left to say still says so.
    pub(super) farewell: u32,
}

/// How far a node has got with a move of its own. `aired` counts the rounds in this phase.
enum Phase<C> {
    /// It knows of no move.
    Idle,
    /// It lets those with a better move speak up.
    Offering { plan: Arc<Plan<C>>, aired: u32 },
    /// It waits for the nodes of its move to confirm it.
    Ordering { plan: Arc<Plan<C>>, aired: u32 },
}

/// Whether a node has looked for a move since the last change.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Improvement {
    Sought,
    /// It has put off looking for this many rounds.
    Due(u32),
}

impl<C> Phase<C> {
    fn begin(plan: Option<Arc<Plan<C>>>) -> Self {
        match plan {
            None => Self::Idle,
            Some(plan) if plan.order.is_none() => Self::Offering { plan, aired: 0 },
            Some(plan) => Self::Ordering { plan, aired: 0 },
        }
    }

    fn plan(&self) -> Option<&Arc<Plan<C>>> {
        match self {
            Self::Idle => None,
            Self::Offering { plan, .. } | Self::Ordering { plan, .. } => Some(plan),
        }
    }
}

impl Improvement {
    fn fall_due(&mut self) {
        if *self == Self::Sought {
            *self = Self::Due(0);
        }
    }

    fn is_overdue(self) -> bool {
        matches!(self, Self::Due(MOST_OVERDUE..))
    }
}

impl<R: Rules> Node<R> {
    pub(super) fn new(search: &Search<R>, senses: &Senses<'_>) -> Self {
        let (mut memory, choice) = Default::default();
        search.rules.sense(&mut memory, senses);
        let reach = search.rules.listening_range(senses.me(), &memory, &choice);
        Self {
            memory,
            choice,
            listener: Listener::new(reach.min(senses.range()), search.timeouts),
            phase: Phase::Idle,
            repair_due: true,
            improvement: Improvement::Due(0),
            tried: Vec::new(),
            card: Card::default(),
            farewell: 0,
        }
    }

    /// Goes on as if it had just made this card.
    pub(super) fn resume(&mut self, card: Card<R::Choice>) {
        self.choice = card.choice.clone();
        self.phase = Phase::begin(card.plan.clone());
        self.card = card;
    }

    pub(super) fn act(&mut self, search: &Search<R>, now: &Now<'_, R>) -> Turn<Card<R::Choice>> {
        let changed = self.pass_time(search, now.elapsed) | self.take_in(search, now);
        if changed {
            self.repair_due = true;
            self.improvement.fall_due();
        }
        if self.repair_due {
            self.repair(search, now);
        }
        self.tune(search, &now.senses);
        self.advance(search, now, !changed || self.improvement.is_overdue());
        self.speak(search, now.elapsed)
    }

    /// One step from idle to offering, to ordering, and back. Unless its surroundings are `calm`,
    /// only a node that is about to order looks for a move.
    fn advance(&mut self, search: &Search<R>, now: &Now<'_, R>, calm: bool) {
        match &self.phase {
            Phase::Offering { plan, .. } if !self.is_outbid(search, &plan.step, &now.senses) => {
                self.revise_offer(search, now);
                self.order_when_heard(search);
            }
            Phase::Idle | Phase::Offering { .. } => {
                if calm {
                    self.revise_offer(search, now);
                }
            }
            Phase::Ordering { plan, aired } => {
                let confirmed = *aired > 0 && self.listener.table.confirms(&plan.step);
                if confirmed || *aired >= search.timeouts.answer {
                    self.phase = Phase::Idle;
                    self.improvement.fall_due();
                    self.tune(search, &now.senses);
                    if calm {
                        self.revise_offer(search, now);
                    }
                }
            }
        }
    }

    /// Runs the timers, and says whether that changes the view.
    fn pass_time(&mut self, search: &Search<R>, elapsed: u32) -> bool {
        if let Phase::Offering { aired, .. } | Phase::Ordering { aired, .. } = &mut self.phase {
            *aired = aired.saturating_add(elapsed);
        }
        if let Improvement::Due(rounds) = &mut self.improvement {
            *rounds += elapsed;
        }
        let was_attuning = !self.listener.is_attuned();
        self.listener.attuning = self.listener.attuning.saturating_sub(elapsed);
        was_attuning | self.listener.table.grow_older(elapsed, search.timeouts)
    }

    /// Reads the senses and the inbox, obeys orders, and says whether anything has changed.
    fn take_in(&mut self, search: &Search<R>, now: &Now<'_, R>) -> bool {
        let (senses, me) = (&now.senses, now.senses.me().id);
        let (table, reach) = (&mut self.listener.table, self.listener.reach);
        if now.senses_changed {
            search.rules.sense(&mut self.memory, senses);
            table.measure(senses, reach);
            self.tried.clear();
        }
        let mut orders = Vec::new();
        let mut changed = now.senses_changed | table.read(now, reach, &mut orders);
        // A node obeys its own order when the others do: one activation after giving it.
        if let Phase::Ordering { plan, aired } = &self.phase
            && *aired == now.elapsed
        {
            orders.push((me, Arc::clone(plan)));
        }
        // The inbox has no promised order, and the result must not depend on it.
        orders.sort_by_key(|order| order.0);
        for (_, plan) in orders {
            changed |= table.expect(&plan.step, senses, reach, search.timeouts);
            if let Some(choice) = plan.step.choice_for(me) {
                self.choice = choice.clone();
                changed = true;
            }
        }
        changed
    }

    fn repair(&mut self, search: &Search<R>, now: &Now<'_, R>) {
        let view = self.listener.view(now, search.timeouts);
        let (rules, before) = (&search.rules, self.choice.clone());
        self.repair_due = rules.repair(&mut self.memory, &mut self.choice, &view);
        if self.choice != before {
            self.improvement.fall_due();
        }
    }

    /// Sets the listening range. It stays wide for as long as an order awaits its answers.
    fn tune(&mut self, search: &Search<R>, senses: &Senses<'_>) {
        let rules = &search.rules;
        let wanted = rules.listening_range(senses.me(), &self.memory, &self.choice);
        let wanted = wanted.min(senses.range());
        if wanted > self.listener.reach {
            self.listener.widen(wanted, search.timeouts);
        } else if wanted < self.listener.reach && !matches!(self.phase, Phase::Ordering { .. }) {
            self.listener.narrow(wanted, senses);
        }
    }

    fn is_outbid(&self, search: &Search<R>, mine: &Move<R::Choice>, senses: &Senses<'_>) -> bool {
        let bid = |id: Id, step: &Move<R::Choice>| (step.gain(), tie_break(id));
        self.listener.table.offers().any(|(id, theirs)| {
            bid(id, theirs) > bid(senses.me().id, mine)
                && search.rules.conflict(mine, theirs, senses)
        })
    }

    /// Looks for a move if that is due, and offers it. An offer of the same changes stands.
    #[inline]
    fn revise_offer(&mut self, search: &Search<R>, now: &Now<'_, R>) {
        if self.improvement == Improvement::Sought || !self.listener.is_attuned() {
            return;
        }
        self.improvement = Improvement::Sought;
        let found = self.find_move(search, now);
        let offered = self.phase.plan().map(|plan| plan.step.changes());
        if offered != found.as_ref().map(Move::changes) {
            self.phase = Phase::begin(found.map(|step| Arc::new(Plan { step, order: None })));
        }
    }

    fn find_move(&self, search: &Search<R>, now: &Now<'_, R>) -> Option<Move<R::Choice>> {
        let view = self.listener.view(now, search.timeouts);
        let step = search.rules.improve(&self.memory, &self.choice, &view)?;
        let key = fingerprint(&step);
        let tries = self.tried.iter().filter(|&&tried| tried == key).count();
        (tries < MOST_TRIES).then_some(step)
    }

    /// Orders a move that is up to date, and that every rival has had its chance to outbid.
    fn order_when_heard(&mut self, search: &Search<R>) {
        if let Phase::Offering { plan, aired } = &self.phase
            && *aired >= search.timeouts.patience
            && self.improvement == Improvement::Sought
        {
            self.tried.push(fingerprint(&plan.step));
            let (step, order) = (plan.step.clone(), Some(self.card.stamp));
            self.phase = Phase::begin(Some(Arc::new(Plan { step, order })));
        }
    }

    fn speak(&mut self, search: &Search<R>, elapsed: u32) -> Turn<Card<R::Choice>> {
        let mut card = Card {
            stamp: self.card.stamp,
            choice: self.choice.clone(),
            reach: self.listener.reach_rounded_down(),
            plan: self.phase.plan().cloned(),
        };
        let news =
            card != self.card && (card.matters() || self.card.matters() || self.farewell > 0);
        self.farewell = self.farewell.saturating_sub(elapsed);
        if news {
            card.stamp = card.stamp.wrapping_add(1);
            self.farewell = search.timeouts.patience;
        }
        self.card = card;
        Turn {
            message: (self.card.matters() || self.farewell > 0).then(|| self.card.clone()),
            busy: news || self.has_work(),
            step: None,
        }
    }

    fn has_work(&self) -> bool {
        self.repair_due
            || self.improvement != Improvement::Sought
            || !matches!(self.phase, Phase::Idle)
            || !self.listener.is_attuned()
            || self.listener.table.awaits_anyone()
    }
}

/// Only ever compared for equality, so the choice of hasher leaves no mark on a run.
fn fingerprint<C: Hash>(step: &Move<C>) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(step.changes())
}
