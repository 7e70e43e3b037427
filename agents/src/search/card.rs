//! What searching nodes say.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::moves::Move;

/// All that a node has to say. Each card replaces the one before, so any of them may be lost.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Card<C> {
    /// Rises with every change, so that a late card is known as such.
    pub(super) stamp: u32,
    pub(super) choice: C,
    /// How far the node listens, rounded down.
    pub(super) reach: f32,
    pub(super) plan: Option<Arc<Plan<C>>>,
}

/// A move that a node offers, or has ordered.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan<C> {
    pub(super) step: Move<C>,
    /// Tells an order from its sender's others. An offer has none.
    pub(super) order: Option<u32>,
}

impl<C> Card<C> {
    pub(super) fn offer(&self) -> Option<&Move<C>> {
        let plan = self.plan.as_deref()?;
        plan.order.is_none().then_some(&plan.step)
    }
}

impl<C: Default + Eq> Card<C> {
    /// Whether it says anything that silence would not.
    pub(super) fn matters(&self) -> bool {
        self.plan.is_some() || self.choice != C::default()
    }
}
