//! Where activations run. An engine holds the robots' states, and decides nothing else.

mod actors;
mod batch;
mod channel;
mod log;
mod robot;

use std::sync::Arc;
use std::time::Duration;

use swarmlet_agents::Protocol;

pub use crate::radio::{Inboxes, Mail};
pub use crate::scene::{FarthestLook, Scene};
use crate::{Messages, RunError};
pub(crate) use actors::Actors;
pub(crate) use batch::Batch;
pub use log::ActivationLog;
pub use robot::{ActivationReport, Boot, ReportOf, Robot, Standing, Tick};

/// The slots that have booted, and how each stands.
pub type Booted<P> = Vec<(usize, Standing<<P as Protocol>::Output>)>;

/// A host for a swarm's states.
pub trait Engine<P: Protocol> {
    /// Gives these slots, which ascend, new states.
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError>;

    /// Has every present robot act once. The logs cover ascending slots.
    fn act_together(&mut self, round: Round<P::Message>)
    -> Result<Vec<ActivationLog<P>>, RunError>;

    /// Has one robot act. There is no report if its host was lost.
    fn act_alone(
        &mut self,
        scene: &Arc<Scene>,
        cue: &mut Cue<P::Message>,
    ) -> Result<Option<ReportOf<P>>, RunError>;

    /// The robots' own timers, if this engine can run the `free` schedule.
    fn timers(&mut self) -> Option<&mut dyn Timers<P>> {
        None
    }

    /// The slots whose host was lost (`false`) or has come back (`true`) since the last call.
    fn outages(&mut self) -> Result<Vec<(usize, bool)>, RunError> {
        Ok(Vec::new())
    }
}

/// Robots that wake by themselves and act concurrently.
pub trait Timers<P: Protocol> {
    /// Lets a robot sleep, after which it gives [`Event::Woke`].
    fn set_timer(&mut self, slot: usize, sleep: Duration) -> Result<(), RunError>;

    /// Starts an activation, which ends with [`Event::Acted`].
    fn begin(&mut self, scene: &Arc<Scene>, cue: Cue<P::Message>) -> Result<(), RunError>;

    /// Waits for the next event.
    fn next_event(&mut self) -> Result<Event<P>, RunError>;
}

/// What a robot on its own timer tells the runtime.
pub enum Event<P: Protocol> {
    /// This slot is ready to act.
    Woke(usize),
    /// This slot has acted. There is no report if its host was lost.
    Acted(usize, Option<ReportOf<P>>),
}

/// One synchronous round, which all robots share.
pub struct Round<M> {
    /// What they sense.
    pub scene: Arc<Scene>,
    /// What they hear.
    pub inboxes: Inboxes<M>,
}

/// The order for one robot to act alone.
pub struct Cue<M> {
    /// Who acts.
    pub slot: usize,
    /// When.
    pub tick: Tick,
    /// What it has heard.
    pub mail: Mail<M>,
}

impl Scene {
    /// The robot in this slot.
    #[inline]
    pub fn robot<'a, P>(&'a self, protocol: &'a P, slot: usize) -> Robot<'a, P> {
        Robot {
            protocol,
            me: &self.world.profiles()[slot],
            surroundings: self,
            sight: self.sight,
            key: self.key,
        }
    }

    /// The time of a slot's activation in this round.
    #[inline]
    pub fn tick(&self, slot: usize, repeat: u32) -> Tick {
        Tick {
            round: self.round,
            repeat,
            senses_changed: repeat == 0 && self.senses_changed(slot),
        }
    }
}

impl<M: Clone> Round<M> {
    #[inline]
    fn act<P: Protocol<Message = M>>(
        &self,
        protocol: &P,
        slot: usize,
        state: &mut P::State,
        scratch: &mut Vec<u32>,
        counts: &mut Messages,
    ) -> ReportOf<P> {
        let tick = self.scene.tick(slot, 0);
        if P::SLEEPS
            && !tick.senses_changed
            && let Some(message) = self.inboxes.sleep_through(slot, scratch, counts)
        {
            return ActivationReport {
                message: message.cloned(),
                busy: false,
                output: None,
                listening: None,
            };
        }
        let inbox = self.inboxes.inbox(slot, scratch, counts);
        let heard = inbox.len();
        let report = self.scene.robot(protocol, slot).act(state, inbox, tick);
        if P::SLEEPS {
            let dormant = !report.busy && report.listening.is_none() && protocol.is_dormant(state);
            let spoke = report.message.is_some();
            self.inboxes
                .record(slot, dormant.then_some(heard), spoke, report.busy);
        }
        report
    }
}

impl<M> Cue<M> {
    fn act<P: Protocol<Message = M>>(
        &self,
        protocol: &P,
        scene: &Scene,
        state: &mut P::State,
    ) -> ReportOf<P> {
        scene
            .robot(protocol, self.slot)
            .act(state, self.mail.inbox(), self.tick)
    }
}
