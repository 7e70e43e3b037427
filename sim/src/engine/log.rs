//! The reports of many activations, condensed where they ran.

use swarmlet_agents::{Id, Letter, Point, Protocol};

use super::{ReportOf, Tick};
use crate::Messages;
use crate::codec::{CodecError, encoded_size};
use crate::observer::{Activity, change_hash};
use crate::radio::Broadcasts;

/// What a stretch of the swarm did in one round.
pub struct ActivationLog<P: Protocol> {
    /// Message counts.
    pub counts: Messages,
    pub(crate) broadcasts: Broadcasts<P::Message>,
    pub(crate) changes: Vec<(u32, P::Output)>,
    pub(crate) ranges: Vec<(u32, f64)>,
    pub(crate) steps: Vec<(u32, Point)>,
    pub(crate) activations: u64,
    pub(crate) busy: u64,
    /// A sum, so that the order of execution leaves no mark.
    pub(crate) change_hashes: u64,
    pub(crate) failure: Option<CodecError>,
}

impl<P: Protocol> Default for ActivationLog<P> {
    fn default() -> Self {
        Self {
            counts: Messages::default(),
            broadcasts: Broadcasts::with_room(0),
            changes: Vec::new(),
            ranges: Vec::new(),
            steps: Vec::new(),
            activations: 0,
            busy: 0,
            change_hashes: 0,
            failure: None,
        }
    }
}

impl<P: Protocol> ActivationLog<P> {
    /// An empty log that takes this many letters without growing.
    pub(crate) fn with_room(letters: usize) -> Self {
        Self {
            broadcasts: Broadcasts::with_room(letters),
            ..Self::default()
        }
    }

    /// Adds one activation.
    #[inline]
    pub fn add(&mut self, slot: usize, id: Id, tick: Tick, report: ReportOf<P>) {
        self.activations += 1;
        self.busy += u64::from(report.busy);
        if let Some(message) = report.message {
            let size = self.or_zero(encoded_size(&message));
            let size = u32::try_from(size).unwrap_or(u32::MAX);
            self.add_letter(slot, Letter::new(id, message), size);
        }
        if let Some(output) = report.output {
            self.add_change(slot, id, tick.moment(), output);
        }
        if let Some(range) = report.listening {
            self.ranges.push((slot as u32, range));
        }
        if let Some(step) = report.step {
            self.steps.push((slot as u32, *step));
        }
    }

    /// Adds a robot that slept through the round, with the letter that it repeats and its size.
    #[inline]
    pub(super) fn add_sleeper(&mut self, slot: usize, repeat: Option<(&Letter<P::Message>, u32)>) {
        self.activations += 1;
        if let Some((letter, size)) = repeat {
            self.add_letter(slot, letter.clone(), size);
        }
    }

    #[inline]
    fn add_letter(&mut self, slot: usize, letter: Letter<P::Message>, size: u32) {
        self.counts.broadcasts += 1;
        self.counts.bytes += u64::from(size);
        self.counts.largest = self.counts.largest.max(size.into());
        self.broadcasts.letters.push(letter);
        self.broadcasts.senders.push(slot as u32);
        self.broadcasts.sizes.push(size);
    }

    #[inline]
    fn add_change(&mut self, slot: usize, id: Id, moment: u64, output: P::Output) {
        let hash = self.or_zero(change_hash(id, moment, &output));
        self.change_hashes = self.change_hashes.wrapping_add(hash);
        self.changes.push((slot as u32, output));
    }

    /// The part that the observer reads.
    pub(crate) fn into_activity(self) -> Activity<P::Output> {
        Activity {
            activations: self.activations,
            busy: self.busy,
            broadcasts: self.counts.broadcasts,
            bytes: self.counts.bytes,
            changes: self.changes,
            change_hashes: self.change_hashes,
            failure: self.failure,
        }
    }

    #[inline]
    fn or_zero(&mut self, result: Result<u64, CodecError>) -> u64 {
        result.unwrap_or_else(|error| {
            self.failure = Some(error);
            0
        })
    }
}
