//! The sets of points that one disk can hold.

use std::cmp::Reverse;

use super::single::Size;
use super::tree::{Limit, Tree};
use crate::plan::plane::{Disk, Place, centre_through};

/// Whether the lists would be short enough. Each point's neighbours make a corner each, which
/// holds about as many points again.
pub fn is_small(tree: &Tree, size: Size, most_entries: usize) -> bool {
    let mut entries = 0;
    tree.points().iter().all(|&(place, _)| {
        entries += neighbours(tree, size, place).len().pow(2);
        entries <= most_entries
    })
}

fn neighbours(tree: &Tree, size: Size, place: Place) -> Vec<usize> {
    tree.within(Disk::new(place, 2.0 * size.reach()))
}

pub struct Candidate {
    pub centre: Place,
    /// In ascending order.
    pub points: Vec<usize>,
}

/// The corners whose points no other corner holds all of.
pub fn candidates(tree: &Tree, size: Size, limit: Limit) -> Option<Vec<Candidate>> {
    let mut corners = Vec::new();
    for (from, &(place, _)) in tree.points().iter().enumerate() {
        corners.extend(neighbours(tree, size, place).into_iter().map(|to| {
            let other = tree.points()[to].0;
            let centre = if to == from {
                place
            } else {
                centre_through(place, other, size.radius)
            };
            (tree.within(size.at(centre)).len(), centre)
        }));
    }
    corners.sort_by_key(|&(count, _)| Reverse(count));
    let mut kept: Vec<Candidate> = Vec::new();
    let mut holders: Vec<Vec<usize>> = vec![Vec::new(); tree.points().len()];
    for (_, centre) in corners {
        let points = tree.within(size.at(centre));
        let Some(rivals) = points
            .iter()
            .map(|&point| &holders[point])
            .min_by_key(|list| list.len())
        else {
            continue;
        };
        let holds_all = |&rival: &usize| {
            let disk = size.at(kept[rival].centre);
            let held = points
                .iter()
                .take_while(|&&point| disk.holds(tree.points()[point].0))
                .count();
            tree.steps.take(held + 1);
            held == points.len()
        };
        if !rivals.iter().any(holds_all) {
            for &point in &points {
                holders[point].push(kept.len());
            }
            kept.push(Candidate { centre, points });
        }
        if tree.steps.reached(limit) {
            return None;
        }
    }
    Some(kept)
}
