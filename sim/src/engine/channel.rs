//! A channel with one receiver, small enough to give one to each of a million robots.
//!
//! The channels of tokio and futures allocate as messages pass. On those of futures, a round of the
//! beacon workload takes several times as long.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::hint::black_box;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};

/// It fills one cache line.
#[repr(align(64))]
pub(super) struct Channel<T>(Mutex<Queue<T>>);

struct Queue<T> {
    /// The oldest message, which is nearly always the only one.
    first: Option<T>,
    #[expect(
        clippy::box_collection,
        reason = "it is rarely needed, and must fit the line"
    )]
    rest: Option<Box<VecDeque<T>>>,
    receiver: Waker,
}

/// A protocol's panic is passed on by other means, so it does not spoil a lock.
#[inline]
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Channel<T> {
    pub fn new() -> Self {
        Self(Mutex::new(Queue {
            first: None,
            rest: None,
            receiver: Waker::noop().clone(),
        }))
    }

    /// Brings it into the cache. Taking the lock would do so too, but wait for each load in turn.
    #[inline]
    pub fn warm(&self) {
        black_box(self.0.is_poisoned());
    }

    #[inline]
    pub fn send(&self, message: T) {
        let mut queue = lock(&self.0);
        if queue.first.is_some() {
            return queue.rest.get_or_insert_default().push_back(message);
        }
        queue.first = Some(message);
        queue.receiver.wake_by_ref();
    }

    /// The oldest message.
    #[inline]
    pub fn receive(&self) -> impl Future<Output = T> {
        poll_fn(|context| {
            let mut queue = lock(&self.0);
            let next = queue.rest.as_mut().and_then(|rest| rest.pop_front());
            if let Some(message) = std::mem::replace(&mut queue.first, next) {
                return Poll::Ready(message);
            }
            queue.receiver.clone_from(context.waker());
            Poll::Pending
        })
    }
}
