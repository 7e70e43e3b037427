//! What a robot has heard since it last acted.

use std::sync::Arc;

use crate::Id;

/// One broadcast. It is stored once, and all its receivers read that copy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Letter<M> {
    /// Who sent it.
    pub from: Id,
    /// What it says.
    pub message: M,
}

impl<M> Letter<M> {
    #[doc(hidden)]
    #[inline]
    pub fn new(from: Id, message: M) -> Self {
        Self { from, message }
    }
}

/// The letters that reached a robot since its last activation.
///
/// On a radio without delay, one sender's letters are in the order sent. No other order is promised.
pub struct Inbox<'a, M> {
    board: &'a [Letter<M>],
    picks: &'a [u32],
    loose: &'a [Arc<Letter<M>>],
}

impl<'a, M> Inbox<'a, M> {
    /// The letters at `picks` on a board that the whole swarm shares.
    #[doc(hidden)]
    #[inline]
    pub fn picked(board: &'a [Letter<M>], picks: &'a [u32]) -> Self {
        Self {
            board,
            picks,
            loose: &[],
        }
    }

    /// Letters that travelled one by one.
    #[doc(hidden)]
    #[inline]
    pub fn loose(loose: &'a [Arc<Letter<M>>]) -> Self {
        Self {
            board: &[],
            picks: &[],
            loose,
        }
    }

    /// The letters.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'a Letter<M>> + use<'a, M> {
        let board = self.board;
        let picked = self.picks.iter().map(move |&pick| &board[pick as usize]);
        picked.chain(self.loose.iter().map(Arc::as_ref))
    }

    /// How many letters there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.picks.len() + self.loose.len()
    }

    /// Whether nothing was heard.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
