//! Distances spread out by id, which makes picking a survey's things from them a few times quicker
//! than a merge.

use swarmlet_agents::{Id, Sensed};

#[derive(Default)]
pub struct Spread {
    /// By id. Only those with the present stamp count.
    entries: Vec<(u64, f64)>,
    stamp: u64,
}

impl Spread {
    /// Forgets all distances.
    pub fn clear(&mut self) {
        self.stamp += 1;
    }

    /// The row must ascend by id.
    pub fn add(&mut self, row: &[(Id, f64)]) {
        let ids = row.last().map_or(0, |last| last.0.number() as usize + 1);
        self.entries.resize(ids.max(self.entries.len()), (0, 0.0));
        for &(id, distance) in row {
            if let Some(entry) = self.entries.get_mut(id.number() as usize) {
                *entry = (self.stamp, distance);
            }
        }
    }

    pub fn pick(&self, things: &[Sensed<'_>], otherwise: f64) -> Vec<f64> {
        let distance = |thing: &Sensed<'_>| {
            let entry = self.entries.get(thing.profile.id.number() as usize);
            let (stamp, distance) = entry.copied().unwrap_or_default();
            std::hint::select_unpredictable(stamp == self.stamp, distance, otherwise)
        };
        things.iter().map(distance).collect()
    }
}
