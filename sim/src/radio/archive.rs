//! The letters of the latest rounds, each stored once until all its receivers have read it.

use std::collections::VecDeque;
use std::sync::Arc;

use swarmlet_agents::{Inbox, Letter, Ranging};

use super::propagation::{Postmark, Propagation};

#[derive(Clone)]
pub(super) struct Archive<M> {
    letters: Vec<Letter<M>>,
    pub register: Register,
}

/// All that is known of the letters but their text. They have serial numbers, in the order sent.
#[derive(Clone)]
pub(super) struct Register {
    /// The serial number of the oldest that is kept.
    pub first: u64,
    /// The letters from this one on reach all in range, once and without delay.
    pub perfect_from: u64,
    /// Whether any robot has sent two letters in one round.
    pub has_repeats: bool,
    marks: Vec<Postmark>,
    /// The radio in each round since that letter's.
    rounds: VecDeque<Arc<Propagation>>,
    first_round: u32,
}

impl Register {
    /// The serial number that the next letter gets.
    #[inline]
    pub fn next(&self) -> u64 {
        self.first + self.marks.len() as u64
    }

    #[inline]
    pub fn mark(&self, place: u32) -> &Postmark {
        &self.marks[place as usize]
    }

    /// The radio that the letter at this place went out on.
    #[inline]
    pub fn radio(&self, place: u32) -> &Propagation {
        &self.rounds[(self.mark(place).round - self.first_round) as usize]
    }

    /// Notes which letter is [`earlier`](Self::earlier) than the newest.
    #[inline]
    pub fn chain(&mut self, earlier: u64) {
        if let Some(newest) = self.marks.last_mut() {
            newest.earlier = earlier;
        }
    }

    /// The serial number of the same sender's letter before this one, if its outbox had one, or 0.
    pub fn earlier(&self, serial: u64) -> u64 {
        self.marks[(serial - self.first) as usize].earlier
    }

    #[inline]
    fn add(&mut self, mark: Postmark, radio: &Propagation) {
        if self.rounds.is_empty() {
            self.first_round = mark.round;
        }
        let rounds = (mark.round - self.first_round) as usize + 1;
        if rounds > self.rounds.len() {
            self.rounds.resize(rounds, Arc::new(radio.clone()));
        }
        self.marks.push(mark);
        self.has_repeats |= mark.repeat > 0;
        if !radio.is_perfect() {
            self.perfect_from = self.next();
        }
    }
}

impl Ranging for Register {
    fn distance(&self, receiver: usize, _: usize, pick: u32) -> f64 {
        let (mark, radio) = (self.mark(pick), self.radio(pick));
        radio.measure(mark.sender as usize, receiver, mark.repeat)
    }
}

impl<M> Default for Archive<M> {
    fn default() -> Self {
        Self {
            letters: Vec::new(),
            register: Register {
                first: 1,
                perfect_from: 0,
                has_repeats: false,
                marks: Vec::new(),
                rounds: VecDeque::new(),
                first_round: 0,
            },
        }
    }
}

impl<M> Archive<M> {
    #[inline]
    pub fn add(&mut self, letter: Letter<M>, mark: Postmark, radio: &Propagation) {
        self.letters.push(letter);
        self.register.add(mark, radio);
    }

    /// The letters at these places, as a slot reads them.
    #[inline]
    pub fn inbox<'a>(&'a self, slot: usize, places: &'a [u32]) -> Inbox<'a, M> {
        Inbox::picked(&self.letters, places).ranged(&self.register, slot)
    }

    /// Drops the letters of the rounds before this one, once they are enough to be worth the move.
    pub fn drop_before(&mut self, round: u32) {
        let register = &mut self.register;
        let old = register.marks.partition_point(|mark| mark.round < round);
        if 4 * old >= register.marks.len() {
            self.letters.drain(..old);
            register.marks.drain(..old);
            register.first += old as u64;
            let oldest = register.marks.first().map_or(u32::MAX, |mark| mark.round);
            let over = (oldest - register.first_round) as usize;
            register.rounds.drain(..over.min(register.rounds.len()));
            register.first_round = oldest;
        }
    }
}

impl<M: Clone> Archive<M> {
    /// A copy of the letters at these places, which become its own.
    pub fn excerpt(&self, places: &mut [u32]) -> Self {
        let (mut letters, mut marks) = (Vec::new(), Vec::new());
        for (place, new) in places.iter_mut().zip(0..) {
            letters.push(self.letters[*place as usize].clone());
            marks.push(self.register.marks[*place as usize]);
            *place = new;
        }
        let rounds = self.register.rounds.clone();
        let register = Register {
            marks,
            rounds,
            ..self.register
        };
        Self { letters, register }
    }
}
