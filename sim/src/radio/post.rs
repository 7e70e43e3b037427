//! Letters that do not all arrive in the next round: kept in an archive, and sorted into mailboxes.

use std::ops::Range;
use std::sync::Arc;

use swarmlet_agents::Letter;

use super::archive::Archive;
use super::finder::Ranges;
use super::inboxes::{Delivery, Mail};
use super::mailboxes::Mailboxes;
use super::outboxes::Outboxes;
use super::propagation::{Postmark, Propagation};
use super::{BUSY_SHARE, Broadcasts};
use crate::Messages;

pub(super) struct Post<M> {
    archive: Arc<Archive<M>>,
    pub mailboxes: Mailboxes,
    /// The letters of the last round, and those of this one so far.
    traffic: [usize; 2],
    /// From this many letters in a round on, receivers pull.
    busy_traffic: usize,
}

impl<M: Clone> Post<M> {
    pub fn new(slots: usize) -> Self {
        Self {
            archive: Arc::default(),
            mailboxes: Mailboxes::new(slots),
            traffic: [0; 2],
            busy_traffic: (BUSY_SHARE * slots as f64).ceil() as usize,
        }
    }

    pub fn open_round(&mut self, radio: &Propagation, counts: &mut Messages) {
        self.traffic = [self.traffic[1], 0];
        if self.traffic[0] < self.busy_traffic && self.mailboxes.are_pulling() {
            self.unsettle(counts);
        }
        let longest_wait = radio.network.delay[1].saturating_add(1);
        Arc::make_mut(&mut self.archive).drop_before(radio.round.saturating_sub(longest_wait));
    }

    /// Call when the world or a listening range changes.
    pub fn unsettle(&mut self, counts: &mut Messages) {
        self.mailboxes.stop_pulling(&self.archive.register, counts);
    }

    /// Empties these slots' mailboxes, and returns how many offers they held.
    pub fn clear(&mut self, slots: Range<usize>, counts: &mut Messages) -> u64 {
        self.unsettle(counts);
        slots.map(|slot| self.mailboxes.clear(slot)).sum()
    }

    #[inline]
    pub fn deliver(&mut self, slot: usize, round: u32, mail: &mut Mail<M>, counts: &mut Messages) {
        let now = (&self.archive.register, round);
        self.mailboxes.collect(slot, now, &mut mail.places, counts);
        mail.archive
            .get_or_insert_with(|| Arc::clone(&self.archive));
    }

    pub fn deliver_all(&mut self, round: u32, counts: &mut Messages) -> Delivery<M> {
        let now = (&self.archive.register, round);
        let places = self.mailboxes.collect_all(now, counts);
        Delivery::Sorted(Arc::clone(&self.archive), places)
    }

    #[inline]
    pub fn send(
        &mut self,
        letter: Letter<M>,
        mark: Postmark,
        radio: (&Propagation, &Ranges),
        counts: &mut Messages,
    ) {
        self.traffic[1] += 1;
        self.file([(letter, mark)], radio, counts);
    }

    /// Sends the letters of a whole round, by ascending sender.
    pub fn send_all(
        &mut self,
        broadcasts: Broadcasts<M>,
        radio: (&Propagation, &Ranges),
        counts: &mut Messages,
    ) {
        let count = broadcasts.letters.len();
        if count == 0 {
            return;
        }
        let mark = |message| broadcasts.postmark(message, radio.0.round);
        let mut marks: Vec<Postmark> = (0..count as u32).map(mark).collect();
        for own in marks.chunk_by_mut(|a, b| a.sender == b.sender) {
            (0..).zip(own).for_each(|(nth, mark)| mark.repeat = nth);
        }
        self.traffic = [count; 2];
        self.file(broadcasts.letters.into_iter().zip(marks), radio, counts);
    }

    #[inline]
    fn file(
        &mut self,
        letters: impl IntoIterator<Item = (Letter<M>, Postmark)>,
        (radio, ranges): (&Propagation, &Ranges),
        counts: &mut Messages,
    ) {
        let is_busy = self.traffic[0].max(self.traffic[1]) >= self.busy_traffic;
        if is_busy && !self.mailboxes.are_pulling() {
            let outboxes = Outboxes::new(&radio.world, ranges);
            self.mailboxes.start_pulling(outboxes);
        }
        let archive = Arc::make_mut(&mut self.archive);
        for (letter, mark) in letters {
            archive.add(letter, mark, radio);
            self.mailboxes
                .post(&mut archive.register, &ranges.by_slot, counts);
        }
    }
}
