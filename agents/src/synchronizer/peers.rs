//! Whom a node waits for, and what they have said.

use crate::Id;

/// A peer is at most one pulse ahead, since it waits for this node too. So two slots suffice.
pub(super) struct Peer<P> {
    id: Id,
    /// Its payloads for this pulse and the next.
    slots: [Option<P>; 2],
    /// The slot that holds its last payload, once that is known.
    last: Option<u8>,
}

/// The peers that have neither finished nor crashed, by id.
pub(super) struct Peers<P>(Vec<Peer<P>>);

impl<P: Clone> Peers<P> {
    pub fn new(ascending: Vec<Id>) -> Self {
        let unheard = |id| Peer {
            id,
            slots: [None, None],
            last: None,
        };
        Self(ascending.into_iter().map(unheard).collect())
    }

    fn position(&self, id: Id) -> Option<usize> {
        self.0.binary_search_by_key(&id, |peer| peer.id).ok()
    }

    /// Keeps a payload for the pulse that is `ahead` of this one, unless that pulse is over.
    pub fn record(&mut self, from: Id, ahead: Option<u32>, payload: &P, last: bool) {
        let Some(slot @ 0..=1) = ahead else { return };
        let Some(at) = self.position(from) else {
            return;
        };
        let peer = &mut self.0[at];
        peer.slots[slot as usize].get_or_insert_with(|| payload.clone());
        if last {
            peer.last = Some(slot as u8);
        }
    }

    pub fn awaits(&self, id: Id) -> bool {
        self.position(id)
            .is_some_and(|at| self.0[at].slots[0].is_none())
    }

    pub fn awaited(&self) -> impl Iterator<Item = Id> {
        self.0
            .iter()
            .filter(|peer| peer.slots[0].is_none())
            .map(|peer| peer.id)
    }

    pub fn complete(&self) -> bool {
        self.awaited().next().is_none()
    }

    pub fn heard(&self) -> impl Iterator<Item = (Id, &P)> + Clone {
        self.0
            .iter()
            .filter_map(|peer| Some((peer.id, peer.slots[0].as_ref()?)))
    }

    pub fn next_pulse(&mut self) {
        self.0.retain_mut(|peer| {
            peer.slots = [peer.slots[1].take(), None];
            let finished = peer.last == Some(0);
            peer.last = peer.last.and(Some(0));
            !finished
        });
    }

    pub fn keep_only(&mut self, ascending: &[Id]) {
        self.0
            .retain(|peer| ascending.binary_search(&peer.id).is_ok());
    }
}
