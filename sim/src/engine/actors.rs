//! The engine in which each robot is a tokio task that owns its state and talks over channels.
//!
//! In a synchronous round a *squad* task wakes a stretch of robots and gathers their reports. That
//! keeps wake-ups on one worker's queue, where a single coordinator would be the bottleneck.

use std::any::Any;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, resume_unwind};
use std::sync::Arc;
use std::time::Duration;

// These channels take a tenth of the memory of tokio's, which counts at a million robots.
use futures::channel::mpsc::{UnboundedReceiver, UnboundedSender, unbounded};
use futures::{FutureExt, StreamExt};
use swarmlet_agents::Protocol;
use tokio::runtime::{Builder, Runtime};

use super::{Boot, Booted, Cue, Engine, Event, ReportOf, Round, Scene, Sheet, Standing, Timers};
use crate::{Messages, Mode, RunError};

/// Fits a worker's run queue, which holds 256 tasks.
const SQUAD_SIZE: usize = 128;

enum Order<M> {
    Boot(Arc<Scene>, Boot),
    ActTogether(Arc<Shared<M>>),
    ActAlone(Box<(Arc<Scene>, Cue<M>)>),
    Sleep(Duration),
}

/// A squad's own handle on the round, so that two cores do not fight over one reference count.
type Shared<M> = Arc<Round<M>>;

enum Notice<P: Protocol> {
    Booted(usize, Standing<P::Output>),
    SquadDone(usize, Box<Sheet<P>>),
    Event(Event<P>),
    Panicked(Box<dyn Any + Send>),
}

struct SquadReport<P: Protocol> {
    slot: usize,
    counts: Messages,
    report: Option<ReportOf<P>>,
}

pub(crate) struct Actors<P: Protocol> {
    runtime: Runtime,
    robots: Arc<[UnboundedSender<Order<P::Message>>]>,
    squads: Vec<UnboundedSender<Arc<Round<P::Message>>>>,
    notices: UnboundedReceiver<Notice<P>>,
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
            (Builder::new_multi_thread()
                .worker_threads(threads)
                .enable_time())
            .build()
        };
        let runtime = runtime.map_err(|e| RunError::Failed(format!("cannot start tokio: {e}")))?;
        let (notify, notices) = unbounded();
        let (mut robots, mut gatherers) = (Vec::with_capacity(slots), Vec::new());
        for first in (0..slots).step_by(SQUAD_SIZE) {
            let (report, reports) = unbounded();
            gatherers.push(reports);
            for slot in first..slots.min(first + SQUAD_SIZE) {
                let (sender, orders) = unbounded();
                robots.push(sender);
                let actor = Actor {
                    protocol: Arc::clone(protocol),
                    slot,
                    state: None,
                    squad: report.clone(),
                    notify: notify.clone(),
                };
                runtime.spawn(forward_panic(actor.live(orders), notify.clone()));
            }
        }
        let robots: Arc<[_]> = robots.into();
        let start_squad = |(number, reports)| {
            let (sender, rounds) = unbounded();
            let squad = lead(number, Arc::clone(&robots), rounds, reports, notify.clone());
            runtime.spawn(forward_panic(squad, notify.clone()));
            sender
        };
        Ok(Self {
            squads: gatherers.into_iter().enumerate().map(start_squad).collect(),
            runtime,
            robots,
            notices,
            backlog: VecDeque::new(),
        })
    }

    /// Waits for `count` notices that `take` accepts.
    fn gather(&mut self, count: usize, mut take: impl FnMut(Notice<P>)) -> Result<(), RunError> {
        self.runtime.block_on(async {
            let mut taken = 0;
            while taken < count {
                match receive(&mut self.notices).await? {
                    Notice::Event(event) => self.backlog.push_back(event),
                    notice => {
                        take(notice);
                        taken += 1;
                    }
                }
            }
            Ok(())
        })
    }
}

async fn receive<P: Protocol>(
    notices: &mut UnboundedReceiver<Notice<P>>,
) -> Result<Notice<P>, RunError> {
    match notices.next().await {
        Some(Notice::Panicked(payload)) => resume_unwind(payload),
        Some(notice) => Ok(notice),
        None => Err(RunError::Failed("the robots' tasks have ended".into())),
    }
}

/// A closed channel means that the run is over, or that a panic is on its way to the runtime.
fn tell<T>(channel: &UnboundedSender<T>, message: T) {
    let _ = channel.unbounded_send(message);
}

/// A protocol's panic must reach the caller, who would otherwise wait for the robot for ever.
fn forward_panic<P: Protocol>(
    task: impl Future<Output = ()>,
    notify: UnboundedSender<Notice<P>>,
) -> impl Future<Output = ()> {
    (AssertUnwindSafe(task).catch_unwind()).map(move |end| {
        if let Err(payload) = end {
            tell(&notify, Notice::Panicked(payload));
        }
    })
}

