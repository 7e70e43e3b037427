//! One robot's start and one activation, the same in every engine and process.

use serde::{Deserialize, Serialize};
use swarmlet_agents::random::Key;
use swarmlet_agents::{Activation, Inbox, Point, Profile, Protocol, Senses, Surroundings};

/// How a robot gets a new state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Boot {
    /// As when switched on.
    Fresh,
    /// Arbitrary.
    Corrupt,
}

/// What the runtime learns of a robot that has just booted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Standing<O> {
    /// Its output.
    pub output: O,
    /// Its listening range.
    pub listening: f64,
}

/// When an activation happens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tick {
    /// The round.
    pub round: u32,
    /// How often the robot has acted before in this round.
    pub repeat: u32,
    /// See [`Activation::senses_changed`].
    pub senses_changed: bool,
}

impl Tick {
    #[inline]
    pub(crate) fn moment(self) -> u64 {
        u64::from(self.round) << 32 | u64::from(self.repeat)
    }
}

/// What the runtime learns of an activation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ActivationReport<M, O> {
    /// The broadcast.
    pub message: Option<M>,
    /// See [`Turn::busy`](swarmlet_agents::Turn::busy).
    pub busy: bool,
    /// The output, if it changed.
    pub output: Option<O>,
    /// The listening range, if it changed.
    pub listening: Option<f64>,
    /// See [`Turn::steer`](swarmlet_agents::Turn::steer).
    pub step: Option<Box<Point>>,
}

/// An [`ActivationReport`] under a protocol.
pub type ReportOf<P> = ActivationReport<<P as Protocol>::Message, <P as Protocol>::Output>;

/// A robot in its surroundings, without its state.
pub struct Robot<'a, P> {
    /// What it runs.
    pub protocol: &'a P,
    /// Who it is.
    pub me: &'a Profile,
    /// What it senses.
    pub surroundings: &'a dyn Surroundings,
    /// The farthest that its sensors reach.
    pub sight: f64,
    /// The root of all robots' random draws.
    pub key: Key,
}

impl<'a, P: Protocol> Robot<'a, P> {
    #[inline]
    fn senses(&self) -> Senses<'a> {
        let range = self.protocol.sensing_range(self.me).min(self.sight);
        Senses::new(self.me, range, self.surroundings)
    }

    /// No robot listens beyond its stated range, whatever its state says.
    #[inline]
    fn listening(&self, state: &P::State) -> f64 {
        let wanted = self.protocol.listening_range(self.me, state);
        wanted.min(self.protocol.range(self.me)).max(0.0)
    }

    /// A new state.
    pub fn boot(&self, boot: Boot, round: u32) -> (P::State, Standing<P::Output>) {
        let state = match boot {
            Boot::Fresh => self.protocol.start(&self.senses()),
            Boot::Corrupt => {
                let key = self.key.with(u64::MAX).with(self.me.id.number().into());
                self.protocol
                    .corrupt(&self.senses(), &mut key.with(round.into()).stream())
            }
        };
        let standing = Standing {
            output: self.protocol.output(&state),
            listening: self.listening(&state),
        };
        (state, standing)
    }

    /// Whether it can sleep after this report, until it hears or senses something new.
    #[inline]
    pub fn is_dormant(&self, state: &P::State, report: &ReportOf<P>) -> bool {
        let is_idle = || !report.busy && report.listening.is_none() && report.step.is_none();
        P::SLEEPS && is_idle() && self.protocol.is_dormant(state)
    }

    /// One activation.
    #[inline]
    pub fn act(
        &self,
        state: &mut P::State,
        inbox: Inbox<'_, P::Message>,
        tick: Tick,
    ) -> ReportOf<P> {
        let (output, listening) = (self.protocol.output(state), self.listening(state));
        let mut now = Activation::new(self.senses(), inbox, self.key, tick.moment());
        now.elapsed = u32::from(tick.repeat == 0);
        now.senses_changed = tick.senses_changed;
        let mut turn = self.protocol.activate(state, &now);
        ActivationReport {
            step: turn.take_step(),
            message: turn.message,
            busy: turn.busy,
            output: Some(self.protocol.output(state)).filter(|new| *new != output),
            listening: Some(self.listening(state)).filter(|new| *new != listening),
        }
    }
}
