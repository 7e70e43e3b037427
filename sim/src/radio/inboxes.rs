//! What the radio hands to robots that are about to act.

use std::ops::Range;
use std::sync::Arc;

use swarmlet_agents::{Inbox, Letter};

use super::archive::Archive;
use super::board::Board;
use super::rows::Rows;
use crate::Messages;

/// All that the swarm hears in one synchronous round.
pub struct Inboxes<M>(pub(super) Delivery<M>);

pub(super) enum Delivery<M> {
    Nothing,
    Board(Box<Board<M>>),
    /// The places of each slot's letters.
    Sorted(Arc<Archive<M>>, Rows),
}

impl<M: Sync> Inboxes<M> {
    /// What a slot hears. Ask once for each present slot, as this may add to `counts`.
    #[inline]
    pub fn inbox<'a>(
        &'a self,
        slot: usize,
        scratch: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> Inbox<'a, M> {
        match &self.0 {
            Delivery::Nothing => Inbox::empty(),
            Delivery::Board(board) => board.inbox(slot, scratch, counts),
            Delivery::Sorted(archive, places) => archive.inbox(slot, places.of(slot)),
        }
    }

    /// If this slot can sleep through the round, counts what it hears and gives what it repeats.
    #[inline]
    pub(crate) fn sleep_through(
        &self,
        slot: usize,
        scratch: &mut Vec<u32>,
        counts: &mut Messages,
    ) -> Option<Option<(&Letter<M>, u32)>> {
        let Delivery::Board(board) = &self.0 else {
            return None;
        };
        let heard = u64::from(board.repeats_for(slot, scratch)?);
        counts.offered += heard;
        counts.delivered += heard;
        board
            .dormancy
            .as_ref()?
            .record(slot, Some(heard as usize), false);
        Some(board.letter_of(slot))
    }

    /// Notes how a slot's activation ended. `heard` is the size of its inbox if it is now dormant.
    #[inline]
    pub(crate) fn record(&self, slot: usize, heard: Option<usize>, spoke: bool, busy: bool) {
        if let Delivery::Board(board) = &self.0
            && let Some(dormancy) = &board.dormancy
        {
            let said_news = (spoke && busy) || spoke != board.letter_of(slot).is_some();
            dormancy.record(slot, heard, said_news);
        }
    }
}

/// All that some robots hear that take their turns in an asynchronous round.
#[derive(Clone)]
pub(crate) struct Mail<M> {
    /// Held only while they act, so that the radio can add to it without a copy.
    pub(super) archive: Option<Arc<Archive<M>>>,
    pub(super) places: Vec<u32>,
}

impl<M> Default for Mail<M> {
    fn default() -> Self {
        Self {
            archive: None,
            places: Vec::new(),
        }
    }
}

impl<M: Clone> Mail<M> {
    /// A slot's part of it.
    #[inline]
    pub fn inbox(&self, slot: usize, part: Range<usize>) -> Inbox<'_, M> {
        let inbox = |archive| Archive::inbox(archive, slot, &self.places[part]);
        self.archive.as_deref().map_or_else(Inbox::empty, inbox)
    }

    /// Copies its letters, so that it can be kept while others are sent.
    pub fn detach(&mut self) {
        let copy = |archive: Arc<Archive<M>>| Arc::new(archive.excerpt(&mut self.places));
        self.archive = self.archive.take().map(copy);
    }

    pub fn clear(&mut self) {
        self.archive = None;
        self.places.clear();
    }
}
