//! The trait that every protocol implements, and what goes in and out of one activation.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::random::{Key, Stream};
use crate::{Inbox, Point, Profile, Senses};

/// Data that can cross a thread or a socket. Every type with these bounds is one.
pub trait Value: Clone + Send + Sync + Serialize + DeserializeOwned + 'static {}

impl<T: Clone + Send + Sync + Serialize + DeserializeOwned + 'static> Value for T {}

/// What every robot of a swarm runs.
///
/// `self` holds the settings that all robots share. Whatever a robot learns goes in its `State`.
pub trait Protocol: Send + Sync + 'static {
    /// One robot's memory.
    type State: Send + 'static;
    /// What robots broadcast.
    type Message: Value;
    /// What a robot has decided. The runtime watches it; other robots cannot.
    type Output: Value + PartialEq;

    /// Whether the runtime may skip robots that are [dormant](Self::is_dormant). That takes a
    /// promise: a [`Turn::repeat`] that follows a broadcast says exactly the same.
    const SLEEPS: bool = false;

    /// The farthest that this robot ever senses or listens. Its [`Hardware`](crate::Hardware) may
    /// allow less.
    fn range(&self, me: &Profile) -> f64;

    /// How far this robot senses, if that is less than its range.
    #[inline]
    fn sensing_range(&self, me: &Profile) -> f64 {
        self.range(me)
    }

    /// How far this robot listens for now. A change takes effect when the round ends.
    #[inline]
    fn listening_range(&self, me: &Profile, _state: &Self::State) -> f64 {
        self.range(me)
    }

    /// The state of a robot that was just switched on.
    fn start(&self, senses: &Senses<'_>) -> Self::State;

    /// One activation: read the inbox and the senses, update the state, and broadcast at most once.
    fn activate(
        &self,
        state: &mut Self::State,
        now: &Activation<'_, Self::Message>,
    ) -> Turn<Self::Message>;

    /// What a robot in this state has decided.
    fn output(&self, state: &Self::State) -> Self::Output;

    /// Whether a robot that was not busy in its last turn would, given the same senses and the same
    /// letters, take that same turn for ever and learn nothing. Asked only with [`SLEEPS`](Self::SLEEPS).
    fn is_dormant(&self, _state: &Self::State) -> bool {
        false
    }

    /// An arbitrary state, remembered messages included, for the `corrupt` fault.
    ///
    /// The default only wipes the robot's memory.
    fn corrupt(&self, senses: &Senses<'_>, _random: &mut Stream) -> Self::State {
        self.start(senses)
    }

    /// Roughly the bytes that a robot keeps for each neighbour, so that a swarm which cannot fit
    /// in memory is refused before it starts.
    fn bytes_per_neighbour(&self) -> usize {
        0
    }
}

/// All that a robot gets when it acts.
#[non_exhaustive]
pub struct Activation<'a, M> {
    /// What it sees.
    pub senses: Senses<'a>,
    /// What it has heard since it last acted.
    pub inbox: Inbox<'a, M>,
    /// Rounds on its own timer since it last acted: 0 if it acts twice in one round.
    pub elapsed: u32,
    /// False only if it senses exactly what it sensed last time, so that it can reuse its work.
    pub senses_changed: bool,
    key: Key,
    moment: u64,
}

impl<'a, M> Activation<'a, M> {
    #[doc(hidden)]
    #[inline]
    pub fn new(senses: Senses<'a>, inbox: Inbox<'a, M>, key: Key, moment: u64) -> Self {
        Self {
            senses,
            inbox,
            elapsed: 1,
            senses_changed: false,
            key,
            moment,
        }
    }

    /// The random stream of this robot and this activation. Each call starts it afresh.
    pub fn random(&self) -> Stream {
        self.key
            .with(self.senses.me().id.number().into())
            .with(self.moment)
            .stream()
    }
}

/// What a robot does in one activation.
///
/// The swarm is stable after a round in which every turn was [`rest`](Self::rest) or
/// [`repeat`](Self::repeat), no output changed, nobody moved, and no announcement is left unread.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Turn<M> {
    /// The broadcast, if any.
    pub message: Option<M>,
    /// Whether the robot has work left, or its broadcast is news.
    pub busy: bool,
    /// Boxed, so that a turn without one stays small.
    pub(crate) step: Option<Box<Point>>,
}

impl<M> Turn<M> {
    /// Says nothing, and has nothing left to do.
    #[inline]
    pub fn rest() -> Self {
        Self {
            message: None,
            busy: false,
            step: None,
        }
    }

    /// Says nothing, but is not finished.
    #[inline]
    pub fn wait() -> Self {
        Self {
            message: None,
            busy: true,
            step: None,
        }
    }

    /// Broadcasts something that neighbours may act on.
    #[inline]
    pub fn announce(message: M) -> Self {
        Self {
            message: Some(message),
            busy: true,
            step: None,
        }
    }

    /// Broadcasts again what it has announced before, as a heartbeat.
    #[inline]
    pub fn repeat(message: M) -> Self {
        Self {
            message: Some(message),
            busy: false,
            step: None,
        }
    }

    /// Also moves the robot by this vector when the round ends. A longer one than its `speed` is
    /// shortened to that. If a robot steers twice in a round, the last counts.
    #[must_use]
    pub fn steer(mut self, step: Point) -> Self {
        self.step = (step != [0.0; 3]).then(|| Box::new(step));
        self
    }

    /// As [`steer`](Self::steer), from the robot's [position](Senses::position) towards a place.
    #[must_use]
    pub fn head_for(self, position: Point, place: Point) -> Self {
        self.steer([0, 1, 2].map(|axis| place[axis] - position[axis]))
    }

    #[doc(hidden)]
    #[inline]
    pub fn take_step(&mut self) -> Option<Box<Point>> {
        self.step.take()
    }
}
