//! What a robot pays, and what the swarm would gain if it opened or closed.

use super::amount::Amount;
use super::status::{Bill, Phase, Status};
use crate::mesh::{Neighbour, Neighbours};
use crate::{Id, Profile, in_range};

type Peer = Neighbour<Status>;

/// A robot among its peers: the neighbours with which it has a link in both directions.
#[derive(Clone, Copy)]
pub(super) struct Market<'a> {
    pub me: &'a Profile,
    pub bill: Bill,
    neighbours: &'a Neighbours<Status>,
}

/// The best way for a closed robot to open.
pub(super) struct Opening {
    pub gain: f64,
    /// The facility that should close in exchange.
    pub replaces: Option<Id>,
}

impl<'a> Market<'a> {
    pub fn new(me: &'a Profile, neighbours: &'a Neighbours<Status>, is_open: bool) -> Self {
        let mut server = is_open.then_some(me.id);
        let (mut price, mut fallback) = (if is_open { 0.0 } else { me.cost }, me.cost);
        let facilities = neighbours
            .iter()
            .filter(|n| n.status.phase.is_open() && n.is_two_way());
        for facility in facilities {
            match price_at(facility, me) {
                Some(offer) if offer < price || server.is_none() => {
                    (server, price, fallback) = (Some(facility.id), offer, price);
                }
                Some(offer) => fallback = fallback.min(offer),
                None => {}
            }
        }
        let (price, fallback) = (Amount::new(price), Amount::new(fallback));
        let bill = Bill {
            server,
            price,
            fallback,
        };
        Self {
            me,
            bill,
            neighbours,
        }
    }

    fn peers(self) -> impl Iterator<Item = &'a Peer> {
        self.neighbours.iter().filter(|peer| peer.is_two_way())
    }

    /// What the robot has to say once it is in this phase.
    pub fn status(mut self, phase: Phase) -> Status {
        if phase.is_open() != (self.bill.server == Some(self.me.id)) {
            self = Self::new(self.me, self.neighbours, phase.is_open());
        }
        Status {
            phase,
            demand: Amount::new(self.me.demand),
            bill: self.bill,
            saving: Amount::new(if phase.is_open() { self.saving() } else { 0.0 }),
            vote: self.vote(),
        }
    }

    /// What the swarm saves if this open robot closes. Mostly that is negative.
    pub fn saving(self) -> f64 {
        let bills = self.peers().map(|peer| peer.status.bill).chain([self.bill]);
        let clients = bills.filter(|bill| bill.server == Some(self.me.id));
        let surcharges = clients.map(|bill| bill.fallback.get() - bill.price.get());
        Amount::new(self.me.cost).get() - surcharges.sum::<f64>()
    }

    /// What the swarm gains if this closed robot opens, alone or in place of a peer whose closing
    /// would then save more than `least_saving`.
    ///
    /// A facility's saving covers all its clients, also those out of this robot's range. It only
    /// needs correcting for the clients that would rather come here than fall back.
    pub fn opening(self, least_saving: f64) -> Opening {
        let can_close =
            |peer: &&Peer| matches!(peer.status.phase, Phase::Open | Phase::Closing { .. });
        let facilities = self.peers().filter(can_close);
        let mut savings: Vec<_> = facilities
            .map(|peer| (peer.id, peer.status.saving.get()))
            .collect();
        let mut gain = -self.me.cost;
        let offers = self.peers().map(|peer| (peer.status.bill, price_for(peer)));
        for (bill, offer) in offers.chain([(self.bill, 0.0)]) {
            let (price, fallback) = (bill.price.get(), bill.fallback.get());
            gain += (price - offer).max(0.0);
            if offer < fallback
                && let Some((_, saving)) =
                    savings.iter_mut().find(|(id, _)| Some(*id) == bill.server)
            {
                *saving += fallback - offer.max(price);
            }
        }
        savings.retain(|&(_, saving)| saving > least_saving);
        let best = savings.into_iter().max_by(|a, b| a.1.total_cmp(&b.1));
        Opening {
            gain: gain + best.map_or(0.0, |(_, saving)| saving),
            replaces: best.map(|(id, _)| id),
        }
    }

    /// The highest bid for a move that would change this robot's bill.
    fn vote(self) -> Amount {
        let concerns_me = |peer: &&Peer| {
            price_at(peer, self.me).is_some_and(|offer| Amount::new(offer) <= self.bill.fallback)
        };
        let bidders = self
            .peers()
            .filter(|peer| peer.status.phase.bid() > Amount::default());
        let bids = bidders
            .filter(concerns_me)
            .map(|peer| peer.status.phase.bid());
        bids.max().unwrap_or_default()
    }

    /// The highest bid that concerns anyone whom this robot serves, or would serve if it opened.
    pub fn highest_bid(self) -> Amount {
        let is_client = |peer: &&Peer| {
            let bill = peer.status.bill;
            bill.server == Some(self.me.id) || Amount::new(price_for(peer)) <= bill.price
        };
        let highest = |peer: &Peer| peer.status.vote.max(peer.status.phase.bid());
        self.peers()
            .filter(is_client)
            .map(highest)
            .fold(self.vote(), Amount::max)
    }

    /// The most that any peer has at stake.
    pub fn highest_fallback(self) -> f64 {
        let fallbacks = self.peers().map(|peer| peer.status.bill.fallback.get());
        fallbacks.fold(0.0, f64::max)
    }

    pub fn is_open(self, id: Id) -> bool {
        self.neighbours
            .get(id)
            .is_some_and(|peer| peer.status.phase.is_open())
    }

    /// Whether a peer has opened in this robot's place.
    pub fn is_replaced(self) -> bool {
        let replacing = Phase::Replacing { old: self.me.id };
        self.peers().any(|peer| peer.status.phase == replacing)
    }
}

/// What `me` would pay a peer, if that is surely no more than it would cost to open.
fn price_at(peer: &Peer, me: &Profile) -> Option<f64> {
    let is_near = in_range(peer.distance.most(), me.cost / me.demand);
    is_near.then(|| me.demand * peer.distance.estimate())
}

/// What a peer would pay me. It errs high, since the peer measures the distance for itself.
fn price_for(peer: &Peer) -> f64 {
    peer.status.demand.get() * peer.distance.most()
}
