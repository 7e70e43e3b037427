//! Who hears whom, stored compactly while nothing moves.

use rayon::prelude::*;

use crate::World;

const ROWS_PER_BLOCK: usize = 1024;

/// For each slot, the present slots within its listening range.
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
                    world.visit_within(slot, range, |other, _| slots.push(other as u32));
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
