//! A robot's table of those it hears, and its own side of the conversation.

use rand::Rng;

use super::{Distance, Frame, Radio, Roll, silent};
use crate::{Activation, Id, Stream, Turn, tie_break};

/// A measured link is relied on once this many frames in a row came without a long gap.
const STEADY_STREAK: u32 = 8;
/// The streak of a link that is relied on.
const STEADY: u8 = u8::MAX;
/// A weak link is silent for long, so whoever is behind one is remembered for this many leases.
const WEAK_LEASES: u32 = 8;

/// A robot that was heard lately.
#[derive(Clone, Debug)]
pub(crate) struct Neighbour<S> {
    pub id: Id,
    /// The newest thing that it said.
    pub status: S,
    pub distance: Distance,
    /// Rounds since it was last heard.
    silence: u32,
    serial: u8,
    streak: u8,
    hears_me: bool,
}

impl<S> Neighbour<S> {
    /// Whether each of us hears the other steadily. Only a measured link can fail that.
    #[inline]
    pub fn is_two_way(&self) -> bool {
        self.streak == STEADY && self.hears_me
    }

    /// Rounds since it was last heard: 0 if that was in this one.
    #[inline]
    pub fn silence(&self) -> u32 {
        self.silence
    }
}

impl<S: Clone + PartialEq> Neighbour<S> {
    /// Takes in a frame, and says whether it brought news.
    #[inline]
    fn hear(&mut self, radio: &Radio, me: Id, frame: &Frame<S>, distance: f64) -> bool {
        // No frame is delayed for longer than `retry`: after that, a low serial means a restart.
        let is_overtaken = (frame.serial.wrapping_sub(self.serial) as i8) < 0;
        if is_overtaken && self.silence < radio.timing.retry {
            return false;
        }
        let was_two_way = self.is_two_way();
        if radio.hardware.measured_links {
            self.extend_streak(radio.timing.lease);
            self.hears_me = frame.roll.includes(me).unwrap_or(self.hears_me);
        } else {
            (self.streak, self.hears_me) = (STEADY, true);
        }
        (self.silence, self.serial) = (0, frame.serial);
        let has_changed = self.status != frame.status;
        if has_changed {
            self.status = frame.status.clone();
        }
        let has_moved = self.distance.update(distance, radio.hardware.noise);
        has_changed || has_moved || was_two_way != self.is_two_way()
    }

    /// A link much worse than the lease was chosen for would come and go for ever.
    fn extend_streak(&mut self, lease: u32) {
        if u32::from(self.streak) + 1 >= STEADY_STREAK.min(lease / 2) {
            self.streak = STEADY;
        } else if self.silence <= 1 + lease / 8 {
            self.streak += 1;
        } else {
            self.streak = 0;
        }
    }
}

/// All that a robot knows of others, and what it last told them. `S` is a robot's status.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours<S> {
    /// By ascending id, so that no decision depends on the order of the inbox.
    table: Vec<Neighbour<S>>,
    said: Option<S>,
    serial: u8,
    /// Where the next roll begins.
    roll_from: Id,
}

impl<S: Clone + PartialEq> Neighbours<S> {
    /// Roughly the memory for each neighbour, with the table's spare room.
    pub const BYTES_EACH: usize = size_of::<Neighbour<S>>() * 9 / 8;

    pub fn new() -> Self {
        Self {
            table: Vec::new(),
            said: None,
            serial: 0,
            roll_from: Id::new(0),
        }
    }

