//! The heaviest independent set as a packing, whose resources are cliques.

use swarmlet_sim::{Kind, World};

use super::cliques;
use super::conflicts::Conflicts;
use crate::bound::{Bound, Effort, link_limit};
use crate::lists::Lists;
use crate::packing::ascent::{Ascent, Estimate};
use crate::packing::{Choice, Item, Link, Packing, search};
use crate::space::cells::Cells;
use crate::space::near::Near;

/// The passes between two searches for cliques.
const PASSES_PER_ROUND: usize = 30;
const MOST_ROUNDS: usize = 24;

/// Proves a weight that no independent set exceeds.
pub fn bound(world: &World, range: f64, effort: Effort) -> Bound {
    with_link_limit(world, range, link_limit(world), effort)
}

pub fn with_link_limit(world: &World, range: f64, limit: usize, effort: Effort) -> Bound {
    let robots = &world.slots_of(Kind::Robot);
    let mut conflicts = Conflicts::new(&Near::new(world, robots), range, limit);
    let complete = conflicts.cut_short == 0;
    // Ever larger cells, each a clique, stand for their heaviest robots until the links fit.
    let range = world.straight_range(range);
    for diagonal in [range / 16.0, range / 8.0, range / 4.0, range / 3.0] {
        if conflicts.cut_short * 20 > conflicts.weights.len()
            && let Some(cells) = Cells::new(world, robots, |_, size| size <= diagonal)
        {
            conflicts = Conflicts::new(&cells.near(), range, limit);
        }
    }
    conflicts.reduce();
    let mut bound = search::solve(with_tight_cliques(&conflicts, effort), effort);
    bound.exact &= complete;
    bound
}

/// Starts from cliques that cover the edges, and adds those that the relaxed optimum overfills.
fn with_tight_cliques(conflicts: &Conflicts, effort: Effort) -> Packing {
    let mut cliques = cliques::cover(&conflicts.rivals);
    let covering = cliques.len();
    let mut packing = packing_of(conflicts, &cliques);
    // Better cliques gain more than better prices, so they get most of the passes.
    let passes = effort.passes_over(packing.size()).saturating_mul(3) / 2;
    let rounds = (passes / PASSES_PER_ROUND).min(MOST_ROUNDS);
    let free = vec![Choice::Free; packing.items.len()];
    let mut estimate = Ascent::new(&packing).start(PASSES_PER_ROUND);
    for round in 0..rounds {
        let Estimate { prices, shares } = &mut estimate;
        // An added clique that has no price does nothing for the bound.
        let useful: Vec<usize> = (0..cliques.len())
            .filter(|&clique| clique < covering || prices[clique] > 0.0)
            .collect();
        let overfull = cliques::overfull(&conflicts.rivals, shares, round);
        let mut next = Lists::new();
        for clique in useful.iter().map(|&at| &cliques[at]).chain(overfull.iter()) {
            next.push(clique.iter().copied());
        }
        *prices = useful.iter().map(|&clique| prices[clique]).collect();
        prices.resize(next.len(), 0.0);
        cliques = next;
        packing = packing_of(conflicts, &cliques);
        if round + 1 < rounds {
            Ascent::new(&packing).resume(&mut estimate, &free, PASSES_PER_ROUND);
        }
    }
    packing
}

fn packing_of(conflicts: &Conflicts, cliques: &Lists<u32>) -> Packing {
    let weights = &conflicts.weights;
    Packing {
        items: weights
            .iter()
            .map(|&weight| Item::Vertex { weight })
            .collect(),
        links: cliques.transpose(weights.len(), |clique, member| {
            (member as usize, Link::new(clique, 1.0))
        }),
        resources: cliques.len(),
    }
}
