//! When each frame of a round is on the air.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rand::Rng;
use rayon::prelude::*;
use swarmlet_agents::{Key, Stream};

use super::channel::{Access, Channel, Time, nanoseconds};
use super::links::Links;
use super::network::frames_in;
use crate::World;

// The constants of IEEE 802.15.4 at 2.4 GHz.
const BACKOFF_UNIT: Time = 320_000;
const CHECK: Time = 128_000;
const TURNAROUND: Time = 192_000;
const FIRST_EXPONENT: u32 = 3;
const LAST_EXPONENT: u32 = 5;
const MOST_BUSY_CHECKS: u32 = 5;
/// The longest that a frame waits on an idle channel.
const IDLE_ACCESS: Time = ((1 << FIRST_EXPONENT) - 1) * BACKOFF_UNIT + CHECK + TURNAROUND;

/// Under CSMA, this part of a round's spare time is kept for the last robots to back off in.
const RESERVE_DIVISOR: Time = 40;

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub start: Time,
    pub end: Time,
    /// The number of its message within the round.
    pub message: u32,
}

/// One robot's radio in one round. It sends its frames one after another.
struct Station {
    slot: u32,
    /// Its part of the frames. Those from `waiting` on are yet to be sent.
    frames: Range<usize>,
    waiting: usize,
    busy_checks: u32,
    random: Stream,
}

/// The checks of the channel that are yet to come: when each ends, and the station's number.
struct Checks {
    /// Each station's first, the earliest last. Sorting them is much quicker than a heap.
    first: Vec<(Time, usize)>,
    further: BinaryHeap<Reverse<(Time, usize)>>,
}

impl Checks {
    fn new(mut first: Vec<(Time, usize)>) -> Self {
        first.par_sort_unstable_by_key(|&check| Reverse(check));
        let further = BinaryHeap::new();
        Self { first, further }
    }

    fn next(&mut self) -> Option<(Time, usize)> {
        let further = self.further.peek().map(|check| check.0);
        let first = self
            .first
            .pop_if(|first| further.is_none_or(|other| *first < other));
        first.or_else(|| Some(self.further.pop()?.0))
    }
}

/// The frames of one round.
pub(super) struct Timetable {
    /// Until a frame is sent, it starts at 0 and ends after its length.
    frames: Vec<Frame>,
    /// By slot, those that were sent.
    sent: Vec<Range<u32>>,
    /// By message, whether a frame of it never got on the air.
    pub unsent: Vec<bool>,
    round: Time,
}

impl Timetable {
    /// `senders` ascend, and may repeat. `key` is the round's.
    pub fn new(
        (channel, payload): (&Channel, Option<u32>),
        (senders, sizes): (&[u32], &[u32]),
        world: &World,
        earshot: &Links,
        key: Key,
    ) -> Self {
        let mut table = Self {
            frames: Vec::with_capacity(senders.len()),
            sent: vec![0..0; world.len()],
            unsent: vec![false; senders.len()],
            round: nanoseconds(channel.round),
        };
        let (mut stations, mut message) = (Vec::new(), 0);
        for own in senders.chunk_by(|a, b| a == b) {
            let first = table.frames.len();
            for _ in own {
                table.split(channel, payload, message, sizes[message]);
                message += 1;
            }
            let id = world.profiles()[own[0] as usize].id;
            table.sent[own[0] as usize] = first as u32..first as u32;
            stations.push(Station {
                slot: own[0],
                frames: first..table.frames.len(),
                waiting: first,
                busy_checks: 0,
                random: key.with(id.number().into()).stream(),
            });
        }
        match channel.access {
            Access::Csma => table.listen_first(stations, earshot),
            Access::Ideal | Access::Aloha => {
                stations.into_iter().for_each(|s| table.send_at_once(s))
            }
        }
        table
    }

    /// The frames that a slot sent, in order.
    #[inline]
    pub fn sent_by(&self, slot: usize) -> &[Frame] {
        let Range { start, end } = self.sent[slot];
        &self.frames[start as usize..end as usize]
    }

    pub fn frames_sent(&self) -> u64 {
        self.sent.iter().map(|frames| frames.len() as u64).sum()
    }

    fn split(&mut self, channel: &Channel, payload: Option<u32>, message: usize, mut bytes: u32) {
        for _ in 0..frames_in(bytes, payload) {
            let part = payload.map_or(bytes, |payload| payload.min(bytes));
            bytes -= part;
            let end = nanoseconds(channel.airtime(part)).max(1);
            self.frames.push(Frame {
                start: 0,
                end,
                message: message as u32,
            });
        }
    }

    /// A time from which all of a station's frames fit the round, if each waits `access` first.
    fn draw_start(&self, station: &mut Station, access: Time) -> Time {
        let lengths = self.frames[station.frames.clone()].iter();
        let needed = lengths.fold(0, |sum: Time, frame| {
            sum.saturating_add(frame.end).saturating_add(access)
        });
        let spare = self.round.saturating_sub(needed);
        let reserve = if access > 0 {
            spare / RESERVE_DIVISOR
        } else {
            0
        };
        station.random.random_range(0..=spare - reserve)
    }

