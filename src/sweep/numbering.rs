//! The numbers by which the journal and the queue know a sweep's runs.

use std::iter::once;
use std::ops::Range;

/// Runs are numbered as an odometer counts: the seed turns fastest, and the first key slowest.
///
/// The runs of seeds that are added later come after all earlier ones. So a number never changes
/// its meaning, and nothing that is stored or queued has to be rewritten.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Numbering {
    combinations: usize,
    /// The number of seeds at the start, and after each extension.
    seed_counts: Vec<usize>,
}

impl Numbering {
    pub fn new(combinations: usize, seeds: usize) -> Self {
        Self {
            combinations,
            seed_counts: vec![seeds],
        }
    }

    /// Adds seeds, if there are fewer than this.
    pub fn extended_to(mut self, seeds: usize) -> Self {
        if seeds > self.seeds() {
            self.seed_counts.push(seeds);
        }
        self
    }

    pub fn seed_counts(&self) -> &[usize] {
        &self.seed_counts
    }

    pub fn seeds(&self) -> usize {
        self.seed_counts.last().copied().unwrap_or(0)
    }

    /// In the order of the seeds.
    pub fn runs_of(&self, combination: usize) -> impl Iterator<Item = usize> {
        self.stages().flat_map(move |seeds| {
            let first = self.combinations * seeds.start + combination * seeds.len();
            first..first + seeds.len()
        })
    }

    /// A run's combination, and which of the seeds it has. `None` if there is no such run.
    pub fn locate(&self, run: usize) -> Option<(usize, usize)> {
        let seeds = self
            .stages()
            .find(|seeds| run < self.combinations.saturating_mul(seeds.end))?;
        let offset = run - self.combinations * seeds.start;
        Some((offset / seeds.len(), seeds.start + offset % seeds.len()))
    }

    /// The seeds that were added together.
    fn stages(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.seed_counts.iter().copied();
        let starts = once(0).chain(ends.clone());
        starts.zip(ends).map(|(start, end)| start..end)
    }
}

#[cfg(test)]
mod tests {
    use super::Numbering;

    #[test]
    fn more_seeds_leave_every_number_its_meaning() {
        let first = Numbering::new(3, 2);
        let later = first.clone().extended_to(3).extended_to(7);
        assert!((0..6).all(|run| first.locate(run) == later.locate(run)));
        for combination in 0..3 {
            let found = later.runs_of(combination).map(|run| later.locate(run));
            assert!(found.eq((0..7).map(|seed| Some((combination, seed)))));
        }
        assert_eq!(later.locate(21), None);
    }
}
