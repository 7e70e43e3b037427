//! Where a gateway is worth trying: the cells of the nodes' disks (section 4 of the paper).

use std::cmp::Reverse;

use rayon::prelude::*;

use super::network::{FLOOD_STEPS, HopField, Network};
use super::{Place, Steps};
use crate::plan::plane::squared_distance;

/// The most entries in a table of hops, of two bytes each.
const MOST_ENTRIES: usize = 300_000_000;
/// In a table, the hops of a node that no path reaches.
pub const FAR: u16 = u16::MAX;

/// Where the rims around two nodes cross, to the left of the way from `a` to `b`.
///
/// Every convex cell of several disks has such a corner with `a` numbered before `b`, since the
/// numbers of its arcs cannot fall all the way round. Disks that touch give their one point.
pub fn crossing(network: &Network, a: usize, b: usize) -> Place {
    let (from, to) = (network.points()[a], network.points()[b]);
    let (dx, dy, length) = (to[0] - from[0], to[1] - from[1], squared_distance(from, to));
    let aside = (network.rim * network.rim / length - 0.25).max(0.0).sqrt();
    if !aside.is_finite() {
        return from;
    }
    [
        from[0] + (dx / 2.0 - aside * dy),
        from[1] + (dy / 2.0 + aside * dx),
    ]
}

/// A site in each cell whose nodes no other cell has all of.
pub fn maximal(network: &Network, steps: &mut Steps) -> Option<Vec<Place>> {
    let near = |node: usize| network.within(network.points()[node], 2.0 * network.reach);
    for node in 0..network.len() {
        steps.spend(FLOOD_STEPS + 2 * near(node).len().pow(2))?;
    }
    let mut corners = Vec::new();
    for a in 0..network.len() {
        let near = near(a);
        for &b in near.iter().filter(|&&b| b >= a) {
            let site = crossing(network, a, b);
            let heard = near.iter().filter(|&&node| network.hears(site, node));
            corners.push((Reverse(heard.count()), site));
        }
    }
    corners.sort_by_key(|corner| corner.0);

    let (mut sites, mut sites_of) = (Vec::new(), vec![Vec::<u32>::new(); network.len()]);
    for (_, site) in corners {
        let heard = network.heard_at(site);
        let Some(rivals) = heard
            .iter()
            .map(|&node| &sites_of[node])
            .min_by_key(|all| all.len())
        else {
            continue;
        };
        let hears_all = |&rival: &u32| {
            heard
                .iter()
                .all(|&node| network.hears(sites[rival as usize], node))
        };
        if !rivals.iter().any(hears_all) {
            heard
                .iter()
                .for_each(|&node| sites_of[node].push(sites.len() as u32));
            sites.push(site);
        }
    }
    Some(sites)
}

/// The hops to each node from a gateway whose first hop reaches only one node: a row for each.
pub fn node_rows(network: &Network, steps: &mut Steps) -> Option<Vec<Vec<u16>>> {
    let entries = network.len().pow(2);
    (entries <= MOST_ENTRIES).then_some(())?;
    steps.spend(entries * FLOOD_STEPS)?;
    let row = |&point: &Place| {
        let mut field = HopField::new(network);
        field.flood(&[point], 0.0, u32::MAX);
        let narrow = |&hops: &u32| u16::try_from(hops).unwrap_or(FAR);
        field.hops.iter().map(narrow).collect()
    };
    Some(network.points().par_iter().map(row).collect())
}

/// The hops to each node from each site.
pub fn site_rows(network: &Network, sites: &[Place], steps: &mut Steps) -> Option<Vec<Vec<u16>>> {
    (sites.len() * network.len() <= MOST_ENTRIES).then_some(())?;
    let heard: usize = sites.iter().map(|&site| network.heard_at(site).len()).sum();
    steps.spend(heard * network.len() / 8)?;
    let node_rows = node_rows(network, steps)?;
    let row = |&site: &Place| {
        let mut row = vec![FAR; network.len()];
        for node in network.heard_at(site) {
            lower(&mut row, &node_rows[node]);
        }
        row
    };
    Some(sites.par_iter().map(row).collect())
}

/// Makes each entry of `row` the lesser of it and the other's.
pub fn lower(row: &mut [u16], other: &[u16]) {
    row.iter_mut()
        .zip(other)
        .for_each(|(hops, &other)| *hops = other.min(*hops));
}
