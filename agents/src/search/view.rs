//! What a node has heard, and how the rules get to see it.

use super::table::{Holder, Table};
use super::timeouts::Timeouts;
use crate::{Activation, Senses};

/// What a node knows when it [repairs](crate::Rules::repair) or [improves](crate::Rules::improve).
#[non_exhaustive]
pub struct View<'a, C> {
    /// What it senses.
    pub senses: Senses<'a>,
    /// How far it listens for now.
    pub reach: f64,
    /// Whether it has listened long enough to have heard every holder within its reach. Until then,
    /// silence means nothing. The node is asked to repair again when this turns true.
    pub attuned: bool,
    /// Rounds since it last acted: 0 if it acts twice in one round.
    pub elapsed: u32,
    /// Rounds in which a change of choice almost surely gets through this radio, and so the unit for
    /// a countdown that lets others go first. At least 1.
    pub patience: u32,
    table: &'a Table<C>,
}

impl<'a, C: Default + Eq> View<'a, C> {
    /// The other nodes within reach whose choice is not the default, ascending by id.
    ///
    /// A move counts as made once it is ordered, so that no node reacts to half of it.
    pub fn holders(&self) -> impl Iterator<Item = Holder<'a, C>> + Clone + use<'a, C> {
        self.table.holders()
    }
}

/// The receiving side of a node.
pub(super) struct Listener<C> {
    pub table: Table<C>,
    pub reach: f64,
    /// Rounds until every holder within reach has had its chance to be heard.
    pub attuning: u32,
}

impl<C: Clone + Default + Eq> Listener<C> {
    pub fn new(reach: f64, timeouts: Timeouts) -> Self {
        Self {
            table: Table::new(Vec::new()),
            reach,
            attuning: timeouts.patience + 1,
        }
    }

    pub fn is_attuned(&self) -> bool {
        self.attuning == 0
    }

    pub fn widen(&mut self, reach: f64, timeouts: Timeouts) {
        self.reach = reach;
        if self.is_attuned() {
            self.attuning = timeouts.patience + 1;
        }
    }

    pub fn narrow(&mut self, reach: f64, senses: &Senses<'_>) {
        self.reach = reach;
        self.table.measure(senses, reach);
    }

    /// The reach for a card, which must never promise too much.
    pub fn reach_rounded_down(&self) -> f32 {
        let rounded = self.reach as f32;
        if f64::from(rounded) > self.reach {
            rounded.next_down()
        } else {
            rounded
        }
    }

    pub fn view<'a, M>(&'a self, now: &Activation<'a, M>, timeouts: Timeouts) -> View<'a, C> {
        View {
            senses: now.senses,
            reach: self.reach,
            attuned: self.is_attuned(),
            elapsed: now.elapsed,
            patience: timeouts.patience,
            table: &self.table,
        }
    }
}
