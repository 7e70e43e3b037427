//! What a problem must say for the swarm to search its solutions.

use std::hash::Hash;

use super::moves::Move;
use super::view::View;
use crate::{Profile, Senses, Stream, Value};

/// A problem in which every node holds a choice, and a few nearby choices can be improved together.
///
/// A *node* is a robot or a treasure. *Repairs* make a solution valid: a node changes its own choice
/// at once, and such changes must come to an end by themselves. [*Moves*](Move) make it better: they
/// change several nodes, and [`Search`](crate::Search) keeps those that conflict apart.
///
/// # Example
/// Every robot needs a leader in range, and a leader hands over to a cheaper neighbour.
///
/// ```
/// # use swarmlet_agents::{Move, Profile, Rules, Search, Timing, View, tie_break};
/// struct Leaders;
///
/// impl Rules for Leaders {
///     type Choice = bool;
///     type Memory = ();
///     type Output = bool;
///
///     fn range(&self, _me: &Profile) -> f64 {
///         1.0
///     }
///     fn repair(&self, _: &mut (), leads: &mut bool, view: &View<'_, bool>) -> bool {
///         let mine = tie_break(view.senses.me().id);
///         if *leads {
///             *leads = view.holders().all(|other| tie_break(other.id) > mine);
///         } else if view.attuned {
///             *leads = view.holders().next().is_none();
///         }
///         false
///     }
///     fn improve(&self, _: &(), &leads: &bool, view: &View<'_, bool>) -> Option<Move<bool>> {
///         if !leads {
///             return None;
///         }
///         let me = view.senses.me();
///         let mut others = view.senses.neighbours().into_iter().map(|other| other.profile);
///         let heir = others.find(|other| other.cost < me.cost)?;
///         Some(Move::new(me.cost - heir.cost, [(me.id, false), (heir.id, true)]))
///     }
///     fn output(&self, _: &(), &leads: &bool) -> bool {
///         leads
///     }
/// }
///
/// let protocol = Search::with_rules(Leaders, Timing::default());
/// ```
pub trait Rules: Send + Sync + 'static {
    /// What a node holds, and tells the others. Every node starts with the default, and one that
    /// holds the default is silent unless it has a move to offer.
    type Choice: Value + Default + Eq + Hash;
    /// What a node keeps besides. No other node learns of it.
    type Memory: Default + Send + 'static;
    /// What a node has decided.
    type Output: Value + PartialEq;

    /// How far this node senses, and the farthest that it ever listens.
    fn range(&self, me: &Profile) -> f64;

    /// How far this node wants to listen for now. It must hear those whose moves may change it.
    fn listening_range(&self, me: &Profile, _memory: &Self::Memory, _choice: &Self::Choice) -> f64 {
        self.range(me)
    }

    /// Brings the memory up to date, at the start and whenever the senses have changed.
    fn sense(&self, _memory: &mut Self::Memory, _senses: &Senses<'_>) {}

    /// Mends the node's own choice, at the start and after anything in its view has changed.
    ///
    /// Returns whether it is waiting to do so, as for a countdown. It is then asked again at its next
    /// activation, and the swarm is not stable meanwhile.
    fn repair(
        &self,
        memory: &mut Self::Memory,
        choice: &mut Self::Choice,
        view: &View<'_, Self::Choice>,
    ) -> bool;

    /// A change for the better near this node, if it finds one.
    ///
    /// Asked after a change, and only when the view is [attuned](View::attuned). The answer replaces
    /// the node's earlier offer. Nodes could undo each other's moves for ever, so a node gives up a
    /// move that it has already tried repeatedly since its senses last changed.
    fn improve(
        &self,
        memory: &Self::Memory,
        choice: &Self::Choice,
        view: &View<'_, Self::Choice>,
    ) -> Option<Move<Self::Choice>>;

    /// Whether this node's move and one that it has heard offered must not be made together.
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
    ///
    /// The default gives the default choice, which tests the repairs far less than a random one.
    fn arbitrary(&self, _senses: &Senses<'_>, _random: &mut Stream) -> Self::Choice {
        Self::Choice::default()
    }
}
