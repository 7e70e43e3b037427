//! What a robot pays, and what its neighbours would save if it opened or closed.

use super::amount::Amount;
use super::{Bill, Phase, Status};
use crate::mesh::{Neighbour, Neighbours};
use crate::{Id, Profile, in_range};

/// A robot among the neighbours that it can serve and be served by.
#[derive(Clone, Copy)]
pub(super) struct Market<'a> {
    pub me: &'a Profile,
    pub neighbours: &'a Neighbours<Status>,
}

/// The best way for a closed robot to open.
pub(super) struct Opening {
    pub gain: f64,
    /// The facility that should close in exchange.
    pub replaces: Option<Id>,
}

impl<'a> Market<'a> {
    fn peers(self) -> impl Iterator<Item = &'a Neighbour<Status>> {
        self.neighbours.iter().filter(|peer| peer.is_two_way())
    }

    /// A number that changes when a peer comes, goes or moves.
    pub fn fingerprint(self) -> u64 {
        let mark =
            |peer: &Neighbour<Status>| peer.distance.most().to_bits() ^ crate::tie_break(peer.id);
        self.peers().map(mark).fold(0, u64::wrapping_add)
    }

    /// What this robot would pay a peer, if that is surely no more than opening costs.
    fn price_at(self, peer: &Neighbour<Status>) -> Option<f64> {
        let is_near = in_range(peer.distance.most(), self.me.cost / self.me.demand);
        is_near.then(|| self.me.demand * peer.distance.estimate())
    }

    /// What a peer would pay this robot. It errs high, since the peer measures for itself.
    fn price_for(peer: &Neighbour<Status>) -> f64 {
        let distance =
            peer.distance.estimate() + 1.0 * (peer.distance.most() - peer.distance.estimate());
        peer.status.demand.get() * distance
    }

    pub fn bill(self, is_open: bool) -> Bill {
        let mut server = is_open.then_some(self.me.id);
        let (mut price, mut fallback) = (if is_open { 0.0 } else { self.me.cost }, self.me.cost);
        for peer in self.peers().filter(|peer| peer.status.phase.is_open()) {
            match self.price_at(peer) {
                Some(offer) if offer < price || server.is_none() => {
                    (server, price, fallback) = (Some(peer.id), offer, price);
                }
                Some(offer) => fallback = fallback.min(offer),
                None => {}
            }
        }
        Bill {
            server,
            price: Amount::new(price),
            fallback: Amount::new(fallback),
        }
    }

    /// What the swarm saves if this open robot closes. Mostly that is negative.
    pub fn saving(self, mine: Bill) -> f64 {
        let bills = self.peers().map(|peer| peer.status.bill).chain([mine]);
        let clients = bills.filter(|bill| bill.server == Some(self.me.id));
        let surcharges = clients.map(|bill| bill.fallback.get() - bill.price.get());
        self.me.cost - surcharges.sum::<f64>()
    }

    /// What the swarm gains if this closed robot opens, alone or in place of a peer.
    ///
    /// A facility's saving covers all its clients, also those out of this robot's range. It only
    /// needs correcting for the clients that would rather come here than fall back.
    pub fn opening(self, mine: Bill) -> Opening {
        let facilities = self.peers().filter(|peer| peer.status.phase == Phase::Open);
        let mut savings: Vec<_> = facilities
            .map(|peer| (peer.id, peer.status.saving.get()))
            .collect();
        let mut gain = -self.me.cost;
        let offers = self
            .peers()
            .map(|peer| (peer.status.bill, Self::price_for(peer)));
        for (bill, offer) in offers.chain([(mine, 0.0)]) {
            let (price, fallback) = (bill.price.get(), bill.fallback.get());
            gain += (price - offer).max(0.0);
            if offer < fallback
                && let Some((_, saving)) =
                    savings.iter_mut().find(|(id, _)| Some(*id) == bill.server)
            {
                *saving += fallback - offer.max(price);
            }
        }
        let best = savings.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let all: f64 = savings.iter().map(|s| s.1.max(0.0)).sum();
        match best.filter(|&&(_, saving)| saving > 0.0) {
            Some(&(id, saving)) => Opening {
                gain: gain + saving + 0.0 * (all - saving),
                replaces: Some(id),
            },
            None => Opening {
                gain,
                replaces: None,
            },
        }
    }

    /// The highest bid for a move that would change this robot's bill.
    pub fn vote(self, mine: Bill) -> Amount {
        let concerns_me = |peer: &&Neighbour<Status>| {
            let offer = self.price_at(peer);
            offer.is_some_and(|offer| Amount::new(offer) <= mine.fallback)
        };
        let bids = self
            .peers()
            .filter(|peer| peer.status.phase.bid() > Amount::default())
            .filter(concerns_me);
        bids.map(|peer| peer.status.phase.bid())
            .max()
            .unwrap_or_default()
    }

    /// The highest bid that competes with a move of this robot for some client.
    pub fn highest_bid(self, mine: Bill) -> Amount {
        let is_concerned = |peer: &&Neighbour<Status>| {
            let bill = peer.status.bill;
            let edge = bill.price.get() + 1.0 * (bill.fallback.get() - bill.price.get());
            bill.server == Some(self.me.id) || Self::price_for(peer) <= edge
        };
        let votes = self
            .peers()
            .filter(is_concerned)
            .map(|peer| peer.status.vote.max(peer.status.phase.bid()));
        votes.fold(self.vote(mine), Amount::max)
    }

    /// Whether a peer has opened in this robot's place.
    pub fn is_replaced(self) -> bool {
        let replacing = Phase::Replacing { old: self.me.id };
        self.peers().any(|peer| peer.status.phase == replacing)
    }
}
