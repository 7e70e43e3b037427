//! Many short lists in one allocation.

use std::ops::{Index, Range};

use rayon::prelude::*;

use crate::space::GRAIN;

#[derive(Clone, Debug)]
pub struct Lists<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy + Send> Lists<T> {
    pub fn new() -> Self {
        Self {
            starts: vec![0],
            values: Vec::new(),
        }
    }

    /// Fills `count` lists in parallel. `fill` gets an empty list, and returns a note on it.
    pub fn build<N: Send>(
        count: usize,
        fill: impl Fn(usize, &mut Vec<T>) -> N + Sync,
    ) -> (Self, Vec<N>) {
        const BATCH: usize = GRAIN / 8;
        let batch = |first: usize| {
            let (mut lists, mut notes, mut list) = (Self::new(), Vec::new(), Vec::new());
            for index in first..count.min(first + BATCH) {
                notes.push(fill(index, &mut list));
                lists.push(list.drain(..));
            }
            (lists, notes)
        };
        let firsts: Vec<usize> = (0..count).step_by(BATCH).collect();
        let (mut all, mut all_notes) = (Self::new(), Vec::with_capacity(count));
        // Joining a few batches at a time avoids holding everything twice.
        for firsts in firsts.chunks(256) {
            let batches: Vec<_> = firsts.par_iter().map(|&first| batch(first)).collect();
            for (lists, notes) in batches {
                lists.iter().for_each(|list| all.push(list.iter().copied()));
                all_notes.extend(notes);
            }
        }
        (all, all_notes)
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.values.extend(list);
        self.starts.push(self.values.len());
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The values of all lists, one after another.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Where a list lies among the [`values`](Self::values).
    #[inline]
    pub fn span(&self, index: usize) -> Range<usize> {
        self.starts[index]..self.starts[index + 1]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|index| &self[index])
    }

    /// Regroups the values into `count` lists. From a value and its list's index, `turn` gives its
    /// new list and what it becomes there.
    pub fn transpose<U: Copy + Default>(
        &self,
        count: usize,
        turn: impl Fn(usize, T) -> (usize, U),
    ) -> Lists<U> {
        let turned = || {
            let indexed = self.iter().enumerate();
            indexed.flat_map(|(index, list)| list.iter().map(move |&value| (index, value)))
        };
        let mut starts = vec![0; count + 1];
        turned().for_each(|(index, value)| starts[turn(index, value).0 + 1] += 1);
        for index in 0..count {
            starts[index + 1] += starts[index];
        }
        let (mut next, mut values) = (starts.clone(), vec![U::default(); self.values.len()]);
        turned().for_each(|(index, value)| {
            let (list, value) = turn(index, value);
            values[next[list]] = value;
            next[list] += 1;
        });
        Lists { starts, values }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.values[self.starts[index]..self.starts[index + 1]]
    }
}
