//! The engine in which each robot is a tokio task that owns its state and talks over channels.
//!
//! In a synchronous round, one *dispatcher* task for each thread wakes a group of robots, gathers their
//! reports, and takes the next group. That keeps wake-ups on one worker's queue and in its cache.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Waker;
use std::time::Duration;

use futures::FutureExt;
use swarmlet_agents::Protocol;
use tokio::runtime::{Builder, Runtime};

use super::channel::Channel;
use super::{
    ActivationLog, Boot, Booted, Cue, Engine, Event, ReportOf, Round, Scene, Standing, Timers,
};
use crate::{Messages, Mode, RunError};

/// Two groups fit a worker's run queue, which holds 256 tasks.
const GROUP_SIZE: usize = 120;
/// The groups that a dispatcher takes at a time, and sums up in one log.
const GROUPS_A_TALLY: usize = 4;
/// Robots that boot at a time. Their answers wait in a queue meanwhile.
const BOOTS_AT_ONCE: usize = 4096;

enum Command<P: Protocol> {
    Boot(Arc<Scene>, Boot),
    ActTogether(Arc<RoundHandle<P>>),
    ActAlone(Box<(Arc<Scene>, Cue<P::Message>)>),
    Sleep(Duration),
}

/// A dispatcher's own handle on the round, so that two cores do not fight over one reference count.
struct RoundHandle<P: Protocol> {
    round: Arc<Round<P::Message>>,
    answers: Channel<(usize, Messages, Option<ReportOf<P>>)>,
}

enum Notice<P: Protocol> {
    Booted(usize, Standing<P::Output>),
    Dispatched(Vec<(usize, ActivationLog<P>)>),
    Event(Event<P>),
    Panicked(Box<dyn Any + Send>),
}

/// What all tasks share.
struct Shared<P: Protocol> {
    protocol: Arc<P>,
    /// By slot.
    commands: Vec<Channel<Command<P>>>,
    notices: Channel<Notice<P>>,
}

pub(crate) struct Actors<P: Protocol> {
    runtime: Runtime,
    shared: Arc<Shared<P>>,
    /// Timers that rang while robots were booting.
    backlog: VecDeque<Event<P>>,
}

impl<P: Protocol> Actors<P> {
    pub fn new(protocol: &Arc<P>, slots: usize, mode: Mode) -> Result<Self, RunError> {
        let threads = rayon::current_num_threads();
        // When one robot acts at a time, a second thread would only add hand-overs.
        let runtime = if mode == Mode::Async || threads == 1 {
            Builder::new_current_thread().enable_time().build()
        } else {
            Builder::new_multi_thread()
                .worker_threads(threads)
                .enable_time()
                .build()
        };
        let actors = Self {
            runtime: runtime.map_err(|e| RunError::Failed(format!("cannot start tokio: {e}")))?,
            shared: Arc::new(Shared {
                protocol: Arc::clone(protocol),
                commands: (0..slots).map(|_| Channel::new()).collect(),
                notices: Channel::new(),
            }),
            backlog: VecDeque::new(),
        };
        (0..slots).for_each(|slot| actors.spawn(live(Arc::clone(&actors.shared), slot)));
        Ok(actors)
    }

    /// A protocol's panic must reach the caller, who would otherwise wait for the robot for ever.
    fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        let shared = Arc::clone(&self.shared);
        self.runtime
            .spawn(AssertUnwindSafe(task).catch_unwind().map(move |end| {
                if let Err(payload) = end {
                    shared.notices.send(Notice::Panicked(payload));
                }
            }));
    }

    /// Waits for `count` notices other than events.
    fn gather(&mut self, count: usize, mut take: impl FnMut(Notice<P>)) {
        self.runtime.block_on(async {
            let mut taken = 0;
            while taken < count {
                match self.shared.next_notice().await {
                    Notice::Event(event) => self.backlog.push_back(event),
                    notice => {
                        take(notice);
                        taken += 1;
                    }
                }
            }
        });
    }
}

impl<P: Protocol> Shared<P> {
    /// Fetches all the tasks before waking any. One by one, a fifth of a round went on cache misses.
    fn wake_group(
        &self,
        group: impl Iterator<Item = usize>,
        handle: &Arc<RoundHandle<P>>,
        wakers: &mut Vec<Waker>,
    ) {
        for slot in group {
            if let Some(waker) = self.commands[slot].leave(Command::ActTogether(Arc::clone(handle)))
            {
                let task = waker.data().cast::<u8>();
                for line in [0, 64, 128] {
                    branches::prefetch_write_data::<_, 0>(task.wrapping_add(line));
                }
                wakers.push(waker);
            }
        }
        wakers.drain(..).for_each(Waker::wake);
    }

    async fn next_notice(&self) -> Notice<P> {
        match self.notices.receive().await {
            Notice::Panicked(payload) => resume_unwind(payload),
            notice => notice,
        }
    }
}

