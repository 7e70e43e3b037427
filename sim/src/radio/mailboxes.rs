//! Letters that wait for each receiver: for robots that act one at a time, and for delays.

use std::ops::Range;
use std::sync::Arc;

use swarmlet_agents::{Inbox, Letter, range_limit};

use super::links::visit_heard;
use super::network::frames_in;
use super::propagation::{Offer, Propagation};
use crate::world::Reaches;
use crate::{Messages, World};

pub(super) struct Mailboxes<M> {
    boxes: Vec<Vec<PendingLetter<M>>>,
    audience: Option<Audience>,
}

struct PendingLetter<M> {
    due: u32,
    second_copy: bool,
    distance: f64,
    letter: Arc<Letter<M>>,
}

/// Finds the slots that have a sender within their own listening range.
enum Audience {
    Euclidean(Reaches),
    Listed(Vec<Vec<u32>>),
}

impl Audience {
    fn new(world: &World, ranges: &[f64]) -> Self {
        let is_euclidean = world.links().is_none() && !world.is_globe();
        if let Some(index) = world.index().filter(|_| is_euclidean) {
            return Self::Euclidean(index.reaches(|slot| range_limit(ranges[slot as usize])));
        }
        let mut listeners = vec![Vec::new(); world.len()];
        for slot in world.present_slots() {
            visit_heard(world, slot, ranges[slot], |sender| {
                listeners[sender].push(slot as u32);
            });
        }
        Self::Listed(listeners)
    }

    fn visit(&self, world: &World, sender: usize, mut visit: impl FnMut(usize)) {
        match self {
            Self::Euclidean(reaches) => {
                if let Some((index, points)) = world.index().zip(world.points()) {
                    index.visit_reaching(&points[sender], reaches, |slot, _| {
                        if slot as usize != sender && world.present()[slot as usize] {
                            visit(slot as usize);
                        }
                    });
                }
            }
            Self::Listed(listeners) => listeners[sender].iter().for_each(|&s| visit(s as usize)),
        }
    }
}

/// A letter as it leaves its sender.
pub(super) struct Outgoing<M> {
    pub sender: usize,
    pub repeat: u32,
    /// The first round in which it can be read, before any delay.
    pub due: u32,
    /// Its number within the round.
    pub message: u32,
    pub size: u32,
    pub letter: Letter<M>,
}

/// Letters that were taken from mailboxes, each with its measured distance.
pub struct Mail<M> {
    pub(super) letters: Vec<Arc<Letter<M>>>,
    pub(super) distances: Vec<f64>,
}

impl<M> Default for Mail<M> {
    fn default() -> Self {
        Self {
            letters: Vec::new(),
            distances: Vec::new(),
        }
    }
}

impl<M> Mail<M> {
    /// All of it.
    pub fn inbox(&self) -> Inbox<'_, M> {
        self.part(0..self.letters.len())
    }

    #[inline]
    pub(super) fn part(&self, places: Range<usize>) -> Inbox<'_, M> {
        Inbox::loose(&self.letters[places.clone()]).ranged(&self.distances, places.start)
    }

    pub(super) fn clear(&mut self) {
        self.letters.clear();
        self.distances.clear();
    }
}

impl<M> Mailboxes<M> {
    pub fn new(slots: usize) -> Self {
        Self {
            boxes: (0..slots).map(|_| Vec::new()).collect(),
            audience: None,
        }
    }

    /// Call when the world or a listening range has changed.
    pub fn forget_audience(&mut self) {
        self.audience = None;
    }

    pub fn post(
        &mut self,
        out: Outgoing<M>,
        ranges: &[f64],
        propagation: &Propagation,
        counts: &mut Messages,
    ) {
        let letter = Arc::new(out.letter);
        let frames = frames_in(out.size, propagation.network.payload);
        let audience = self
            .audience
            .get_or_insert_with(|| Audience::new(&propagation.world, ranges));
        audience.visit(&propagation.world, out.sender, |receiver| {
            let offer = Offer {
                sender: out.sender,
                receiver,
                range: ranges[receiver],
                repeat: out.repeat,
                message: out.message,
                frames,
            };
            counts.offered += 1;
            if propagation.can_lose() && propagation.drops(offer, counts) {
                return;
            }
            let distance = propagation.measure(out.sender, receiver, out.repeat);
            let mail = |delay: u32, second_copy| PendingLetter {
                due: out.due.saturating_add(delay),
                second_copy,
                distance,
                letter: Arc::clone(&letter),
            };
            let (first, second) = propagation.delays(offer);
            self.boxes[receiver].push(mail(first, false));
            self.boxes[receiver].extend(second.map(|delay| mail(delay, true)));
        });
    }

    /// Moves the letters that are due to `inbox`.
    pub fn collect(&mut self, slot: usize, round: u32, inbox: &mut Mail<M>, counts: &mut Messages) {
        for mail in self.boxes[slot].extract_if(.., |mail| mail.due <= round) {
            counts.duplicated += u64::from(mail.second_copy);
            counts.delivered += u64::from(!mail.second_copy);
            inbox.letters.push(mail.letter);
            inbox.distances.push(mail.distance);
        }
    }

    /// Empties a mailbox, and returns how many offers it held.
    pub fn clear(&mut self, slot: usize) -> u64 {
        let waiting = self.boxes[slot].drain(..);
        waiting.filter(|mail| !mail.second_copy).count() as u64
    }
}
