//! What robots read in a synchronous round.

use swarmlet_agents::Inbox;

use super::Mail;
use super::board::Board;
use crate::Messages;

/// All that the swarm hears in one synchronous round.
pub struct Inboxes<M>(pub(super) Delivery<M>);

pub(super) enum Delivery<M> {
    Nothing,
    Board(Box<Board<M>>),
    Sorted { mail: Mail<M>, starts: Vec<usize> },
}

impl<M> Inboxes<M> {
    /// What a slot hears. Ask once for each present slot, as this may add to `counts`.
    #[inline]
    pub fn inbox<'a>(
        &'a self,
        slot: usize,
        scratch: &'a mut Vec<u32>,
        counts: &mut Messages,
    ) -> Inbox<'a, M> {
        match &self.0 {
            Delivery::Nothing => Inbox::loose(&[]),
            Delivery::Board(board) => board.inbox(slot, scratch, counts),
            Delivery::Sorted { mail, starts } => mail.part(starts[slot]..starts[slot + 1]),
        }
    }

    /// If this slot can sleep through the round, counts what it hears and gives what it repeats.
    #[inline]
    pub(crate) fn sleep_through(
        &self,
        slot: usize,
        scratch: &mut Vec<u32>,
        counts: &mut Messages,
    ) -> Option<Option<&M>> {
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
        Some(board.message_of(slot))
    }

    /// Notes how a slot's activation ended. `heard` is the size of its inbox if it is now dormant.
    #[inline]
    pub(crate) fn record(&self, slot: usize, heard: Option<usize>, spoke: bool, busy: bool) {
        if let Delivery::Board(board) = &self.0
            && let Some(dormancy) = &board.dormancy
        {
            let said_news = (spoke && busy) || spoke != board.message_of(slot).is_some();
            dormancy.record(slot, heard, said_news);
        }
    }
}