/// A robot's task. It ends with the runtime.
async fn live<P: Protocol>(shared: Arc<Shared<P>>, slot: usize) {
    let mut state = None;
    loop {
        let sleep = match shared.commands[slot].receive().await {
            Command::Boot(scene, boot) => {
                let (booted, standing) =
                    scene.robot(&*shared.protocol, slot).boot(boot, scene.round);
                state = Some(booted);
                shared.notices.send(Notice::Booted(slot, standing));
                continue;
            }
            Command::ActTogether(handle) => {
                handle.answer(&shared.protocol, slot, state.as_mut());
                continue;
            }
            Command::ActAlone(command) => {
                let report = state
                    .as_mut()
                    .map(|state| command.1.act(&*shared.protocol, &command.0, state));
                shared
                    .notices
                    .send(Notice::Event(Event::Acted(slot, report)));
                continue;
            }
            Command::Sleep(time) => time,
        };
        // Boxed, so that robots without timers do not pay for one.
        Box::pin(tokio::time::sleep(sleep)).await;
        shared.notices.send(Notice::Event(Event::Woke(slot)));
    }
}

impl<P: Protocol> RoundHandle<P> {
    fn answer(&self, protocol: &P, slot: usize, state: Option<&mut P::State>) {
        thread_local!(static SCRATCH: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) });
        let mut counts = Messages::default();
        let report = state.map(|state| {
            SCRATCH.with_borrow_mut(|scratch| {
                self.round.act(protocol, slot, state, scratch, &mut counts)
            })
        });
        self.answers.send((slot, counts, report));
    }
}

/// A dispatcher's task. `next` is the first slot that no dispatcher has taken.
async fn dispatcher<P: Protocol>(
    shared: Arc<Shared<P>>,
    round: Arc<Round<P::Message>>,
    next: Arc<AtomicUsize>,
) {
    const STRETCH: usize = GROUP_SIZE * GROUPS_A_TALLY;
    let handle = Arc::new(RoundHandle {
        round,
        answers: Channel::new(),
    });
    let (scene, mut logs, mut wakers) = (&handle.round.scene, Vec::new(), Vec::new());
    let mut reports: Vec<_> = (0..GROUP_SIZE).map(|_| None).collect();
    loop {
        let start = next.fetch_add(STRETCH, Ordering::Relaxed);
        let end = shared.commands.len().min(start + STRETCH);
        if start >= end {
            return shared.notices.send(Notice::Dispatched(logs));
        }
        let mut log = ActivationLog::with_room(end - start);
        for first in (start..end).step_by(GROUP_SIZE) {
            let group =
                (first..end.min(first + GROUP_SIZE)).filter(|&slot| scene.world.present()[slot]);
            shared.wake_group(group.clone(), &handle, &mut wakers);
            let file = |(slot, counts, report): (usize, _, _)| {
                log.counts += counts;
                reports[slot - first] = report;
            };
            handle
                .answers
                .receive_all(group.clone().count(), file)
                .await;
            for slot in group {
                if let Some(report) = reports[slot - first].take() {
                    log.add(
                        slot,
                        scene.world.profiles()[slot].id,
                        scene.tick(slot, 0),
                        report,
                    );
                }
            }
        }
        logs.push((start, log));
    }
}

impl<P: Protocol> Engine<P> for Actors<P> {
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError> {
        let mut standings = Vec::with_capacity(boots.len());
        for boots in boots.chunks(BOOTS_AT_ONCE) {
            for &(slot, boot) in boots {
                self.shared.commands[slot].send(Command::Boot(Arc::clone(scene), boot));
            }
            self.gather(boots.len(), |notice| {
                if let Notice::Booted(slot, standing) = notice {
                    standings.push((slot, standing));
                }
            });
        }
        Ok(standings)
    }

    fn act_together(
        &mut self,
        round: Round<P::Message>,
    ) -> Result<Vec<ActivationLog<P>>, RunError> {
        let (round, next) = (Arc::new(round), Arc::new(AtomicUsize::new(0)));
        let dispatchers = self.runtime.metrics().num_workers();
        for _ in 0..dispatchers {
            self.spawn(dispatcher(
                Arc::clone(&self.shared),
                Arc::clone(&round),
                Arc::clone(&next),
            ));
        }
        let mut logs = Vec::new();
        self.gather(dispatchers, |notice| {
            if let Notice::Dispatched(some) = notice {
                logs.extend(some);
            }
        });
        logs.sort_by_key(|(start, _)| *start);
        Ok(logs.into_iter().map(|(_, log)| log).collect())
    }

    fn act_alone(
        &mut self,
        scene: &Arc<Scene>,
        cue: &mut Cue<P::Message>,
    ) -> Result<Option<ReportOf<P>>, RunError> {
        let mail = std::mem::take(&mut cue.mail);
        self.begin(scene, Cue { mail, ..*cue })?;
        loop {
            if let Event::Acted(_, report) = self.next_event()? {
                return Ok(report);
            }
        }
    }

    fn timers(&mut self) -> Option<&mut dyn Timers<P>> {
        Some(self)
    }
}

impl<P: Protocol> Timers<P> for Actors<P> {
    fn set_timer(&mut self, slot: usize, sleep: Duration) -> Result<(), RunError> {
        self.shared.commands[slot].send(Command::Sleep(sleep));
        Ok(())
    }

    fn begin(&mut self, scene: &Arc<Scene>, cue: Cue<P::Message>) -> Result<(), RunError> {
        let robot = &self.shared.commands[cue.slot];
        robot.send(Command::ActAlone(Box::new((Arc::clone(scene), cue))));
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<P>, RunError> {
        if let Some(event) = self.backlog.pop_front() {
            return Ok(event);
        }
        loop {
            if let Notice::Event(event) = self.runtime.block_on(self.shared.next_notice()) {
                return Ok(event);
            }
        }
    }
}
