//! Runs scenarios side by side, and survives a protocol that panics or hangs.

use std::any::Any;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Once, OnceLock};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::problem::Moment;
use crate::run::Watcher;
use crate::{Error, Names, Result, interrupt};

/// A run is looked at this many times before it counts as hung, so that a machine which was
/// suspended once does not make it so.
const LOOKS: u32 = 30;

thread_local! {
    /// On a worker's thread, the words of its last panic, which are then not printed.
    static LAST_PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// How far a run has come. Its clones are one gauge.
#[derive(Clone, Default)]
pub(super) struct Pulse(Arc<Gauge>);

#[derive(Default)]
struct Gauge {
    round: AtomicU32,
    beats: AtomicU64,
    is_judging: AtomicBool,
    last_round: OnceLock<u32>,
    declared: OnceLock<Vec<String>>,
}

impl Pulse {
    /// The last whole round.
    pub fn round(&self) -> u32 {
        self.0.round.load(Relaxed)
    }

    pub fn is_judging(&self) -> bool {
        self.0.is_judging.load(Relaxed)
    }

    /// What agents say that they fail under, if they have joined.
    pub fn declared(&self) -> Option<&[String]> {
        self.0.declared.get().map(Vec::as_slice)
    }

    pub fn stop_after(&self, round: u32) {
        self.0.last_round.get_or_init(|| round);
    }
}

impl Watcher for Pulse {
    fn round(&mut self, now: &Moment<'_>, _: &Names) -> ControlFlow<()> {
        self.0.round.store(now.figures.round, Relaxed);
        match self.0.last_round.get() == Some(&now.figures.round) {
            true => ControlFlow::Break(()),
            false => self.rerun_round(),
        }
    }

    fn rerun_round(&mut self) -> ControlFlow<()> {
        self.0.beats.fetch_add(1, Relaxed);
        interrupt::flow()
    }

    fn joined(&mut self, hazards: &[String]) {
        self.0.declared.get_or_init(|| hazards.to_vec());
    }

    fn judging(&mut self) {
        self.0.is_judging.store(true, Relaxed);
    }
}

pub(super) enum Ending<T> {
    Returned(T),
    /// With the message and its place in the source.
    Panicked(String),
    Hung,
}

/// One thread, on which whole runs take place.
pub(super) struct Worker(ThreadPool);

impl Worker {
    pub fn new() -> Result<Self> {
        static HOOK: Once = Once::new();
        HOOK.call_once(catch_panics_of_workers);
        let builder = ThreadPoolBuilder::new().num_threads(1);
        let pool = builder
            .start_handler(|_| LAST_PANIC.set(Some(String::new())))
            .build();
        pool.map(Self)
            .map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))
    }

    /// Gives up on a run in which no round ends for the time of `stall`. Its thread is then left
    /// behind, as none can be ended from outside.
    pub fn run<T: Send + 'static>(
        &mut self,
        pulse: &Pulse,
        stall: Option<Duration>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<Ending<T>> {
        let (sender, receiver) = channel();
        self.0.spawn(move || {
            let ending = catch_unwind(AssertUnwindSafe(work));
            sender
                .send(ending.map_or_else(after_panic, |value| Ok(Ending::Returned(value))))
                .ok();
        });
        let (mut beats, mut looks) = (0, 0);
        while looks < LOOKS {
            match receiver.recv_timeout(stall.map_or(Duration::MAX, |stall| stall / LOOKS)) {
                Ok(ending) => return ending,
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
            let earlier = std::mem::replace(&mut beats, pulse.0.beats.load(Relaxed));
            looks = if earlier == beats && !pulse.is_judging() {
                looks + 1
            } else {
                0
            };
        }
        *self = Self::new()?;
        Ok(Ending::Hung)
    }
}

fn after_panic<T>(panic: Box<dyn Any + Send>) -> Result<Ending<T>> {
    match panic.downcast::<Error>() {
        // From a judge in another program.
        Ok(error) => Err(*error),
        Err(_) => Ok(Ending::Panicked(
            LAST_PANIC.replace(Some(String::new())).unwrap_or_default(),
        )),
    }
}

fn catch_panics_of_workers() {
    let earlier = take_hook();
    set_hook(Box::new(move |panic| {
        if LAST_PANIC.with_borrow(Option::is_none) {
            return earlier(panic);
        }
        let message = panic.payload_as_str().unwrap_or("no message");
        let place = panic.location().map(|place| format!(" ({place})"));
        LAST_PANIC.set(Some(format!("{message}{}", place.unwrap_or_default())));
    }));
}

/// The results for 0, 1, … in order, up to `count` or to the first that is an error or `is_last`.
/// They do not depend on the number of workers.
pub(super) fn in_order<T: Send>(
    workers: &mut [Worker],
    count: usize,
    work: impl Fn(&mut Worker, usize) -> Result<T> + Sync,
    is_last: impl Fn(&T) -> bool + Sync,
) -> Result<Vec<T>> {
    let (next, end) = (AtomicUsize::new(0), AtomicUsize::new(count));
    let share = |worker: &mut Worker| {
        let mut results = Vec::new();
        while let number = next.fetch_add(1, Relaxed)
            && number < end.load(Relaxed)
        {
            let result = work(worker, number);
            if result.as_ref().map_or(true, &is_last) {
                end.fetch_min(number + 1, Relaxed);
            }
            results.push((number, result));
        }
        results
    };
    let mut results: Vec<_> = std::thread::scope(|scope| {
        let threads = workers
            .iter_mut()
            .map(|worker| scope.spawn(|| share(worker)));
        let ended = Vec::from_iter(threads)
            .into_iter()
            .map(|thread| thread.join());
        ended
            .flat_map(|results| results.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    results.sort_unstable_by_key(|result| result.0);
    results.truncate(end.into_inner());
    results.into_iter().map(|result| result.1).collect()
}
