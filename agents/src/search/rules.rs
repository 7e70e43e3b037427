//! What a problem must say for the swarm to search its solutions.

use std::hash::Hash;

use serde::{Deserialize, Serialize};

use super::View;
use crate::random::Stream;
use crate::{Id, Profile, Senses, Value};

/// A problem in which every node holds a choice, and a few nearby choices can be improved together.
///
/// Repairs make a solution valid, and must come to an end by themselves. Moves make it better.
pub trait Rules: Send + Sync + 'static {
    /// What a node holds. One that holds the default is silent, unless it has a move to offer.
    type Choice: Value + Default + Eq + Hash;
    /// What a node keeps besides.
    type Memory: Default + Send + 'static;
    /// What a node has decided.
    type Output: Value + PartialEq;

    /// How far this node senses.
    fn range(&self, me: &Profile) -> f64;

    /// How far this node wants to listen. It must hear those who may give it orders.
    fn listening_range(&self, me: &Profile, memory: &Self::Memory, choice: &Self::Choice) -> f64;

    /// Brings the memory up to date, at the start and whenever the senses have changed.
    fn sense(&self, memory: &mut Self::Memory, senses: &Senses<'_>);

    /// Mends the node's own choice after anything has changed. Returns whether it is waiting to do
    /// so, in which case it is asked again at its next activation.
    fn repair(
        &self,
        memory: &mut Self::Memory,
        choice: &mut Self::Choice,
        view: &View<'_, Self::Choice>,
    ) -> bool;

    /// A change for the better near this node, if it finds one.
    fn improve(
        &self,
        memory: &Self::Memory,
        choice: &Self::Choice,
        view: &View<'_, Self::Choice>,
    ) -> Option<Move<Self::Choice>>;

    /// Whether two moves must not be made together.
    fn conflict(
        &self,
        mine: &Move<Self::Choice>,
        theirs: &Move<Self::Choice>,
        _senses: &Senses<'_>,
    ) -> bool {
        mine.overlaps(theirs)
    }

    /// What a node has decided.
    fn output(&self, memory: &Self::Memory, choice: &Self::Choice) -> Self::Output;

    /// Any choice, valid or not, for the `corrupt` fault.
    fn arbitrary(&self, senses: &Senses<'_>, random: &mut Stream) -> Self::Choice;
}

/// New choices for a few nodes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move<C> {
    /// Of moves that conflict, the one with the largest gain goes first.
    pub(crate) gain: f32,
    /// Ascending by id.
    pub(crate) changes: Vec<(Id, C)>,
    /// Other things that no second move may change or touch meanwhile, ascending.
    pub(crate) touches: Vec<Id>,
    /// Other nodes that no second move may change meanwhile, ascending.
    pub(crate) leans_on: Vec<Id>,
}

impl<C> Move<C> {
    pub(crate) fn new(
        gain: f64,
        mut changes: Vec<(Id, C)>,
        touches: Vec<Id>,
        leans_on: Vec<Id>,
    ) -> Self {
        changes.sort_by_key(|change| change.0);
        let tidy = |mut ids: Vec<Id>| {
            ids.sort_unstable();
            ids.dedup();
            ids.retain(|id| changes.binary_search_by_key(id, |change| change.0).is_err());
            ids
        };
        Self {
            gain: gain as f32,
            touches: tidy(touches),
            leans_on: tidy(leans_on),
            changes,
        }
    }

    /// The new choice of this node.
    pub(crate) fn choice_for(&self, id: Id) -> Option<&C> {
        let at = self.changes.binary_search_by_key(&id, |change| change.0);
        Some(&self.changes[at.ok()?].1)
    }

    /// Whether one of two moves does something that the other rules out.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let is_changed = |id: &Id| other.choice_for(*id).is_some();
        let is_held = |id: &Id| is_changed(id) || other.touches.binary_search(id).is_ok();
        let disturbs = |(id, _): &(Id, C)| is_held(id) || other.leans_on.binary_search(id).is_ok();
        self.changes.iter().any(disturbs)
            || self.touches.iter().any(is_held)
            || self.leans_on.iter().any(is_changed)
    }
}
