//! The engine in which each robot is a tokio task that owns its state and talks over channels.
//!
//! In a synchronous round, one *usher* task for each thread wakes a squad of robots, gathers their
//! reports, and takes the next squad. That keeps wake-ups on one worker's queue and in its cache.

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
use super::{Boot, Booted, Cue, Engine, Event, ReportOf, Round, Scene, Sheet, Standing, Timers};
use crate::{Messages, Mode, RunError};

/// Two squads fit a worker's run queue, which holds 256 tasks.
const SQUAD_SIZE: usize = 120;
/// The squads that an usher takes at a time, and sums up on one sheet.
const SQUADS_A_SHEET: usize = 4;
/// Robots that boot at a time. Their answers wait in a queue meanwhile.
const BOOTS_AT_ONCE: usize = 4096;

enum Order<P: Protocol> {
    Boot(Arc<Scene>, Boot),
    ActTogether(Arc<Call<P>>),
    ActAlone(Box<(Arc<Scene>, Cue<P::Message>)>),
    Sleep(Duration),
}

/// An usher's own handle on the round, so that two cores do not fight over one reference count.
struct Call<P: Protocol> {
    round: Arc<Round<P::Message>>,
    answers: Channel<(usize, Messages, Option<ReportOf<P>>)>,
}

enum Notice<P: Protocol> {
    Booted(usize, Standing<P::Output>),
    Ushered(Vec<(usize, Sheet<P>)>),
    Event(Event<P>),
    Panicked(Box<dyn Any + Send>),
}

/// What all tasks share.
struct Switchboard<P: Protocol> {
    protocol: Arc<P>,
    /// By slot.
    orders: Vec<Channel<Order<P>>>,
    notices: Channel<Notice<P>>,
}