    /// By ascending id.
    #[inline]
    pub fn iter(&self) -> std::slice::Iter<'_, Neighbour<S>> {
        self.table.iter()
    }

    #[inline]
    pub fn get(&self, id: Id) -> Option<&Neighbour<S>> {
        self.place_of(id).ok().map(|place| &self.table[place])
    }

    #[inline]
    fn place_of(&self, id: Id) -> Result<usize, usize> {
        self.table.binary_search_by_key(&id, |known| known.id)
    }

    /// Reads the inbox and forgets the silent. Says whether the table changed in any way but age.
    pub fn hear(&mut self, radio: &Radio, now: &Activation<'_, Frame<S>>) -> bool {
        let (me, mut news) = (now.senses.me().id, false);
        for known in &mut self.table {
            known.silence = known.silence.saturating_add(now.elapsed);
        }
        for (letter, distance) in now.inbox.with_distances() {
            // The radio marks a link that is of no use with an infinite distance.
            if distance.is_finite() {
                let place = self.place_of(letter.from).unwrap_or_else(|place| {
                    self.meet(place, radio, letter.from, &letter.message, distance);
                    news = true;
                    place
                });
                news |= self.table[place].hear(radio, me, &letter.message, distance);
            }
        }
        self.forget_the_silent(radio) || news
    }

    fn meet(&mut self, place: usize, radio: &Radio, id: Id, frame: &Frame<S>, distance: f64) {
        if self.table.len() == self.table.capacity() {
            // Doubling would waste a third of a large swarm's memory.
            self.table.reserve_exact(4 + self.table.len() / 8);
        }
        let stranger = Neighbour {
            id,
            status: frame.status.clone(),
            distance: Distance::measured(distance, radio.hardware.noise),
            silence: u32::MAX,
            serial: frame.serial,
            streak: 0,
            hears_me: false,
        };
        self.table.insert(place, stranger);
    }

    fn forget_the_silent(&mut self, radio: &Radio) -> bool {
        let (lease, count) = (radio.timing.lease, self.table.len());
        self.table.retain(|known| {
            let is_weak = radio.hardware.measured_links && known.streak != STEADY;
            known.silence <= lease.saturating_mul(if is_weak { WEAK_LEASES } else { 1 })
        });
        self.table.len() < count
    }

    /// Broadcasts a status, at most once a round. The turn is busy if the status is new, or if the
    /// robot `is_busy` with something that needs no news to go on, such as a timer.
    pub fn say(
        &mut self,
        radio: &Radio,
        now: &Activation<'_, Frame<S>>,
        status: S,
        is_busy: bool,
    ) -> Turn<Frame<S>> {
        let is_new = self.said.as_ref() != Some(&status);
        let busy = is_busy || is_new;
        if now.elapsed == 0 {
            return silent(busy);
        }
        if is_new {
            self.serial = self.serial.wrapping_add(1);
            self.said = Some(status.clone());
        }
        let frame = Frame {
            serial: self.serial,
            roll: self.next_roll(radio, now.senses.me().id),
            status,
        };
        if busy {
            Turn::announce(frame)
        } else {
            Turn::repeat(frame)
        }
    }

    fn next_roll(&mut self, radio: &Radio, me: Id) -> Roll {
        if !radio.hardware.measured_links {
            return Roll::default();
        }
        let (Ok(place) | Err(place)) = self.place_of(self.roll_from);
        let (before, after) = self.table.split_at(place);
        let steady = after.iter().chain(before).filter(|n| n.streak == STEADY);
        let mut heard = steady.map(|known| known.id);
        let first = heard.next().unwrap_or(me);
        let (roll, last) = Roll::call(first, heard.chain([first]));
        self.roll_from = last;
        roll
    }

    /// Whether the same letters again would change nothing here, and the next frame would be the
    /// same as the last. A protocol that `SLEEPS` is dormant only if this is.
    pub fn is_dormant(&self, radio: &Radio) -> bool {
        radio.is_exact() && self.table.iter().all(|known| known.silence == 0)
    }

    /// Any table at all, with ids near `me` and distances around `scale`.
    pub fn arbitrary(
        me: Id,
        scale: f64,
        random: &mut Stream,
        mut status: impl FnMut(&mut Stream) -> S,
    ) -> Self {
        let mut table: Vec<_> = (0..random.random_range(0..40))
            .map(|_| Neighbour {
                id: arbitrary_id(me, random),
                status: status(random),
                distance: Distance::arbitrary(scale, random),
                silence: random.random::<u32>() >> random.random_range(24..32),
                serial: random.random(),
                streak: random.random::<u8>() | if random.random() { STEADY } else { 0 },
                hears_me: random.random(),
            })
            .collect();
        table.sort_by_key(|known| known.id);
        table.dedup_by_key(|known| known.id);
        Self {
            table,
            said: random.random::<bool>().then(|| status(random)),
            serial: random.random(),
            roll_from: arbitrary_id(me, random),
        }
    }
}

/// A number that changes when one of these neighbours comes, goes or moves. Those behind weak
/// links come and go all the time, and do not count.
pub(crate) fn fingerprint<'a, S: 'a>(neighbours: impl Iterator<Item = &'a Neighbour<S>>) -> u64 {
    let steady = neighbours.filter(|known| known.is_two_way());
    let marks = steady.map(|known| known.distance.most().to_bits() ^ tie_break(known.id));
    marks.fold(0, u64::wrapping_add)
}

/// An id that may well be that of `me`, of a neighbour, or of nobody.
pub(crate) fn arbitrary_id(me: Id, random: &mut Stream) -> Id {
    let lowest = me.number().saturating_sub(50);
    Id::new(lowest.saturating_add(random.random_range(0..100)))
}
