//! Who hears a sender, for letters that are pushed to their receivers.

use swarmlet_agents::range_limit;

use super::links::visit_heard;
use crate::World;
use crate::world::Reaches;

/// Finds the slots that have a sender within their own listening range.
pub(super) enum Audience {
    Euclidean(Reaches),
    Listed(Vec<Vec<u32>>),
}

impl Audience {
    pub fn new(world: &World, ranges: &[f64]) -> Self {
        let is_euclidean = world.links().is_none() && !world.is_globe();
        if let Some(index) = world.index().filter(|_| is_euclidean) {
            return Self::Euclidean(index.reaches(|slot| range_limit(ranges[slot as usize])));
        }
        let mut listeners = vec![Vec::new(); world.len()];
        for slot in world.present_slots() {
            visit_heard(world, slot, ranges[slot], |sender| {
                listeners[sender].push(slot as u32);
            });
        }
        Self::Listed(listeners)
    }

    pub fn visit(&self, world: &World, sender: usize, mut visit: impl FnMut(usize)) {
        match self {
            Self::Euclidean(reaches) => {
                if let Some((index, points)) = world.index().zip(world.points()) {
                    index.visit_reaching(&points[sender], reaches, |slot, _| {
                        if slot as usize != sender && world.present()[slot as usize] {
                            visit(slot as usize);
                        }
                    });
                }
            }
            Self::Listed(listeners) => listeners[sender].iter().for_each(|&s| visit(s as usize)),
        }
    }
}
