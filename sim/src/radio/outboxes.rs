//! Each robot's latest letters, for its neighbours to find.

use std::hint::black_box;

use super::archive::Register;
use super::finder::{Ranges, find_links};
use super::links::Links;
use super::propagation::Listener;
use crate::World;

/// It holds while the world and the ranges stay as they are.
pub(super) struct Outboxes {
    world: World,
    ranges: Ranges,
    links: Links,
    /// By slot, the serial numbers of its last letter and the one before, or 0.
    latest: Vec<[u64; 2]>,
}

impl Outboxes {
    pub fn new(world: &World, ranges: &Ranges) -> Self {
        let links = find_links(world, ranges);
        Self {
            links,
            world: world.clone(),
            ranges: ranges.clone(),
            latest: vec![[0; 2]; world.len()],
        }
    }

    /// Returns the serial number of the sender's letter before this one, or 0.
    #[inline]
    pub fn add(&mut self, sender: usize, serial: u64) -> u64 {
        let [last, _] = self.latest[sender];
        self.latest[sender] = [serial, last];
        last
    }

    #[inline]
    pub fn listener(&self, slot: usize) -> Listener {
        Listener::new(&self.world, slot, self.ranges.by_slot[slot])
    }

    /// Loads these slots' links and their neighbours' outboxes. Robots take turns in an order that
    /// defeats the cache, and loads in one short loop wait for memory together.
    #[inline]
    pub fn warm(&self, slots: &[u32]) {
        let rows = || slots.iter().map(|&slot| self.links.heard_by(slot as usize));
        let ends = || rows().map(|row| [row.first(), row.last()].map(|end| end.map_or(0, |&s| s)));
        black_box(rows().fold(0, |sum, row| sum ^ row.len()));
        black_box(ends().fold(0, |sum, [first, last]| sum ^ first ^ last));
        let latest = |slot: u32| self.latest[slot as usize][0];
        black_box(ends().fold(0, |sum, [first, last]| sum ^ latest(first) ^ latest(last)));
    }

    /// Appends the places of the letters in a slot's range from this serial number on, ascending.
    #[inline]
    pub fn find_since(&self, since: u64, slot: usize, register: &Register, places: &mut Vec<u32>) {
        let (senders, since) = (self.links.heard_by(slot), since.max(register.first));
        let (start, mut count) = (places.len(), 0);
        places.resize(start + 2 * senders.len(), 0);
        let found = &mut places[start..];
        // Writes each letter and then keeps it or not, since a branch would be mispredicted.
        for &sender in senders {
            for serial in self.latest[sender as usize] {
                found[count] = serial.wrapping_sub(register.first) as u32;
                count += usize::from(serial >= since);
            }
        }
        places.truncate(start + count);
        if register.has_repeats {
            for &sender in senders {
                let mut serial = self.latest[sender as usize][1];
                while serial >= since {
                    serial = register.earlier(serial);
                    places.extend((serial >= since).then(|| (serial - register.first) as u32));
                }
            }
        }
        sort_distinct(&mut places[start..]);
    }
}

/// A few numbers go straight to their ranks, as a sort's branches are mispredicted on a shuffle.
#[inline]
fn sort_distinct(numbers: &mut [u32]) {
    let mut padded = [u32::MAX; 32];
    if numbers.is_sorted() {
        return;
    }
    if numbers.len() > padded.len() {
        return numbers.sort_unstable();
    }
    padded[..numbers.len()].copy_from_slice(numbers);
    for &number in &padded[..numbers.len()] {
        let rank: u32 = padded.iter().map(|&other| u32::from(other < number)).sum();
        numbers[rank as usize] = number;
    }
}
