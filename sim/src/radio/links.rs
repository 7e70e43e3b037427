//! Who hears whom, stored compactly while nothing moves.

use rayon::prelude::*;

use crate::{World, in_range};

const ROWS_PER_BLOCK: usize = 1024;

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

/// The true distance between a receiver and a sender that it hears.
#[inline]
pub(super) fn link_length(world: &World, receiver: usize, sender: usize) -> f64 {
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
pub(super) struct Links {
    blocks: Vec<Block>,
}

struct Block {
    starts: Vec<usize>,
    slots: Vec<u32>,
}

impl Links {
    pub fn new(world: &World, ranges: &[f64]) -> Self {
        let block = |(number, ranges): (usize, &[f64])| {
            let (mut starts, mut slots) = (vec![0], Vec::new());
            for (slot, &range) in (number * ROWS_PER_BLOCK..).zip(ranges) {
                if world.present()[slot] {
                    visit_heard(world, slot, range, |other| slots.push(other as u32));
                }
                starts.push(slots.len());
            }
            slots.shrink_to_fit();
            Block { starts, slots }
        };
        let blocks = ranges.par_chunks(ROWS_PER_BLOCK).enumerate();
        Self {
            blocks: blocks.map(block).collect(),
        }
    }

    #[inline]
    pub fn heard_by(&self, slot: usize) -> &[u32] {
        let (block, row) = (&self.blocks[slot / ROWS_PER_BLOCK], slot % ROWS_PER_BLOCK);
        &block.slots[block.starts[row]..block.starts[row + 1]]
    }
}
