//! A list of numbers for each slot, stored compactly and built in parallel.

use rayon::prelude::*;

/// The rows that one task fills.
pub(super) const ROWS_PER_BLOCK: usize = 1024;

pub(super) struct Rows(pub Vec<Block>);

pub(super) struct Block {
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Block {
    /// `fill` appends the row of each item, which it gets with its slot.
    pub fn new<T>(
        number: usize,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(usize, T, &mut Vec<u32>),
    ) -> Self {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for (slot, item) in (number * ROWS_PER_BLOCK..).zip(items) {
            fill(slot, item, &mut entries);
            starts.push(entries.len());
        }
        entries.shrink_to_fit();
        Self { starts, entries }
    }
}

impl Rows {
    /// `fill` gets a slot, a spare buffer, and the entries to append the slot's row to.
    pub fn new(slots: usize, fill: impl Fn(usize, &mut Vec<u32>, &mut Vec<u32>) + Sync) -> Self {
        let block = |number| {
            let (first, mut spare) = (number * ROWS_PER_BLOCK, Vec::new());
            let rows = first..slots.min(first + ROWS_PER_BLOCK);
            Block::new(number, rows, |slot, _, row| fill(slot, &mut spare, row))
        };
        let blocks = (0..slots.div_ceil(ROWS_PER_BLOCK)).into_par_iter();
        Self(blocks.map(block).collect())
    }

    #[inline]
    pub fn of(&self, slot: usize) -> &[u32] {
        let (block, row) = (&self.0[slot / ROWS_PER_BLOCK], slot % ROWS_PER_BLOCK);
        &block.entries[block.starts[row]..block.starts[row + 1]]
    }
}
