//! The trait of algorithms that think in rounds.

use crate::{Id, Profile, Senses, Value};

/// An algorithm for perfect synchronous rounds, which are called pulses here.
///
/// In each pulse, every unfinished speaker broadcasts its [`payload`](Self::payload), and then
/// [`advance`](Self::advance)s on those of its peers: the speakers within its listening range.
/// [`Synchronized`](super::Synchronized) keeps that true in any schedule and on any radio.
///
/// A *node* is a robot or a treasure. By default every node is a speaker.
///
/// # Example
/// Each robot learns the least id within three hops.
///
/// ```
/// # use swarmlet_agents::{Id, Lockstep, Profile, Senses, Synchronized, Timing};
/// struct LeastNearby;
///
/// impl Lockstep for LeastNearby {
///     type State = (Id, u32); // the least id so far, and the pulses left
///     type Payload = Id;
///     type Output = Id;
///
///     fn range(&self, _me: &Profile) -> f64 {
///         1.0
///     }
///     fn start(&self, senses: &Senses<'_>) -> (Id, u32) {
///         (senses.me().id, 3)
///     }
///     fn payload(&self, &(least, _): &(Id, u32)) -> Id {
///         least
///     }
///     fn finished(&self, &(_, left): &(Id, u32)) -> bool {
///         left == 0
///     }
///     fn advance<'a>(
///         &self,
///         (least, left): &mut (Id, u32),
///         _senses: &Senses<'_>,
///         heard: impl Iterator<Item = (Id, &'a Id)> + Clone,
///     ) {
///         *least = heard.map(|(_, &id)| id).fold(*least, Id::min);
///         *left -= 1;
///     }
///     fn output(&self, &(least, _): &(Id, u32)) -> Id {
///         least
///     }
/// }
///
/// let protocol = Synchronized::new(LeastNearby, Timing::default());
/// ```
pub trait Lockstep: Send + Sync + 'static {
    /// One node's memory.
    type State: Send + 'static;
    /// What a node says in one pulse.
    type Payload: Value;
    /// What a node has decided.
    type Output: Value + PartialEq;

    /// How far this node senses.
    fn range(&self, me: &Profile) -> f64;

    /// How far this node listens: at most its range, and the same for all speakers.
    fn listening_range(&self, me: &Profile) -> f64 {
        self.range(me)
    }

    /// Whether this node takes part in the pulses. The others are an audience: each advances
    /// once, on the last payloads of all its peers, and is then finished.
    fn speaks(&self, _node: &Profile) -> bool {
        true
    }

    /// The state before the first pulse.
    fn start(&self, senses: &Senses<'_>) -> Self::State;

    /// What a speaker in this state says.
    fn payload(&self, state: &Self::State) -> Self::Payload;

    /// Whether a speaker in this state is done. Its peers hear that state's payload exactly once.
    fn finished(&self, state: &Self::State) -> bool;

    /// One pulse. `heard` has each peer's id and payload, ascending by id. It lacks the peers that
    /// crashed or finished earlier.
    fn advance<'a>(
        &self,
        state: &mut Self::State,
        senses: &Senses<'_>,
        heard: impl Iterator<Item = (Id, &'a Self::Payload)> + Clone,
    );

    /// Lets a node react, without a word, when something may have left its senses.
    fn reconsider(&self, _state: &mut Self::State, _senses: &Senses<'_>) {}

    /// What a node in this state has decided.
    fn output(&self, state: &Self::State) -> Self::Output;
}
