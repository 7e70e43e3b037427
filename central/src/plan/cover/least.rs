//! The lightest disk with its centre in a rectangle, by branch and bound.

use super::queue::{ENTRY_STEPS, Queue, Ties};
use super::single::Site;
use super::tree::Tree;
use super::{Goal, ROUNDING};
use crate::plan::plane::{Disk, Place, Rectangle};

/// A site at least as light as `start`, and a weight that no site in the region stays below.
/// The site is within 1 + `epsilon` of the bound unless the limit is reached.
pub fn lightest(
    tree: &Tree,
    radius: f64,
    region: Rectangle,
    start: Place,
    Goal { epsilon, limit }: Goal,
) -> (Site, f64) {
    let site = |centre| Site {
        centre,
        weight: tree.weigh(&[Disk::new(centre, radius)]),
    };
    // Every disk centred in the cell holds this much.
    let bound = |cell: &Rectangle| tree.weigh(&[Disk::new(cell.centre(), radius - cell.radius())]);
    let mut best = site(start);
    let mut set_aside = f64::INFINITY;
    // The queue yields the greatest key, so bounds are negated.
    let mut cells = Queue::of(-bound(&region), region, Ties::Oldest);
    while !tree.steps.reached(limit) {
        let enough = best.weight * (1.0 - ROUNDING) / (1.0 + epsilon);
        let Some((key, cell)) = cells.pop_above(-enough) else {
            break;
        };
        // The region's edge is often lightest, and the cells' centres never reach it.
        let outward = [0, 1].map(|axis| match cell {
            Rectangle { low, .. } if low[axis] == region.low[axis] => low[axis],
            Rectangle { high, .. } if high[axis] == region.high[axis] => high[axis],
            _ => cell.centre()[axis],
        });
        let outward = Some(outward).filter(|&place| place != cell.centre());
        for site in [cell.centre()].into_iter().chain(outward).map(site) {
            if site.weight < best.weight {
                best = site;
            }
        }
        let Some(halves) = cell.halves() else {
            set_aside = set_aside.min(-key);
            continue;
        };
        for half in halves {
            tree.steps.take(ENTRY_STEPS);
            cells.push(key.min(-bound(&half)), half);
        }
    }
    let open = cells.top().map_or(f64::INFINITY, |key| -key);
    (best, best.weight.min(set_aside).min(open))
}
