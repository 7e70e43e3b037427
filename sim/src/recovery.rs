//! How far each disturbance spread, and how long the swarm took to settle.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::world::KdTree;
use crate::{FaultKind, World};

/// What followed the faults of one round, up to the next fault or the end of the run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recovery {
    /// The round in which they struck.
    pub round: u32,
    /// What struck; nothing if the disturbance is the end of the motion.
    pub kinds: Vec<FaultKind>,
    /// The robots that were hit.
    pub victims: usize,
    /// Rounds up to the last change of an output, the first included; `None` if the swarm did not
    /// settle in time.
    pub rounds_to_recover: Option<u32>,
    /// The robots that changed their own output.
    pub robots_changed: usize,
    /// The most changes by one robot.
    pub most_changes: u32,
    /// The longest way from a robot that changed to the nearest victim.
    pub farthest_change: Option<f64>,
}

/// A [`Recovery`] that is still being measured.
pub(crate) struct RecoveryTracker {
    round: u32,
    kinds: Vec<FaultKind>,
    victims: Vec<usize>,
    world: World,
    changes: BTreeMap<u32, u32>,
    last_change: Option<u32>,
}

impl RecoveryTracker {
    pub fn new(round: u32, world: &World, struck: Vec<(FaultKind, Vec<usize>)>) -> Self {
        let (kinds, victims): (_, Vec<_>) = struck.into_iter().unzip();
        let mut victims = victims.concat();
        victims.sort_unstable();
        victims.dedup();
        Self {
            round,
            kinds,
            victims,
            world: world.clone(),
            changes: BTreeMap::new(),
            last_change: None,
        }
    }

    pub fn note_change(&mut self, slot: u32, round: u32) {
        *self.changes.entry(slot).or_default() += 1;
        self.last_change = Some(round);
    }

    pub fn close(self, settled: bool) -> Recovery {
        let rounds = self.last_change.map_or(0, |last| last - self.round + 1);
        Recovery {
            round: self.round,
            victims: self.victims.len(),
            rounds_to_recover: settled.then_some(rounds),
            robots_changed: self.changes.len(),
            most_changes: self.changes.values().copied().max().unwrap_or(0),
            farthest_change: self.farthest_change(),
            kinds: self.kinds,
        }
    }

    /// Measured where everything was when the faults struck.
    fn farthest_change(&self) -> Option<f64> {
        let changed = self.changes.keys().map(|&slot| slot as usize);
        if let Some(graph) = self.world.graph() {
            let distances = graph.distances_from(&self.victims);
            let reached = changed.map(|slot| distances[slot]);
            return reached.filter(|gap| gap.is_finite()).reduce(f64::max);
        }
        let points = self.world.points()?;
        let victims = self.victims.iter().map(|&slot| (points[slot], slot as u32));
        let victims = KdTree::new(victims.collect());
        let gap = |slot: usize| {
            let (victim, _) = victims.nearest(&points[slot])?;
            self.world
                .distance_within(slot, victim as usize, f64::INFINITY)
        };
        changed.filter_map(gap).reduce(f64::max)
    }
}
