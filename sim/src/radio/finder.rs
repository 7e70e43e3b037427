//! Finds, among some senders, those in a listener's range.

use std::sync::Arc;

use swarmlet_agents::range_limit;

use super::grid::Grid;
use super::links::Links;
use super::rows::Rows;
use crate::World;
use crate::world::KdTree;

const SILENT: u32 = u32::MAX;
const RANGES_SAMPLED: usize = 101;

/// How far each slot listens.
#[derive(Clone)]
pub(super) struct Ranges {
    pub by_slot: Arc<Vec<f64>>,
    /// The farthest that any slot has ever listened.
    pub longest: f64,
}

impl Ranges {
    pub fn new(by_slot: Vec<f64>) -> Self {
        Self {
            longest: by_slot.iter().copied().fold(0.0, f64::max),
            by_slot: Arc::new(by_slot),
        }
    }

    fn usual(&self) -> f64 {
        let stride = self.by_slot.len().div_ceil(RANGES_SAMPLED).max(1);
        let mut sample: Vec<f64> = self.by_slot.iter().copied().step_by(stride).collect();
        sample.sort_unstable_by(f64::total_cmp);
        sample.get(sample.len() / 2).copied().unwrap_or(0.0)
    }
}

/// As [`Links::new`], but quicker, and in the order of the slots.
pub(super) fn find_links(world: &World, ranges: &Ranges) -> Links {
    if world.links().is_some() {
        return Links::new(world, &ranges.by_slot);
    }
    let present: Vec<u32> = world.present_slots().map(|slot| slot as u32).collect();
    let finder = Finder::new(world, &present, None, ranges);
    Links(Rows::new(world.len(), |slot, found, row| {
        if world.present()[slot] {
            finder.write(world, slot, ranges.by_slot[slot], found);
            found.sort_unstable();
            row.extend(found.iter().map(|&number| present[number as usize]));
        }
    }))
}

/// Senders are numbered in the order of their slots.
pub(super) struct Finder {
    /// Each slot's number, or `SILENT`. Empty if every slot sends, and so is its own number.
    numbers: Vec<u32>,
    index: Index,
}

enum Index {
    Links(Arc<Links>),
    Grid(Grid),
    Tree(KdTree),
    Graph,
}

impl Finder {
    pub fn new(world: &World, senders: &[u32], links: Option<Arc<Links>>, ranges: &Ranges) -> Self {
        let mut numbers = Vec::new();
        if senders.len() < world.len() {
            numbers = vec![SILENT; world.len()];
            senders
                .iter()
                .zip(0..)
                .for_each(|(&slot, number)| numbers[slot as usize] = number);
        }
        let index = match (links, world.euclidean_points()) {
            (Some(links), _) => Index::Links(links),
            (None, Some(points)) => {
                let places = senders.iter().map(|&slot| points[slot as usize]);
                let tree = || Index::Tree(KdTree::new(places.clone().zip(0..).collect()));
                Grid::new(places.clone(), ranges.usual(), ranges.longest)
                    .map_or_else(tree, Index::Grid)
            }
            (None, None) => Index::Graph,
        };
        Self { numbers, index }
    }

    /// The number of this slot, if it is a sender.
    #[inline]
    pub fn number_of(&self, slot: usize) -> Option<u32> {
        Some(self.numbers.get(slot).copied().unwrap_or(slot as u32))
            .filter(|&number| number != SILENT)
    }

    /// The other senders within `range` of a present slot. They may be written to `scratch`.
    #[inline]
    pub fn find<'a>(
        &'a self,
        world: &World,
        slot: usize,
        range: f64,
        scratch: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        match &self.index {
            Index::Links(links) if self.numbers.is_empty() => links.heard_by(slot),
            _ => {
                self.write(world, slot, range, scratch);
                scratch
            }
        }
    }

    /// Writes them to `found`.
    pub fn write(&self, world: &World, slot: usize, range: f64, found: &mut Vec<u32>) {
        let own = self.number_of(slot).unwrap_or(SILENT);
        let place = || &world.points().unwrap_or_default()[slot];
        found.clear();
        match &self.index {
            Index::Links(links) if self.numbers.is_empty() => found.extend(links.heard_by(slot)),
            Index::Links(links) => {
                found.extend(
                    links
                        .heard_by(slot)
                        .iter()
                        .filter_map(|&other| self.number_of(other as usize)),
                );
            }
            Index::Grid(grid) => grid.find(place(), range_limit(range), own, found),
            Index::Tree(tree) => tree.visit_within(place(), range_limit(range), |number, _| {
                found.extend((number != own).then_some(number));
            }),
            Index::Graph => {
                world.visit_within(slot, range, |other, _| found.extend(self.number_of(other)))
            }
        }
    }
}
