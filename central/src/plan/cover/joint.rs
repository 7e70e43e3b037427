//! Branch and bound on the centres of several disks at once.
//!
//! A branch gives each disk a cell for its centre. The disks cover no more than lies within reach of
//! the cells. Nor do they cover more than the cells' *cores*, which a disk holds wherever in its cell
//! it is, plus what each cell's heaviest disk adds to its core.

use super::greedy::all_centres;
use super::queue::{ENTRY_STEPS, Queue, Ties};
use super::single::{DiskSearch, Site, Size};
use super::tree::{Limit, Tree};
use super::{Answer, Goal, Instance, ROUNDING};
use crate::plan::plane::{Place, Rectangle, squared_distance};

/// With more disks than this, the branches are too many to lower a bound.
pub const MOST_DISKS: usize = 8;

struct Cell {
    area: Rectangle,
    spread: f64,
    best: Site,
    /// On the weight of one disk.
    bound: f64,
    /// On the weight of one disk outside the core.
    fringe: f64,
    /// The first and last ranks of its parts, in an order of the whole plane.
    ranks: (u128, u128),
    /// The search that found `best`, until the halves take it over.
    disk_search: Option<DiskSearch>,
    halves: Option<[u32; 2]>,
}

/// A cell for each disk. Entries past the number of disks are unused.
type Branch = [u32; MOST_DISKS];

struct Search<'a> {
    tree: &'a Tree<'a>,
    size: Size,
    epsilon: f64,
    limit: Limit,
    cells: Vec<Cell>,
}

/// Improves the answer and its bound until the goal is met.
pub fn close_gap(instance: Instance, answer: &mut Answer, goal: Goal) {
    let Instance { tree, size, disks } = instance;
    let Goal { epsilon, limit } = goal;
    let mut search = Search {
        tree,
        size,
        epsilon,
        limit,
        cells: Vec::new(),
    };
    let area = all_centres(tree, size);
    let root = search.add(
        area,
        (0, u128::MAX),
        DiskSearch::new(size, area),
        tree.heavy_place(),
    );
    let mut branches: Queue<Branch> = Queue::of(answer.bound, [root; MOST_DISKS], Ties::Oldest);
    // The greatest bound of a branch that has left the queue without being split.
    let mut set_aside: f64 = 0.0;
    while !tree.steps.reached(limit) {
        let enough = answer.weight * (1.0 + ROUNDING) / (1.0 - epsilon);
        let Some((bound, branch)) = branches.pop_above(enough) else {
            break;
        };
        search.try_out(&branch[..disks], answer);
        let Some((disk, halves)) = search.split(&branch[..disks]) else {
            set_aside = set_aside.max(bound.min(search.bound(&branch[..disks], enough)));
            continue;
        };
        for half in halves {
            let mut child = branch;
            child[disk] = half;
            if search.is_ordered(&child[..disks], disk) {
                tree.steps.take(2 * ENTRY_STEPS);
                let bound = search.bound(&child[..disks], enough).min(bound);
                if bound > enough {
                    branches.push(bound, child);
                } else {
                    set_aside = set_aside.max(bound);
                }
            }
        }
    }
    answer.bound = set_aside.max(branches.top().unwrap_or(0.0));
}

impl Search<'_> {
    fn cell(&self, index: u32) -> &Cell {
        &self.cells[index as usize]
    }

    fn add(
        &mut self,
        area: Rectangle,
        ranks: (u128, u128),
        mut disk_search: DiskSearch,
        start: Place,
    ) -> u32 {
        let (best, bound) = disk_search.resume(self.tree, start, self.epsilon / 3.0, self.limit);
        let fringe = bound - self.tree.weigh(&[self.size.everywhere_in(&area)]);
        let spread = area.radius();
        self.cells.push(Cell {
            area,
            spread,
            best,
            bound,
            fringe,
            disk_search: Some(disk_search),
            ranks,
            halves: None,
        });
        self.cells.len() as u32 - 1
    }

    /// Adopts the cells' best sites if they beat the answer.
    fn try_out(&self, branch: &[u32], answer: &mut Answer) {
        let centres = branch.iter().map(|&cell| self.cell(cell).best.centre);
        let disks: Vec<_> = centres.clone().map(|centre| self.size.at(centre)).collect();
        let weight = self.tree.weigh(&disks);
        if weight > answer.weight {
            (answer.centres, answer.weight) = (centres.collect(), weight);
        }
    }

    /// Whether this disk can overlap another. If not, its cell's best site is all there is to know.
    fn is_crowded(&self, branch: &[u32], disk: usize) -> bool {
        let own = self.cell(branch[disk]);
        (0..branch.len())
            .filter(|&other| other != disk)
            .any(|other| {
                let other = self.cell(branch[other]);
                let reach = 2.0 * self.size.reach() + own.spread + other.spread;
                squared_distance(own.area.centre(), other.area.centre()) <= reach * reach
            })
    }

    /// Stops lowering the bound once it is down to `enough`.
    fn bound(&self, branch: &[u32], enough: f64) -> f64 {
        let (mut lone, mut fringes) = (0.0, 0.0);
        let (mut cores, mut reaches) = (Vec::new(), Vec::new());
        for (disk, &cell) in branch.iter().enumerate() {
            let cell = self.cell(cell);
            if self.is_crowded(branch, disk) {
                fringes += cell.fringe;
                cores.push(self.size.everywhere_in(&cell.area));
                reaches.push(self.size.anywhere_in(&cell.area));
            } else {
                lone += cell.bound;
            }
        }
        let bound = lone + fringes + self.tree.weigh(&cores);
        if bound <= enough {
            return bound;
        }
        bound.min(lone + self.tree.weigh(&reaches))
    }

    /// The crowded disk with the largest cell, and that cell's halves.
    fn split(&mut self, branch: &[u32]) -> Option<(usize, [u32; 2])> {
        let spread = |disk: &usize| self.cell(branch[*disk]).spread;
        let crowded = (0..branch.len()).filter(|&disk| self.is_crowded(branch, disk));
        let disk = crowded.max_by(|a, b| spread(a).total_cmp(&spread(b)))?;
        let index = branch[disk];
        if self.cell(index).halves.is_none() {
            let (first, last) = self.cell(index).ranks;
            let [low, high] = self
                .size
                .split(&self.cell(index).area)
                .filter(|_| first < last)?;
            let middle = first.midpoint(last);
            let disk_search = self.cells[index as usize].disk_search.take()?;
            let best = self.cell(index).best.centre;
            let halves =
                [(low, (first, middle)), (high, (middle + 1, last))].map(|(half, ranks)| {
                    self.add(half, ranks, disk_search.narrowed(half), half.nearest(best))
                });
            self.cells[index as usize].halves = Some(halves);
        }
        Some((disk, self.cell(index).halves?))
    }

    /// The disks are alike, so it is enough to try their centres in ascending rank.
    fn is_ordered(&self, branch: &[u32], moved: usize) -> bool {
        let ranks = |cell: &u32| self.cell(*cell).ranks;
        let (first, last) = ranks(&branch[moved]);
        branch[..moved].iter().all(|cell| ranks(cell).0 <= last)
            && branch[moved + 1..]
                .iter()
                .all(|cell| first <= ranks(cell).1)
    }
}