struct Actor<P: Protocol> {
    protocol: Arc<P>,
    slot: usize,
    state: Option<P::State>,
    squad: UnboundedSender<SquadReport<P>>,
    notify: UnboundedSender<Notice<P>>,
}

impl<P: Protocol> Actor<P> {
    async fn live(mut self, mut orders: UnboundedReceiver<Order<P::Message>>) {
        while let Some(order) = orders.next().await {
            match order {
                Order::Boot(scene, boot) => {
                    let robot = scene.robot(&*self.protocol, self.slot);
                    let (state, standing) = robot.boot(boot, scene.round);
                    self.state = Some(state);
                    tell(&self.notify, Notice::Booted(self.slot, standing));
                }
                Order::ActTogether(round) => self.act_together(round),
                Order::ActAlone(order) => {
                    let act = |state| order.1.act(&*self.protocol, &order.0, state);
                    let event = Event::Acted(self.slot, self.state.as_mut().map(act));
                    tell(&self.notify, Notice::Event(event));
                }
                Order::Sleep(time) => {
                    // Boxed, so that robots without timers do not pay for one.
                    Box::pin(tokio::time::sleep(time)).await;
                    tell(&self.notify, Notice::Event(Event::Woke(self.slot)));
                }
            }
        }
    }

    fn act_together(&mut self, round: Arc<Shared<P::Message>>) {
        thread_local!(static SCRATCH: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) });
        let (slot, mut counts) = (self.slot, Messages::default());
        let report = self.state.as_mut().map(|state| {
            SCRATCH.with_borrow_mut(|scratch| {
                round.act(&*self.protocol, slot, state, scratch, &mut counts)
            })
        });
        drop(round);
        let report = SquadReport {
            slot,
            counts,
            report,
        };
        tell(&self.squad, report);
    }
}

/// A squad's task.
async fn lead<P: Protocol>(
    number: usize,
    robots: Arc<[UnboundedSender<Order<P::Message>>]>,
    mut rounds: UnboundedReceiver<Arc<Round<P::Message>>>,
    mut reports: UnboundedReceiver<SquadReport<P>>,
    notify: UnboundedSender<Notice<P>>,
) {
    let slots = number * SQUAD_SIZE..robots.len().min((number + 1) * SQUAD_SIZE);
    while let Some(round) = rounds.next().await {
        let round = Arc::new(round);
        let scene = &round.scene;
        let mut awaited = 0;
        for slot in slots.clone().filter(|&slot| scene.world.present()[slot]) {
            tell(&robots[slot], Order::ActTogether(Arc::clone(&round)));
            awaited += 1;
        }
        let mut sheet = Box::new(Sheet::with_room(awaited));
        let mut by_slot: Vec<_> = slots.clone().map(|_| None).collect();
        for _ in 0..awaited {
            let Some(done) = reports.next().await else {
                return;
            };
            sheet.counts += done.counts;
            by_slot[done.slot - slots.start] = done.report;
        }
        for (slot, report) in slots.clone().zip(by_slot) {
            if let Some(report) = report {
                let id = scene.world.profiles()[slot].id;
                sheet.add(slot, id, scene.tick(slot, 0), report);
            }
        }
        drop(round);
        tell(&notify, Notice::SquadDone(number, sheet));
    }
}

impl<P: Protocol> Engine<P> for Actors<P> {
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError> {
        for &(slot, boot) in boots {
            tell(&self.robots[slot], Order::Boot(Arc::clone(scene), boot));
        }
        let mut standings = Vec::with_capacity(boots.len());
        self.gather(boots.len(), |notice| {
            if let Notice::Booted(slot, standing) = notice {
                standings.push((slot, standing));
            }
        })?;
        Ok(standings)
    }

    fn act_together(&mut self, round: Round<P::Message>) -> Result<Vec<Sheet<P>>, RunError> {
        let round = Arc::new(round);
        (self.squads.iter()).for_each(|squad| tell(squad, Arc::clone(&round)));
        let mut sheets: Vec<_> = self.squads.iter().map(|_| Sheet::default()).collect();
        self.gather(sheets.len(), |notice| {
            if let Notice::SquadDone(number, sheet) = notice {
                sheets[number] = *sheet;
            }
        })?;
        Ok(sheets)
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
        tell(&self.robots[slot], Order::Sleep(sleep));
        Ok(())
    }

    fn begin(&mut self, scene: &Arc<Scene>, cue: Cue<P::Message>) -> Result<(), RunError> {
        let robot = &self.robots[cue.slot];
        tell(robot, Order::ActAlone(Box::new((Arc::clone(scene), cue))));
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<P>, RunError> {
        if let Some(event) = self.backlog.pop_front() {
            return Ok(event);
        }
        loop {
            if let Notice::Event(event) = self.runtime.block_on(receive(&mut self.notices))? {
                return Ok(event);
            }
        }
    }
}
