//! What a robot has heard since it last acted.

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

/// The source of the distances in an [`Inbox`]. They are worked out only if a protocol asks.
#[doc(hidden)]
pub trait Ranging: Sync {
    /// The measured distance to the sender of a receiver's `nth` letter, which is at `pick`.
    fn distance(&self, receiver: usize, nth: usize, pick: u32) -> f64;
}

/// The letters that reached a robot since its last activation.
///
/// On a radio without delay, one sender's letters are in the order sent. No other order is promised.
pub struct Inbox<'a, M> {
    board: &'a [Letter<M>],
    picks: &'a [u32],
    ranging: Option<(&'a dyn Ranging, usize)>,
}

impl<'a, M> Inbox<'a, M> {
    /// The letters at `picks` on a board that the whole swarm shares.
    #[doc(hidden)]
    #[inline]
    pub fn picked(board: &'a [Letter<M>], picks: &'a [u32]) -> Self {
        Self {
            board,
            picks,
            ranging: None,
        }
    }

    /// No letters.
    #[doc(hidden)]
    #[inline]
    pub fn empty() -> Self {
        Self::picked(&[], &[])
    }

    /// The same letters, with a source for their distances.
    #[doc(hidden)]
    #[inline]
    #[must_use]
    pub fn ranged(self, ranging: &'a dyn Ranging, receiver: usize) -> Self {
        Self {
            ranging: Some((ranging, receiver)),
            ..self
        }
    }

    /// The letters, each with the distance to its sender as the radio measured it.
    ///
    /// That is the distance when the letter was sent, with an error of up to
    /// [`Hardware::noise`](crate::Hardware::noise) that is new for each letter and receiver. Where
    /// measured links stand for the robots, it is 1 over a usable link, and infinite over any other.
    pub fn with_distances(&self) -> impl Iterator<Item = (&'a Letter<M>, f64)> + use<'a, M> {
        let (board, ranging) = (self.board, self.ranging);
        self.picks.iter().enumerate().map(move |(nth, &pick)| {
            let measure = |(ranging, me): (&dyn Ranging, _)| ranging.distance(me, nth, pick);
            let distance = ranging.map_or(f64::INFINITY, measure);
            (&board[pick as usize], distance)
        })
    }

    /// The letters.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &'a Letter<M>> + use<'a, M> {
        let board = self.board;
        self.picks.iter().map(move |&pick| &board[pick as usize])
    }

    /// How many letters there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.picks.len()
    }

    /// Whether nothing was heard.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}
