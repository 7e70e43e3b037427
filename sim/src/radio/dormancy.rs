//! Lets dormant robots sleep through synchronous rounds that bring them nothing new.
//!
//! A sleeper's letter and counts are carried forward, so a run's result is the same without it.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

const AWAKE: u32 = u32::MAX;
/// With more news than this share of the swarm, hardly anyone could sleep.
const MOST_NEWS: f64 = 0.125;

/// What each slot did when it last acted. It holds only while the world stays as it is.
pub(super) struct Dormancy {
    /// The letters that it heard, or `AWAKE`.
    heard: Vec<AtomicU32>,
    said_news: Vec<AtomicBool>,
}

impl Dormancy {
    pub fn new(slots: usize) -> Self {
        Self {
            heard: (0..slots).map(|_| AtomicU32::new(AWAKE)).collect(),
            said_news: (0..slots).map(|_| AtomicBool::new(false)).collect(),
        }
    }

    /// `heard` is the size of the inbox if the robot is now dormant.
    #[inline]
    pub fn record(&self, slot: usize, heard: Option<usize>, said_news: bool) {
        self.heard[slot].store(heard.map_or(AWAKE, |heard| heard as u32), Relaxed);
        self.said_news[slot].store(said_news, Relaxed);
    }

    #[inline]
    pub fn letters_heard(&self, slot: usize) -> Option<u32> {
        Some(self.heard[slot].load(Relaxed)).filter(|&heard| heard != AWAKE)
    }

    /// The slots that have said something new or fallen silent, unless they are too many to matter.
    pub fn news(&self) -> Option<Vec<u32>> {
        let slots = self
            .said_news
            .iter()
            .zip(0..)
            .filter(|(said, _)| said.load(Relaxed));
        let slots: Vec<u32> = slots.map(|(_, slot)| slot).collect();
        (slots.len() as f64 <= MOST_NEWS * self.heard.len() as f64).then_some(slots)
    }
}
