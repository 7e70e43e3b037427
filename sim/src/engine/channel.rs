//! A channel with one receiver, small and quiet enough to give one to each of a million robots.
//!
//! The channels of tokio and futures allocate as messages pass, and wake the receiver at the first
//! one. On those of futures, a round of the beacon workload takes four to five times as long.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};

pub(super) struct Channel<T>(Mutex<Queue<T>>);

struct Queue<T> {
    /// The oldest message, which is nearly always the only one.
    first: Option<T>,
    rest: VecDeque<T>,
    /// The messages that the receiver still waits for.
    missing: u32,
    waker: Option<Waker>,
}

impl<T> Channel<T> {
    pub fn new() -> Self {
        Self(Mutex::new(Queue {
            first: None,
            rest: VecDeque::new(),
            missing: 0,
            waker: None,
        }))
    }

    fn lock(&self) -> MutexGuard<'_, Queue<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn send(&self, message: T) {
        if let Some(waker) = self.leave(message) {
            waker.wake();
        }
    }

    /// Sends a message, and gives the receiver's waker if the caller must now wake it.
    #[inline]
    #[must_use]
    pub fn leave(&self, message: T) -> Option<Waker> {
        let mut queue = self.lock();
        match queue.first {
            None => queue.first = Some(message),
            Some(_) => queue.rest.push_back(message),
        }
        let waker = if queue.missing == 1 {
            queue.waker.take()
        } else {
            None
        };
        queue.missing = queue.missing.saturating_sub(1);
        waker
    }

    /// Waits until there are `count` messages, and then lets `take` have the queue.
    fn when<R>(
        &self,
        count: usize,
        mut take: impl FnMut(&mut Queue<T>) -> R,
    ) -> impl Future<Output = R> {
        poll_fn(move |context| {
            let mut queue = self.lock();
            let missing =
                count.saturating_sub(usize::from(queue.first.is_some()) + queue.rest.len());
            if missing == 0 {
                return Poll::Ready(take(&mut queue));
            }
            (queue.missing, queue.waker) = (missing as u32, Some(context.waker().clone()));
            Poll::Pending
        })
    }

    /// The oldest message.
    pub fn receive(&self) -> impl Future<Output = T> {
        self.when(1, |queue| {
            let next = queue.rest.pop_front();
            std::mem::replace(&mut queue.first, next).expect("a message has arrived")
        })
    }

    /// Sleeps until there are `count` messages, and hands over all that there are.
    pub fn receive_all(&self, count: usize, mut take: impl FnMut(T)) -> impl Future<Output = ()> {
        self.when(count, move |queue| {
            queue
                .first
                .take()
                .into_iter()
                .chain(queue.rest.drain(..))
                .for_each(&mut take)
        })
    }
}
