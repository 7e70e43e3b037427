//! Who hears whom, stored compactly while nothing moves.

use super::rows::Rows;
use crate::{World, in_range};

/// Visits the present slots that one hears if it listens this far.
#[inline]
pub(crate) fn visit_heard(world: &World, slot: usize, range: f64, mut visit: impl FnMut(usize)) {
    let Some(links) = world.links() else {
        return world.visit_within(slot, range, |other, _| visit(other));
    };
    let senders = links.heard_by(world.profiles()[slot].id).iter();
    senders
        .filter_map(|&(id, _)| world.slot_of(id))
        .filter(|&other| world.present()[other] && in_range(link_length(world, slot, other), range))
        .for_each(visit);
}

/// True of every slot that [`visit_heard`] visits.
#[inline]
pub(super) fn may_hear(world: &World, slot: usize, range: f64, sender: usize) -> bool {
    let id = |slot: usize| world.profiles()[slot].id;
    match world.links() {
        Some(links) => links.delivery(id(sender), id(slot)) > 0.0,
        None => world.distance_within(slot, sender, range).is_some(),
    }
}

/// The true distance between a receiver and a sender that it hears.
#[inline]
pub fn link_length(world: &World, receiver: usize, sender: usize) -> f64 {
    let length = match (world.graph(), world.links()) {
        // The length of a path would tell a robot of others that it cannot hear.
        (Some(graph), Some(_)) => {
            let mut edges = graph.edges_at(receiver).iter();
            edges
                .find(|edge| edge.0 as usize == sender)
                .map(|edge| edge.1)
        }
        _ => world.distance_within(receiver, sender, f64::INFINITY),
    };
    length.unwrap_or(f64::INFINITY)
}

/// For each slot, the present slots that it hears.
pub(super) struct Links(pub Rows);

impl Links {
    /// Lists them in the order of the world's index.
    pub fn new(world: &World, ranges: &[f64]) -> Self {
        Self(Rows::new(world.len(), |slot, _, row| {
            if world.present()[slot] {
                visit_heard(world, slot, ranges[slot], |other| row.push(other as u32));
            }
        }))
    }

    #[inline]
    pub fn heard_by(&self, slot: usize) -> &[u32] {
        self.0.of(slot)
    }
}
