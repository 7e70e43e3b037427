//! The event queue: each robot's certificates, by the time at which they fail.

use std::collections::BTreeSet;

/// What a robot's certificate says. Simultaneous failures are handled in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certificate {
    /// It is in its safe region.
    SafeRegion,
    /// Its cube pays its cost, and the cube of half the size does not.
    Radius,
    /// If closed, its facility is near. If open, no rival is.
    Role,
}

#[derive(Debug)]
pub struct Queue {
    /// Times are not negative, so their bits are in the same order.
    events: BTreeSet<(u64, Certificate, usize)>,
    times: Vec<[f64; 3]>,
}

impl Queue {
    pub fn new(slots: usize) -> Self {
        Self {
            events: BTreeSet::new(),
            times: vec![[f64::INFINITY; 3]; slots],
        }
    }

    /// Sets the time at which a certificate fails, which is infinite if it never does.
    pub fn schedule(&mut self, slot: usize, certificate: Certificate, time: f64) {
        let old = std::mem::replace(&mut self.times[slot][certificate as usize], time);
        if old == time {
            return;
        }
        if old.is_finite() {
            self.events.remove(&(old.to_bits(), certificate, slot));
        }
        if time.is_finite() {
            self.events.insert((time.to_bits(), certificate, slot));
        }
    }

    pub fn cancel(&mut self, slot: usize) {
        for certificate in [
            Certificate::SafeRegion,
            Certificate::Radius,
            Certificate::Role,
        ] {
            self.schedule(slot, certificate, f64::INFINITY);
        }
    }

    pub fn next_time(&self) -> f64 {
        let first = self.events.first();
        first.map_or(f64::INFINITY, |event| f64::from_bits(event.0))
    }

    /// Takes the next event, unless it is after `now`.
    pub fn pop(&mut self, now: f64) -> Option<(usize, Certificate)> {
        if self.next_time() > now {
            return None;
        }
        let (_, certificate, slot) = self.events.pop_first()?;
        self.times[slot][certificate as usize] = f64::INFINITY;
        Some((slot, certificate))
    }
}
