//! Which letters wait for each receiver: for robots that act one at a time, and for delays.
//!
//! While few robots speak, each letter is *pushed* into its receivers' mailboxes. While many do, a
//! receiver *pulls* the new letters from the outboxes of those that it hears, which touches far
//! less memory. Either way it reads them in the order in which they were sent.

use std::hint::black_box;

use rayon::prelude::*;

use super::archive::Register;
use super::audience::Audience;
use super::outboxes::Outboxes;
use super::propagation::{Listener, Propagation};
use super::rows::{Block, ROWS_PER_BLOCK, Rows};
use crate::Messages;

pub(super) struct Mailboxes {
    boxes: Vec<Mailbox>,
    route: Route,
    scratch: Scratch,
}

enum Route {
    /// The audience is found when it is first needed.
    Push(Option<Audience>),
    Pull(Outboxes),
}

#[derive(Default)]
struct Mailbox {
    waiting: Vec<Waiting>,
    /// It has pulled all letters before this serial number.
    pulled: u64,
}

/// Eight bytes, since under delay a round's time goes to moving these through memory.
#[derive(Clone, Copy)]
struct Waiting {
    /// The low half of the letter's serial number.
    serial: u32,
    /// Twice the first round in which it can be read, plus 1 for a second copy.
    timing: u32,
}

impl Waiting {
    #[inline]
    fn new(serial: u32, due: u32, is_copy: bool) -> Self {
        let timing = due.min(u32::MAX >> 1) << 1 | u32::from(is_copy);
        Self { serial, timing }
    }

    #[inline]
    fn is_due(self, round: u32) -> bool {
        self.timing >> 1 <= round
    }

    #[inline]
    fn is_copy(self) -> bool {
        self.timing & 1 == 1
    }
}

#[derive(Default)]
struct Scratch {
    places: Vec<u32>,
    counts: Messages,
}

impl Mailboxes {
    pub fn new(slots: usize) -> Self {
        Self {
            boxes: (0..slots).map(|_| Mailbox::default()).collect(),
            route: Route::Push(None),
            scratch: Scratch::default(),
        }
    }

    pub fn are_pulling(&self) -> bool {
        matches!(self.route, Route::Pull(_))
    }

    pub fn start_pulling(&mut self, outboxes: Outboxes) {
        self.route = Route::Pull(outboxes);
    }

    /// Call before the world or a listening range changes.
    pub fn stop_pulling(&mut self, register: &Register, counts: &mut Messages) {
        let route = std::mem::replace(&mut self.route, Route::Push(None));
        if let Route::Pull(outboxes) = route {
            let pull = |(number, boxes): (usize, &mut [Mailbox])| {
                let mut scratch = Scratch::default();
                for (slot, mailbox) in (number * ROWS_PER_BLOCK..).zip(boxes) {
                    mailbox.pull(slot, &outboxes, register, &mut scratch);
                }
                scratch.counts
            };
            let blocks = self.boxes.par_chunks_mut(ROWS_PER_BLOCK).enumerate();
            *counts += blocks.map(pull).sum();
        }
    }

    /// Sends the register's newest letter.
    #[inline]
    pub fn post(&mut self, register: &mut Register, ranges: &[f64], counts: &mut Messages) {
        let place = (register.next() - register.first - 1) as u32;
        let sender = register.mark(place).sender as usize;
        match &mut self.route {
            Route::Pull(outboxes) => register.chain(outboxes.add(sender, register.next() - 1)),
            Route::Push(audience) => {
                let radio = register.radio(place);
                let world = &radio.world;
                let audience = audience.get_or_insert_with(|| Audience::new(world, ranges));
                audience.visit(world, sender, |slot| {
                    let to = Listener::new(world, slot, ranges[slot]);
                    self.boxes[slot].take_offers(&mut [place], (register, radio), to, counts);
                });
            }
        }
    }

    /// Loads what these slots are about to collect from. See [`Outboxes::warm`].
    #[inline]
    pub fn warm(&self, slots: &[u32]) {
        let pulled = slots.iter().map(|&slot| self.boxes[slot as usize].pulled);
        black_box(pulled.fold(0, u64::max));
        if let Route::Pull(outboxes) = &self.route {
            outboxes.warm(slots);
        }
    }

    /// Appends the places of the letters that are due for one slot.
    #[inline]
    pub fn collect(
        &mut self,
        slot: usize,
        (register, round): (&Register, u32),
        places: &mut Vec<u32>,
        counts: &mut Messages,
    ) {
        let scratch = &mut self.scratch;
        self.boxes[slot].collect(slot, &self.route, (register, round), scratch, places);
        *counts += std::mem::take(&mut scratch.counts);
    }

