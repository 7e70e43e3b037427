//! One robot as a tokio task: it owns its state, and obeys the commands on its channel.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use swarmlet_agents::Protocol;

use super::channel::{Channel, lock};
use super::{ActivationLog, Boot, Event, Round, Scene, Standing, Turns};

pub(super) enum Command<P: Protocol> {
    Boot(Arc<Scene>, Boot),
    /// Act in the round of the squad's tally.
    ActTogether,
    /// Take the turn with this number.
    TakeTurn(Arc<Turns<P::Message>>, u32),
    Sleep(Duration),
}

pub(super) enum Notice<P: Protocol> {
    Booted(usize, Standing<P::Output>),
    /// All whom the tally waited for have acted.
    Tallied,
    Event(Event<P>),
    Panicked(Box<dyn Any + Send>),
}

/// The robots of a stretch of slots, which share a runtime.
pub(super) struct Squad<P: Protocol> {
    pub protocol: Arc<P>,
    pub first_slot: usize,
    pub commands: Vec<Channel<Command<P>>>,
    pub notices: Channel<Notice<P>>,
    pub tally: Mutex<Option<Tally<P>>>,
}

/// Where a squad's robots report in a synchronous round.
pub(super) struct Tally<P: Protocol> {
    pub round: Arc<Round<P::Message>>,
    pub log: ActivationLog<P>,
    pub awaited: usize,
    pub scratch: Vec<u32>,
}

impl<P: Protocol> Squad<P> {
    #[inline]
    pub fn command(&self, slot: usize, command: Command<P>) {
        self.commands[slot - self.first_slot].send(command);
    }

    pub async fn next_notice(&self) -> Notice<P> {
        match self.notices.receive().await {
            Notice::Panicked(payload) => resume_unwind(payload),
            notice => notice,
        }
    }

    /// A robot's task. It ends with the runtime.
    pub async fn live(self: Arc<Self>, slot: usize) {
        let mut state = None;
        loop {
            let command = self.commands[slot - self.first_slot].receive().await;
            let obey = AssertUnwindSafe(|| self.obey(slot, &mut state, command));
            match catch_unwind(obey) {
                Ok(None) => {}
                Ok(Some(sleep)) => {
                    // Boxed, so that robots without timers do not pay for one.
                    Box::pin(tokio::time::sleep(sleep)).await;
                    self.notices.send(Notice::Event(Event::Woke(slot)));
                }
                // The caller would otherwise wait for the robot for ever.
                Err(panic) => return self.notices.send(Notice::Panicked(panic)),
            }
        }
    }

    /// Returns how long to sleep, if that is the command.
    #[inline]
    fn obey(
        &self,
        slot: usize,
        state: &mut Option<P::State>,
        command: Command<P>,
    ) -> Option<Duration> {
        let protocol = &*self.protocol;
        let notice = match (command, state.as_mut()) {
            (Command::Sleep(time), _) => return Some(time),
            (Command::Boot(scene, boot), _) => {
                let (booted, standing) = scene.robot(protocol, slot).boot(boot, scene.round);
                *state = Some(booted);
                Notice::Booted(slot, standing)
            }
            (Command::ActTogether, Some(state)) => {
                let mut tally = lock(&self.tally);
                let tally = tally.as_mut().expect("a round is being played");
                let (scratch, log) = (&mut tally.scratch, &mut tally.log);
                tally.round.act(protocol, slot, state, scratch, log);
                tally.awaited -= 1;
                if tally.awaited > 0 {
                    return None;
                }
                Notice::Tallied
            }
            (Command::TakeTurn(turns, number), Some(state)) => {
                let report = turns.act(protocol, &turns.cues[number as usize], state);
                Notice::Event(Event::Acted(slot, report))
            }
            (_, None) => unreachable!("a robot boots before it acts"),
        };
        self.notices.send(notice);
        None
    }
}
