//! Phase 1: a robot adds to its bundle the task that raises its path's score most, while it can
//! outbid the known winner.

use std::collections::BTreeMap;

use super::consensus::Winner;
use super::{Task, Tuning};
use crate::dispatch::Body;
use crate::{Id, in_range};

#[derive(Default)]
pub(super) struct Bundle {
    /// In the order in which they were added.
    added: Vec<Id>,
    /// In the order in which they are served.
    pub path: Vec<Id>,
}

impl Bundle {
    /// Gives up the first task that was outbid, and all added after it, whose bids rested on it.
    pub fn release_outbid(&mut self, me: Id, tasks: &mut BTreeMap<Id, Task>) {
        self.added.retain(|id| tasks.contains_key(id));
        let lost = self
            .added
            .iter()
            .position(|id| tasks[id].winner.robot != Some(me));
        self.release_from(lost.unwrap_or(self.added.len()), me, tasks);
    }

    pub fn release_from(&mut self, first: usize, me: Id, tasks: &mut BTreeMap<Id, Task>) {
        self.added.truncate(first);
        self.path.retain(|id| self.added.contains(id));
        for (id, task) in tasks {
            if task.winner.robot == Some(me) && !self.added.contains(id) {
                task.winner = Winner::default();
            }
        }
    }

    pub fn build(&mut self, me: &Body, now: u32, tuning: Tuning, tasks: &mut BTreeMap<Id, Task>) {
        while self.added.len() < tuning.bundle && me.speed > 0.0 {
            let score =
                |path: &[Id]| score(me, now, tuning.discount, path.iter().map(|id| &tasks[id]));
            let before = score(&self.path);
            // The proof of convergence needs bids that never rise along a bundle.
            let most = self
                .added
                .last()
                .map_or(f64::INFINITY, |last| tasks[last].winner.bid);
            let mut best: Option<(f64, Id, usize, Winner)> = None;
            for (&id, task) in tasks.iter() {
                if self.added.contains(&id) || !in_range(task.weight, me.strength) {
                    continue;
                }
                for place in 0..=self.path.len() {
                    let path = [&self.path[..place], &[id], &self.path[place..]].concat();
                    // A score that has decayed to nothing still deserves a visit.
                    let gain = (score(&path) - before).max(if place == self.path.len() {
                        f64::MIN_POSITIVE
                    } else {
                        0.0
                    });
                    let offer = Winner {
                        bid: gain.min(most),
                        robot: Some(me.id),
                    };
                    if offer.beats(task.winner) && gain > best.map_or(0.0, |best| best.0) {
                        best = Some((gain, id, place, offer));
                    }
                }
            }
            let Some((_, id, place, offer)) = best else {
                return;
            };
            self.added.push(id);
            self.path.insert(place, id);
            tasks.entry(id).and_modify(|task| task.winner = offer);
        }
    }
}

/// The paper's time-discounted reward. Counting from a task's release keeps a bid the same while
/// its robot drives on.
fn score<'a>(me: &Body, now: u32, discount: f64, path: impl Iterator<Item = &'a Task>) -> f64 {
    let (mut robot, mut time) = (*me, f64::from(now));
    let reward = |task: &Task| {
        time += (robot.rounds_to(&task.place) * (1.0 - 1e-9)).ceil();
        robot.place = task.place;
        discount.powf(time - f64::from(task.released))
    };
    path.map(reward).sum()
}
