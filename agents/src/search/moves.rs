//! A change to a few nodes at once.

use serde::{Deserialize, Serialize};

use crate::Id;

/// New choices for a few nodes, which [`Rules::improve`](crate::Rules::improve) proposes.
///
/// Besides the nodes that it changes, a move can name what its gain depends on. Two moves
/// [overlap](Self::overlaps) if they name the same thing like this:
///
/// | | changes | touches | leans on |
/// |---|---|---|---|
/// | **changes** | yes | yes | yes |
/// | **touches** | yes | yes | no |
/// | **leans on** | yes | no | no |
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Move<C> {
    gain: f32,
    // All three ascend by id.
    changes: Vec<(Id, C)>,
    touches: Vec<Id>,
    leans_on: Vec<Id>,
}

impl<C> Move<C> {
    /// A move that gives each of these nodes a new choice. Name each node once; the one that
    /// proposes the move need not be among them.
    ///
    /// Of moves that conflict, the one with the largest `gain` goes first.
    pub fn new(gain: f64, changes: impl IntoIterator<Item = (Id, C)>) -> Self {
        let mut changes: Vec<_> = changes.into_iter().collect();
        changes.sort_by_key(|change| change.0);
        Self {
            gain: gain as f32,
            changes,
            touches: Vec::new(),
            leans_on: Vec::new(),
        }
    }

    /// Sets the things that no second move may change or touch meanwhile, such as robots that this
    /// one takes for a team.
    #[must_use]
    pub fn touching(mut self, things: impl IntoIterator<Item = Id>) -> Self {
        self.touches = self.unchanged(things);
        self
    }

    /// Sets the nodes that no second move may change meanwhile, such as a facility that this one
    /// counts on to stay open.
    #[must_use]
    pub fn leaning_on(mut self, nodes: impl IntoIterator<Item = Id>) -> Self {
        self.leans_on = self.unchanged(nodes);
        self
    }

    /// Those of `ids` that the move does not change, ascending.
    fn unchanged(&self, ids: impl IntoIterator<Item = Id>) -> Vec<Id> {
        let mut ids: Vec<Id> = ids.into_iter().collect();
        ids.sort_unstable();
        ids.dedup();
        ids.retain(|&id| self.choice_for(id).is_none());
        ids
    }

    /// The gain as it is broadcast: rounded to an `f32`.
    pub fn gain(&self) -> f64 {
        self.gain.into()
    }

    /// The nodes that it changes and their new choices, ascending by id.
    pub fn changes(&self) -> &[(Id, C)] {
        &self.changes
    }

    /// The new choice of this node, if the move changes it.
    pub fn choice_for(&self, id: Id) -> Option<&C> {
        let at = self.changes.binary_search_by_key(&id, |change| change.0);
        Some(&self.changes[at.ok()?].1)
    }

    /// Whether one of two moves does something that the other rules out.
    pub fn overlaps(&self, other: &Self) -> bool {
        let is_changed = |id: &Id| other.choice_for(*id).is_some();
        let is_held = |id: &Id| is_changed(id) || other.touches.binary_search(id).is_ok();
        let disturbs = |(id, _): &(Id, C)| is_held(id) || other.leans_on.binary_search(id).is_ok();
        self.changes.iter().any(disturbs)
            || self.touches.iter().any(is_held)
            || self.leans_on.iter().any(is_changed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moves_overlap_as_the_table_says() {
        let shared = Id::new(0);
        let ways = |own| {
            let step = Move::new(1.0, [(Id::new(own), true)]);
            [
                Move::new(1.0, [(Id::new(own), true), (shared, true)]),
                step.clone().touching([shared]),
                step.leaning_on([shared]),
            ]
        };
        assert_eq!(
            ways(1).map(|mine| ways(2).map(|theirs| mine.overlaps(&theirs))),
            [
                [true, true, true],
                [true, true, false],
                [true, false, false]
            ]
        );
    }
}