    /// The places of the letters that are due, for every slot.
    pub fn collect_all(&mut self, now: (&Register, u32), counts: &mut Messages) -> Rows {
        let collect = |(number, boxes): (usize, &mut [Mailbox])| {
            let mut scratch = Scratch::default();
            let block = Block::new(number, boxes, |slot, mailbox, places| {
                mailbox.collect(slot, &self.route, now, &mut scratch, places);
            });
            (block, scratch.counts)
        };
        let blocks = self.boxes.par_chunks_mut(ROWS_PER_BLOCK).enumerate();
        let (blocks, parts): (_, Vec<Messages>) = blocks.map(collect).unzip();
        *counts += parts.into_iter().sum();
        Rows(blocks)
    }

    /// Empties a mailbox, and returns how many offers it held. Stop pulling first.
    pub fn clear(&mut self, slot: usize) -> u64 {
        let waiting = self.boxes[slot].waiting.drain(..);
        waiting.filter(|letter| !letter.is_copy()).count() as u64
    }
}

impl Mailbox {
    /// Takes the offers of the letters at these places, which went out on one round's radio.
    #[inline]
    fn take_offers(
        &mut self,
        places: &mut [u32],
        (register, radio): (&Register, &Propagation),
        to: Listener,
        counts: &mut Messages,
    ) {
        let mark = |place| *register.mark(place);
        let waiting = |place: u32, is_copy| {
            let due = radio.due(register.mark(place), to, is_copy);
            Waiting::new(place.wrapping_add(register.first as u32), due, is_copy)
        };
        let survivors = radio.survivors(places, mark, to, counts).iter();
        if radio.network.duplication == 0.0 {
            return self
                .waiting
                .extend(survivors.map(|&place| waiting(place, false)));
        }
        for &place in survivors {
            self.waiting.push(waiting(place, false));
            if radio.doubles(register.mark(place), to) {
                self.waiting.push(waiting(place, true));
            }
        }
    }

    /// Takes the offers of all new letters.
    fn pull(&mut self, slot: usize, from: &Outboxes, register: &Register, scratch: &mut Scratch) {
        scratch.places.clear();
        from.find_since(self.pulled, slot, register, &mut scratch.places);
        self.pulled = register.next();
        let (mut places, to) = (&mut scratch.places[..], from.listener(slot));
        while let Some(&first) = places.first() {
            let radio = register.radio(first);
            let count = places.partition_point(|&place| register.mark(place).round == radio.round);
            let (of_round, later) = places.split_at_mut(count);
            self.take_offers(of_round, (register, radio), to, &mut scratch.counts);
            places = later;
        }
    }

    #[inline]
    fn collect(
        &mut self,
        slot: usize,
        route: &Route,
        (register, round): (&Register, u32),
        scratch: &mut Scratch,
        places: &mut Vec<u32>,
    ) {
        match route {
            Route::Pull(from) if self.pulled >= register.perfect_from => {
                self.take_due(register, round, places, &mut scratch.counts);
                let before = places.len();
                from.find_since(self.pulled, slot, register, places);
                self.pulled = register.next();
                scratch.counts.offered += (places.len() - before) as u64;
                scratch.counts.delivered += (places.len() - before) as u64;
                return;
            }
            Route::Pull(from) => self.pull(slot, from, register, scratch),
            Route::Push(_) => {}
        }
        self.take_due(register, round, places, &mut scratch.counts);
    }

    #[inline]
    fn take_due(
        &mut self,
        register: &Register,
        round: u32,
        places: &mut Vec<u32>,
        counts: &mut Messages,
    ) {
        let (start, waiting) = (places.len(), &mut self.waiting[..]);
        places.resize(start + waiting.len(), 0);
        let (taken, mut count, mut copies) = (&mut places[start..], 0, 0);
        // Writes each letter to both lists, since a branch on a random delay is mispredicted.
        for at in 0..waiting.len() {
            let (letter, is_due) = (waiting[at], waiting[at].is_due(round));
            taken[count] = letter.serial.wrapping_sub(register.first as u32);
            waiting[at - count] = letter;
            count += usize::from(is_due);
            copies += u64::from(is_due & letter.is_copy());
        }
        places.truncate(start + count);
        self.waiting.truncate(self.waiting.len() - count);
        counts.duplicated += copies;
        counts.delivered += count as u64 - copies;
    }
}