pub(crate) struct Actors<P: Protocol> {
    runtime: Runtime,
    board: Arc<Switchboard<P>>,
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
            board: Arc::new(Switchboard {
                protocol: Arc::clone(protocol),
                orders: (0..slots).map(|_| Channel::new()).collect(),
                notices: Channel::new(),
            }),
            backlog: VecDeque::new(),
        };
        (0..slots).for_each(|slot| actors.spawn(live(Arc::clone(&actors.board), slot)));
        Ok(actors)
    }

    /// A protocol's panic must reach the caller, who would otherwise wait for the robot for ever.
    fn spawn(&self, task: impl Future<Output = ()> + Send + 'static) {
        let board = Arc::clone(&self.board);
        self.runtime
            .spawn(AssertUnwindSafe(task).catch_unwind().map(move |end| {
                if let Err(payload) = end {
                    board.notices.send(Notice::Panicked(payload));
                }
            }));
    }

    /// Waits for `count` notices other than events.
    fn gather(&mut self, count: usize, mut take: impl FnMut(Notice<P>)) {
        self.runtime.block_on(async {
            let mut taken = 0;
            while taken < count {
                match self.board.next_notice().await {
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

impl<P: Protocol> Switchboard<P> {
    /// Fetches all the tasks before waking any. One by one, a fifth of a round went on cache misses.
    fn wake_squad(
        &self,
        squad: impl Iterator<Item = usize>,
        call: &Arc<Call<P>>,
        wakers: &mut Vec<Waker>,
    ) {
        for slot in squad {
            if let Some(waker) = self.orders[slot].leave(Order::ActTogether(Arc::clone(call))) {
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
async fn live<P: Protocol>(board: Arc<Switchboard<P>>, slot: usize) {
    let mut state = None;
    loop {
        let sleep = match board.orders[slot].receive().await {
            Order::Boot(scene, boot) => {
                let (booted, standing) =
                    scene.robot(&*board.protocol, slot).boot(boot, scene.round);
                state = Some(booted);
                board.notices.send(Notice::Booted(slot, standing));
                continue;
            }
            Order::ActTogether(call) => {
                call.answer(&board.protocol, slot, state.as_mut());
                continue;
            }
            Order::ActAlone(order) => {
                let report =
                    (state.as_mut()).map(|state| order.1.act(&*board.protocol, &order.0, state));
                board
                    .notices
                    .send(Notice::Event(Event::Acted(slot, report)));
                continue;
            }
            Order::Sleep(time) => time,
        };
        // Boxed, so that robots without timers do not pay for one.
        Box::pin(tokio::time::sleep(sleep)).await;
        board.notices.send(Notice::Event(Event::Woke(slot)));
    }
}

impl<P: Protocol> Call<P> {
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

/// An usher's task. `next` is the first slot that no usher has taken.
async fn usher<P: Protocol>(
    board: Arc<Switchboard<P>>,
    round: Arc<Round<P::Message>>,
    next: Arc<AtomicUsize>,
) {
    const STRETCH: usize = SQUAD_SIZE * SQUADS_A_SHEET;
    let call = Arc::new(Call {
        round,
        answers: Channel::new(),
    });
    let (scene, mut sheets, mut wakers) = (&call.round.scene, Vec::new(), Vec::new());
    let mut reports: Vec<_> = (0..SQUAD_SIZE).map(|_| None).collect();
    loop {
        let start = next.fetch_add(STRETCH, Ordering::Relaxed);
        let end = board.orders.len().min(start + STRETCH);
        if start >= end {
            return board.notices.send(Notice::Ushered(sheets));
        }
        let mut sheet = Sheet::with_room(end - start);
        for first in (start..end).step_by(SQUAD_SIZE) {
            let squad =
                (first..end.min(first + SQUAD_SIZE)).filter(|&slot| scene.world.present()[slot]);
            board.wake_squad(squad.clone(), &call, &mut wakers);
            let file = |(slot, counts, report): (usize, _, _)| {
                sheet.counts += counts;
                reports[slot - first] = report;
            };
            call.answers.receive_all(squad.clone().count(), file).await;
            for slot in squad {
                if let Some(report) = reports[slot - first].take() {
                    sheet.add(
                        slot,
                        scene.world.profiles()[slot].id,
                        scene.tick(slot, 0),
                        report,
                    );
                }
            }
        }
        sheets.push((start, sheet));
    }
}

impl<P: Protocol> Engine<P> for Actors<P> {
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError> {
        let mut standings = Vec::with_capacity(boots.len());
        for boots in boots.chunks(BOOTS_AT_ONCE) {
            for &(slot, boot) in boots {
                self.board.orders[slot].send(Order::Boot(Arc::clone(scene), boot));
            }
            self.gather(boots.len(), |notice| {
                if let Notice::Booted(slot, standing) = notice {
                    standings.push((slot, standing));
                }
            });
        }
        Ok(standings)
    }

    fn act_together(&mut self, round: Round<P::Message>) -> Result<Vec<Sheet<P>>, RunError> {
        let (round, next) = (Arc::new(round), Arc::new(AtomicUsize::new(0)));
        let ushers = self.runtime.metrics().num_workers();
        for _ in 0..ushers {
            self.spawn(usher(
                Arc::clone(&self.board),
                Arc::clone(&round),
                Arc::clone(&next),
            ));
        }
        let mut sheets = Vec::new();
        self.gather(ushers, |notice| {
            if let Notice::Ushered(some) = notice {
                sheets.extend(some);
            }
        });
        sheets.sort_by_key(|(start, _)| *start);
        Ok(sheets.into_iter().map(|(_, sheet)| sheet).collect())
    }

    fn act_alone(
        &mut self,
        scene: &Arc<Scene>,
        cue: &mut Cue<P::Message>,
    ) -> Result<Option<ReportOf<P>>, RunError> {
        let letters = std::mem::take(&mut cue.letters);
        self.begin(scene, Cue { letters, ..*cue })?;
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
        self.board.orders[slot].send(Order::Sleep(sleep));
        Ok(())
    }

    fn begin(&mut self, scene: &Arc<Scene>, cue: Cue<P::Message>) -> Result<(), RunError> {
        let robot = &self.board.orders[cue.slot];
        robot.send(Order::ActAlone(Box::new((Arc::clone(scene), cue))));
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<P>, RunError> {
        if let Some(event) = self.backlog.pop_front() {
            return Ok(event);
        }
        loop {
            if let Notice::Event(event) = self.runtime.block_on(self.board.next_notice()) {
                return Ok(event);
            }
        }
    }
}
