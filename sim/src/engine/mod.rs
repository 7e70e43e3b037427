//! Where activations run. An engine holds the robots' states, and decides nothing else.

mod actor;
mod actors;
mod batch;
mod channel;
mod log;
mod robot;

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use swarmlet_agents::{Inbox, Protocol};

use crate::RunError;
use crate::radio::Mail;
pub use crate::radio::{Inboxes, link_length};
pub use crate::scene::{FarthestLook, Scene};
pub(crate) use actors::Actors;
pub(crate) use batch::Batch;
pub use log::ActivationLog;
pub use robot::{ActivationReport, Boot, ReportOf, Robot, Standing, Tick};

/// The slots that have booted, and how each stands.
pub type Booted<P> = Vec<(usize, Standing<<P as Protocol>::Output>)>;

/// The slots for one task: enough tasks to balance the threads, and no more.
fn stretch(slots: usize) -> usize {
    (slots / (16 * rayon::current_num_threads())).clamp(64, 4096)
}

/// A host for a swarm's states.
pub trait Engine<P: Protocol> {
    /// Gives these slots, which ascend, new states.
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError>;

    /// Has every present robot act once.
    fn act_together(&mut self, round: Round<P::Message>)
    -> Result<Vec<ActivationLog<P>>, RunError>;

    /// Has these robots act, and appends their reports in the order of the cues.
    fn take_turns(
        &mut self,
        turns: &Turns<P::Message>,
        reports: &mut Vec<ReportOf<P>>,
    ) -> Result<(), RunError>;

    /// Loads what these slots' turns will need, as they are about to be taken.
    fn warm(&self, _slots: &[u32]) {}

    /// The most turns that are worth taking at once.
    fn most_turns(&self) -> usize;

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

    /// Starts one robot's turn, which ends with [`Event::Acted`].
    fn begin(&mut self, turn: Turns<P::Message>) -> Result<(), RunError>;

    /// Waits for the next event.
    fn next_event(&mut self) -> Result<Event<P>, RunError>;
}

/// What a robot on its own timer tells the runtime.
pub enum Event<P: Protocol> {
    /// This slot is ready to act.
    Woke(usize),
    /// This slot has acted.
    Acted(usize, ReportOf<P>),
}

/// One synchronous round, which all robots share.
pub struct Round<M> {
    /// What they sense.
    pub scene: Arc<Scene>,
    /// What they hear.
    pub inboxes: Inboxes<M>,
}

/// Turns that follow each other in an asynchronous round. No robot among them could hear an earlier
/// one, so they may be taken in any order, or all at once.
#[derive(Clone)]
pub struct Turns<M> {
    /// What the robots sense.
    pub scene: Arc<Scene>,
    /// Who acts.
    pub cues: Vec<Cue>,
    pub(crate) mail: Mail<M>,
}

/// The order for one robot to take its turn.
#[derive(Clone)]
pub struct Cue {
    /// Who acts.
    pub slot: usize,
    /// When.
    pub tick: Tick,
    /// Its part of the mail.
    pub(crate) heard: Range<usize>,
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

impl<M: Clone + Sync> Round<M> {
    #[inline]
    fn act<P: Protocol<Message = M>>(
        &self,
        protocol: &P,
        slot: usize,
        state: &mut P::State,
        scratch: &mut Vec<u32>,
        log: &mut ActivationLog<P>,
    ) {
        if P::SLEEPS && self.sleeps_through(slot, scratch, log) {
            return;
        }
        let (robot, tick) = (self.scene.robot(protocol, slot), self.scene.tick(slot, 0));
        let inbox = self.inboxes.inbox(slot, scratch, &mut log.counts);
        let heard = inbox.len();
        let report = robot.act(state, inbox, tick);
        if P::SLEEPS {
            let is_dormant = robot.is_dormant(state, &report);
            self.note(slot, is_dormant.then_some(heard), &report);
        }
        log.add(slot, robot.me.id, tick, report);
    }

    /// Whether a slot is dormant and gets nothing new. If so, this logs what it would have done.
    #[inline]
    pub fn sleeps_through<P: Protocol<Message = M>>(
        &self,
        slot: usize,
        scratch: &mut Vec<u32>,
        log: &mut ActivationLog<P>,
    ) -> bool {
        let tick = self.scene.tick(slot, 0);
        if tick.senses_changed {
            return false;
        }
        let Some(repeat) = self.inboxes.sleep_through(slot, scratch, &mut log.counts) else {
            return false;
        };
        log.add_sleeper(slot, repeat);
        true
    }

    /// Notes how a slot's activation ended. `heard` is the size of its inbox if it is now dormant.
    #[inline]
    pub fn note<O>(&self, slot: usize, heard: Option<usize>, report: &ActivationReport<M, O>) {
        let spoke = report.message.is_some();
        self.inboxes.record(slot, heard, spoke, report.busy);
    }
}

impl<M: Clone> Turns<M> {
    /// What the robot of one of the cues has heard.
    #[inline]
    pub fn inbox(&self, cue: &Cue) -> Inbox<'_, M> {
        self.mail.inbox(cue.slot, cue.heard.clone())
    }

    #[inline]
    fn act<P: Protocol<Message = M>>(
        &self,
        protocol: &P,
        cue: &Cue,
        state: &mut P::State,
    ) -> ReportOf<P> {
        let robot = self.scene.robot(protocol, cue.slot);
        robot.act(state, self.inbox(cue), cue.tick)
    }
}
