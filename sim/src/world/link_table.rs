//! Measured links, which say who hears whom in place of a range.

use crate::Id;

/// The share of frames that each directed link delivers. A pair without a link delivers nothing.
#[derive(Debug, PartialEq)]
pub struct LinkTable {
    /// By the receiver's id: each sender, ascending, with its share.
    incoming: Vec<Vec<(Id, f64)>>,
}

impl LinkTable {
    /// Links as (sender, receiver, share), each once, among so many things.
    ///
    /// # Panics
    /// If a receiver is not one of the things.
    pub fn new(things: usize, links: impl IntoIterator<Item = (Id, Id, f64)>) -> Self {
        let mut incoming = vec![Vec::new(); things];
        for (from, to, share) in links {
            if share > 0.0 && from != to {
                incoming[to.number() as usize].push((from, share));
            }
        }
        incoming
            .iter_mut()
            .for_each(|senders| senders.sort_by_key(|link| link.0));
        Self { incoming }
    }

    /// Those that a thing can hear, ascending, each with its share.
    #[inline]
    pub fn heard_by(&self, receiver: Id) -> &[(Id, f64)] {
        &self.incoming[receiver.number() as usize]
    }

    /// The share of one thing's frames that another gets.
    #[inline]
    pub fn delivery(&self, from: Id, to: Id) -> f64 {
        let senders = self.heard_by(to);
        senders
            .binary_search_by_key(&from, |link| link.0)
            .map_or(0.0, |at| senders[at].1)
    }

    /// Each pair that delivers at least `share` both ways, once, with the lesser of its two shares.
    pub fn pairs(&self, share: f64) -> impl Iterator<Item = (Id, Id, f64)> {
        let receivers = (0..self.incoming.len() as u32).map(Id::new);
        receivers.flat_map(move |to| {
            let earlier = self.heard_by(to).iter().take_while(move |link| link.0 < to);
            earlier
                .map(move |&(from, forth)| (from, to, forth.min(self.delivery(to, from))))
                .filter(move |&(.., least)| least >= share && least > 0.0)
        })
    }
}
