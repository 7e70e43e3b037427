//! The heaviest single disk, by branch and bound on where its centre lies.
//!
//! Any disk can slide, losing nothing, until two points lie on its rim or it is centred on the only
//! one that it holds. Such a centre is a *corner*, and only corners need to be bounded.

use super::ROUNDING;
use super::queue::{ENTRY_STEPS, Queue, Ties};
use super::tree::{Limit, Tree};
use crate::plan::plane::{Disk, Place, Rectangle, centre_through};

/// A cell that at most this many rims can cross is solved by trying their corners.
const FEW_RIMS: usize = 6;

/// The size of the disks.
#[derive(Clone, Copy)]
pub struct Size {
    pub radius: f64,
    /// More than the rounding error in a computed centre.
    pub margin: f64,
}

impl Size {
    pub fn reach(self) -> f64 {
        self.radius + self.margin
    }

    pub fn at(self, centre: Place) -> Disk {
        Disk::new(centre, self.reach())
    }

    /// A disk that holds every disk centred in the cell.
    pub fn anywhere_in(self, cell: &Rectangle) -> Disk {
        Disk::new(cell.centre(), self.reach() + cell.radius())
    }

    /// A disk that every disk centred in the cell holds.
    pub fn everywhere_in(self, cell: &Rectangle) -> Disk {
        Disk::new(cell.centre(), self.radius - self.margin - cell.radius())
    }

    /// The halves of a cell, unless the disk at its centre already stands for all of it.
    pub fn split(self, cell: &Rectangle) -> Option<[Rectangle; 2]> {
        cell.halves().filter(|_| cell.radius() > self.margin / 2.0)
    }
}

#[derive(Clone, Copy)]
pub struct Site {
    pub centre: Place,
    pub weight: f64,
}

/// A search that can be asked again after weights have dropped, since its bounds stay true.
pub struct DiskSearch {
    size: Size,
    /// Cells by their bounds, each with the call in which its bound was computed.
    cells: Queue<(Rectangle, u64)>,
    call: u64,
}

impl DiskSearch {
    pub fn new(size: Size, region: Rectangle) -> Self {
        let cells = Queue::of(f64::INFINITY, (region, 0), Ties::Newest);
        Self {
            size,
            cells,
            call: 1,
        }
    }

    /// A site at least as good as `start`, and a bound on the weight at any corner in the region.
    /// The site is within 1 − `epsilon` of the bound unless the limit is reached.
    pub fn heaviest(
        &mut self,
        tree: &Tree,
        start: Place,
        epsilon: f64,
        limit: Limit,
    ) -> (Site, f64) {
        self.call += 1;
        self.resume(tree, start, epsilon, limit)
    }

    /// What this search knows of one half of its region.
    pub fn narrowed(&self, half: Rectangle) -> Self {
        // A key of zero is never taken, and stands for a half that holds nothing.
        let mut cells = Queue::of(0.0, (half, self.call), Ties::Newest);
        for (bound, &(cell, call)) in self.cells.entries() {
            if half.contains(cell.low) && half.contains(cell.high) {
                cells.push(bound, (cell, call));
            } else if cell.contains(half.low) && cell.contains(half.high) {
                cells.push(bound, (half, 0));
            }
        }
        Self { cells, ..*self }
    }

    /// As [`heaviest`](Self::heaviest), when no weight has changed since the last call.
    pub fn resume(&mut self, tree: &Tree, start: Place, epsilon: f64, limit: Limit) -> (Site, f64) {
        let mut best = self.site(tree, start);
        while !tree.steps.reached(limit) {
            let enough = best.weight * (1.0 + ROUNDING) / (1.0 - epsilon);
            let Some((bound, (cell, call))) = self.cells.pop_above(enough) else {
                break;
            };
            if call != self.call {
                self.enqueue(tree, cell, bound);
                continue;
            }
            let site = self.expand(tree, cell, bound);
            if site.weight > best.weight {
                best = site;
            }
        }
        let bound = self.cells.top().unwrap_or(0.0).min(tree.total());
        (best, bound.max(best.weight))
    }

    fn site(&self, tree: &Tree, centre: Place) -> Site {
        let weight = tree.weigh(&[self.size.at(centre)]);
        Site { centre, weight }
    }

    fn enqueue(&mut self, tree: &Tree, cell: Rectangle, known_bound: f64) {
        tree.steps.take(ENTRY_STEPS);
        let bound = tree.weigh(&[self.size.anywhere_in(&cell)]).min(known_bound);
        if bound > 0.0 {
            self.cells.push(bound, (cell, self.call));
        }
    }

    /// Splits or solves a cell, and returns a site in it.
    fn expand(&mut self, tree: &Tree, cell: Rectangle, bound: f64) -> Site {
        let mut best = self.site(tree, cell.centre());
        if let Some(halves) = self.size.split(&cell) {
            let Some(corners) = self.few_corners(tree, &cell) else {
                for half in halves {
                    self.enqueue(tree, half, bound);
                }
                return best;
            };
            for site in corners.into_iter().map(|corner| self.site(tree, corner)) {
                if site.weight > best.weight {
                    best = site;
                }
            }
        }
        self.cells.push(best.weight, (cell, self.call));
        best
    }

    /// The corners in a cell, unless there may be many.
    fn few_corners(&self, tree: &Tree, cell: &Rectangle) -> Option<Vec<Place>> {
        let Size { radius, margin } = self.size;
        let core = self.size.everywhere_in(cell);
        let rims = tree.between(core, self.size.anywhere_in(cell), FEW_RIMS + 1);
        if rims.len() > FEW_RIMS {
            return None;
        }
        let place = |point: usize| tree.points()[point].0;
        // A lone point that is not among the rims is held from the cell's centre as well.
        let mut corners = Vec::new();
        for &from in &rims {
            corners.push(place(from));
            let others = rims.iter().filter(|&&to| to != from);
            corners.extend(others.map(|&to| centre_through(place(from), place(to), radius)));
        }
        tree.steps.take(corners.len());
        let cell = cell.grown(margin);
        corners.retain(|&corner| cell.contains(corner));
        Some(corners)
    }
}
