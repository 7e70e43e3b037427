//! One value for each thing, stored as its changes from round to round.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What a step costs beside its values, in values.
const STEP_SIZE: usize = 8;

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Track<T> {
    /// In order. The first sets every value.
    steps: Vec<Step<T>>,
    #[serde(skip)]
    now: Vec<T>,
    #[serde(skip)]
    size: usize,
}

#[derive(Serialize, Deserialize)]
struct Step<T> {
    round: u32,
    /// The things that changed; all of them if `None`.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<Vec<u32>>,
    to: Vec<T>,
}

impl<T: Copy + PartialEq> Track<T> {
    /// Notes every thing's value in a round.
    pub fn record(&mut self, round: u32, values: impl Iterator<Item = T>) {
        let values: Vec<T> = values.collect();
        let changes = (0..).zip(values.iter().copied());
        let changes = changes.filter(|(at, to)| self.now.get(*at as usize) != Some(to));
        let changes = changes.collect();
        self.now = values;
        self.push(round, changes);
    }

    fn push(&mut self, round: u32, (at, to): (Vec<u32>, Vec<T>)) {
        if !to.is_empty() {
            self.size += to.len() + STEP_SIZE;
            let at = (at.len() < self.now.len()).then_some(at);
            self.steps.push(Step { round, at, to });
        }
    }

    /// Whether it has a value for each of so many things, and for no other.
    pub fn fits(&self, things: usize) -> bool {
        let fits = |step: &Step<T>| match &step.at {
            Some(at) => at.len() == step.to.len() && at.iter().all(|&at| (at as usize) < things),
            None => step.to.len() == things,
        };
        let starts_whole = self
            .steps
            .first()
            .map_or(things == 0, |step| step.at.is_none());
        starts_whole && self.steps.iter().all(fits)
    }
}

/// What can be done to a track, whatever its values are.
pub(super) trait Thin {
    /// Roughly the values stored.
    fn size(&self) -> usize;

    /// Moves each step but the first to the round that `later` gives, and merges those that meet.
    fn postpone(&mut self, later: &dyn Fn(u32) -> u32);
}

impl<T: Copy + PartialEq> Thin for Track<T> {
    fn size(&self) -> usize {
        self.size
    }

    fn postpone(&mut self, later: &dyn Fn(u32) -> u32) {
        let rest = self.steps.split_off(self.steps.len().min(1));
        self.size = self.now.len();
        for group in rest.chunk_by(|a, b| later(a.round) == later(b.round)) {
            let mut changes = BTreeMap::new();
            for Step { at, to, .. } in group {
                let thing = |index: usize| at.as_ref().map_or(index as u32, |at| at[index]);
                changes.extend(to.iter().enumerate().map(|(index, &to)| (thing(index), to)));
            }
            self.push(later(group[0].round), changes.into_iter().unzip());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values_in(round: u32) -> impl Iterator<Item = u32> {
        (1..=5).map(move |thing| round / thing)
    }

    #[test]
    fn a_thinned_track_is_smaller_and_exact_in_the_rounds_that_it_keeps() {
        let mut track = Track::default();
        (1..=40).for_each(|round| track.record(round, values_in(round)));
        let size = track.size();
        track.postpone(&|round| round.next_multiple_of(4));
        assert!(track.size() < size / 2 && track.fits(5) && !track.fits(4));

        let mut now = [0; 5];
        for step in &track.steps {
            let at = step.at.clone().unwrap_or_else(|| (0..5).collect());
            at.iter()
                .zip(&step.to)
                .for_each(|(&at, &to)| now[at as usize] = to);
            assert!(now.into_iter().eq(values_in(step.round)));
        }
        assert_eq!(track.steps.len(), 11);
    }
}