    /// Puts a station's next frame on the air, and says when it ends. `None` if the round is too
    /// short for it, which ends the station's sending.
    fn send(&mut self, station: &mut Station, start: Time) -> Option<Time> {
        let frame = self.frames[station.waiting];
        let end = start.saturating_add(frame.end);
        if end > self.round {
            for frame in &self.frames[station.waiting..station.frames.end] {
                self.unsent[frame.message as usize] = true;
            }
            return None;
        }
        let sent = &mut self.sent[station.slot as usize];
        self.frames[sent.end as usize] = Frame {
            start,
            end,
            ..frame
        };
        sent.end += 1;
        station.waiting += 1;
        Some(end)
    }

    fn send_at_once(&mut self, mut station: Station) {
        let mut next = Some(self.draw_start(&mut station, 0));
        while let Some(start) = next.filter(|_| station.waiting < station.frames.end) {
            next = self.send(&mut station, start);
        }
    }

    /// Plays every check of the channel in the order in which they end. By then, every frame that
    /// could make it busy has been decided on.
    fn listen_first(&mut self, mut stations: Vec<Station>, earshot: &Links) {
        let first_check = |(number, station): (usize, &mut Station)| {
            let start = self.draw_start(station, IDLE_ACCESS);
            (station.check_after(start), number)
        };
        let numbered = stations.par_iter_mut().enumerate();
        let mut checks = Checks::new(numbered.map(first_check).collect());
        // A station's frame before its last had ended when the check for the last one began.
        let mut last_frames: Vec<Range<Time>> = vec![0..0; self.sent.len()];
        while let Some((now, number)) = checks.next() {
            let station = &mut stations[number];
            let is_on_air = |&other: &u32| {
                let frame = &last_frames[other as usize];
                (frame.end > now - CHECK) & (frame.start < now)
            };
            let free_at = if earshot
                .heard_by(station.slot as usize)
                .iter()
                .any(is_on_air)
            {
                self.back_off(station);
                Some(now)
            } else {
                station.busy_checks = 0;
                let end = self.send(station, now + TURNAROUND);
                end.inspect(|&end| last_frames[station.slot as usize] = now + TURNAROUND..end)
            };
            if let Some(time) = free_at.filter(|_| station.waiting < station.frames.end) {
                checks
                    .further
                    .push(Reverse((station.check_after(time), number)));
            }
        }
    }

    /// After too many busy checks the frame is dropped, and with it the rest of its message.
    fn back_off(&mut self, station: &mut Station) {
        station.busy_checks += 1;
        if station.busy_checks == MOST_BUSY_CHECKS {
            let left = &self.frames[station.waiting..station.frames.end];
            let message = left[0].message;
            station.waiting += left.partition_point(|frame| frame.message == message);
            station.busy_checks = 0;
            self.unsent[message as usize] = true;
        }
    }
}

impl Station {
    /// When its next check of the channel ends.
    fn check_after(&mut self, time: Time) -> Time {
        let exponent = (FIRST_EXPONENT + self.busy_checks).min(LAST_EXPONENT);
        time + self.random.random_range(0..1 << exponent) * BACKOFF_UNIT + CHECK
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Id, Kind, Profile};

    #[test]
    fn on_an_idle_channel_a_full_frame_waits_1_44_ms_and_lasts_4_256() {
        let world = World::euclidean(1, &[Profile::new(Id::new(0), Kind::Robot)], &[[0.0; 3]]);
        // A round with no time to spare, so that the radio starts at once.
        let channel = Channel::new(Access::Csma, 250e3, 17, 4.256e-3 + 2.56e-3);
        let (earshot, mut waited) = (Links::new(&world, &[1.0]), 0);
        for round in 0..20_000 {
            let key = Key::new(round, "test");
            let table =
                Timetable::new((&channel, Some(116)), (&[0], &[116]), &world, &earshot, key);
            let frame = table.sent_by(0)[0];
            assert_eq!(frame.end - frame.start, 4_256_000);
            waited += frame.start;
        }
        assert!((waited / 20_000).abs_diff(1_440_000) < 15_000, "{waited}");
    }

    #[test]
    fn two_senders_that_begin_together_collide_one_time_in_eight() {
        let profiles = [0, 1].map(|id| Profile::new(Id::new(id), Kind::Robot));
        let world = World::euclidean(1, &profiles, &[[0.0; 3]; 2]);
        let channel = Channel::new(Access::Csma, 250e3, 17, 4.256e-3 + 2.56e-3);
        let earshot = Links::new(&world, &[1.0; 2]);
        let collides = |&round: &u64| {
            let key = Key::new(round, "test");
            let table = Timetable::new(
                (&channel, None),
                (&[0, 1], &[116; 2]),
                &world,
                &earshot,
                key,
            );
            matches!((table.sent_by(0), table.sent_by(1)), ([a], [b]) if a.start < b.end && b.start < a.end)
        };
        let share = (0..20_000).filter(collides).count() as f64 / 20_000.0;
        assert!((share - 0.125).abs() < 0.007, "{share}");
    }
}
