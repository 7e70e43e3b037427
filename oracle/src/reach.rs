//! How far a robot can serve: as far as its radio carries.

use rayon::prelude::*;
use swarmlet_sim::{Kind, World};

use crate::space::{GRAIN, nearest_other};

/// Which robots one robot can serve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reach {
    /// All, however far away.
    Unlimited,
    /// Those within this distance.
    Within(f64),
    /// On a graph, those one edge away. Among positions, those to which the world's
    /// [links](World::links) lead in both directions.
    Linked,
}

impl Reach {
    /// No robot in reach is farther away.
    pub(crate) fn farthest(self) -> f64 {
        match self {
            Self::Within(range) => range,
            Self::Unlimited | Self::Linked => f64::INFINITY,
        }
    }
}

/// By slot, the nearest chosen robot in reach and its distance. A chosen robot is its own nearest.
pub(crate) fn nearest_chosen(
    world: &World,
    is_chosen: &[bool],
    reach: Reach,
) -> Vec<Option<(usize, f64)>> {
    assert_eq!(is_chosen.len(), world.len(), "one flag for each slot");
    let robots = world.slots_of(Kind::Robot);
    let (chosen, others): (Vec<usize>, Vec<usize>) =
        robots.iter().partition(|&&slot| is_chosen[slot]);
    let nearest_linked = |&slot: &usize| {
        let candidates = linked(world, slot, |other| is_chosen[other]).into_iter();
        candidates.min_by(|a, b| a.1.total_cmp(&b.1))
    };
    let found = match reach {
        Reach::Linked => {
            let others = others.par_iter().with_min_len(GRAIN);
            others.map(nearest_linked).collect()
        }
        _ => nearest_other(world, &chosen, &others, reach.farthest()),
    };
    let mut nearest = vec![None; world.len()];
    for slot in chosen {
        nearest[slot] = Some((slot, 0.0));
    }
    for (slot, found) in others.into_iter().zip(found) {
        nearest[slot] = found;
    }
    nearest
}

/// The wanted robots that are [linked](Reach::Linked) to a slot, ascending, with their distances.
pub(crate) fn linked(
    world: &World,
    slot: usize,
    wanted: impl Fn(usize) -> bool,
) -> Vec<(usize, f64)> {
    let profiles = world.profiles();
    let mut others: Vec<usize> = match (world.graph(), world.links()) {
        (Some(graph), _) => {
            let edges = graph.edges_at(slot).iter();
            edges.map(|edge| edge.0 as usize).collect()
        }
        (None, Some(links)) => {
            let me = profiles[slot].id;
            let heard = links.heard_by(me).iter().map(|link| link.0);
            let mutual = heard.filter(|&other| links.delivery(me, other) > 0.0);
            mutual.filter_map(|other| world.slot_of(other)).collect()
        }
        (None, None) => Vec::new(),
    };
    let is_robot = |other: usize| world.present()[other] && profiles[other].kind == Kind::Robot;
    others.retain(|&other| other != slot && is_robot(other) && wanted(other));
    others.sort_unstable();
    others.dedup();
    let measured = |other| Some((other, world.distance_within(slot, other, f64::INFINITY)?));
    others.into_iter().filter_map(measured).collect()
}
