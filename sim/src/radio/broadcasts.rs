//! The letters that robots hand to the radio.

use swarmlet_agents::Letter;

use super::propagation::Postmark;

/// Letters as they leave, with the slot that sent each and its encoded size.
pub(crate) struct Broadcasts<M> {
    pub letters: Vec<Letter<M>>,
    pub senders: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl<M> Broadcasts<M> {
    pub fn with_room(letters: usize) -> Self {
        Self {
            letters: Vec::with_capacity(letters),
            senders: Vec::with_capacity(letters),
            sizes: Vec::with_capacity(letters),
        }
    }

    pub fn extend(&mut self, more: Self) {
        self.letters.extend(more.letters);
        self.senders.extend(more.senders);
        self.sizes.extend(more.sizes);
    }

    /// That of the letter with this number, if it is its sender's first in the round.
    #[inline]
    pub(super) fn postmark(&self, message: u32, round: u32) -> Postmark {
        Postmark {
            sender: self.senders[message as usize],
            from: self.letters[message as usize].from,
            round,
            repeat: 0,
            message,
            size: self.sizes[message as usize],
            earlier: 0,
        }
    }

    /// In the order of the senders. One sender's stay in theirs.
    pub(super) fn sorted(self) -> Self {
        if self.senders.is_sorted() {
            return self;
        }
        let mut all: Vec<_> = self
            .senders
            .into_iter()
            .zip(self.sizes.into_iter().zip(self.letters))
            .collect();
        all.sort_by_key(|&(sender, _)| sender);
        let (senders, (sizes, letters)) = all.into_iter().unzip();
        Self {
            letters,
            senders,
            sizes,
        }
    }
}
