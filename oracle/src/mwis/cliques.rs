//! Sets of robots that all conflict, so that at most one of each is selected.

use crate::lists::Lists;

/// Calls `visit` with the place in `list` of each of `wanted` that it holds. Both ascend.
#[inline]
fn find_each(wanted: &[u32], list: &[u32], mut visit: impl FnMut(usize)) {
    let far_apart = list.len() > 16 * wanted.len();
    let mut at = 0;
    for &vertex in wanted {
        if far_apart {
            at += list[at..].partition_point(|&other| other < vertex);
        }
        while list.get(at).is_some_and(|&other| other < vertex) {
            at += 1;
        }
        if list.get(at) == Some(&vertex) {
            visit(at);
        }
    }
}

/// Grows a maximal clique from an edge, by the most `attractive` vertex first. It comes out
/// ascending. It gives up, with an empty clique, once it cannot attract more than `least` in all.
fn grow(
    rivals: &Lists<u32>,
    edge: [u32; 2],
    attraction: impl Fn(u32) -> f64,
    least: f64,
    clique: &mut Vec<u32>,
) {
    let mut edge = edge;
    edge.sort_by_key(|&end| rivals[end as usize].len());
    clique.clear();
    clique.push(edge[0]);
    let mut held = attraction(edge[0]);
    let (mut candidates, mut left) = (rivals[edge[0] as usize].to_vec(), Vec::new());
    let mut next = Some(edge[1]);
    while let Some(member) = next {
        clique.push(member);
        held += attraction(member);
        let theirs = &rivals[member as usize];
        let (mut within_reach, mut best) = (held, f64::NEG_INFINITY);
        next = None;
        left.clear();
        find_each(&candidates, theirs, |at| {
            let pull = attraction(theirs[at]);
            left.push(theirs[at]);
            within_reach += pull;
            if pull > best {
                (best, next) = (pull, Some(theirs[at]));
            }
        });
        if within_reach <= least {
            return clique.clear();
        }
        std::mem::swap(&mut candidates, &mut left);
    }
    clique.sort_unstable();
}

/// Maximal cliques that between them hold every edge.
pub fn cover(rivals: &Lists<u32>) -> Lists<u32> {
    let mut covered = vec![false; rivals.values().len()];
    let mut uncovered: Vec<u32> = rivals.iter().map(|list| list.len() as u32).collect();
    let (mut cliques, mut clique) = (Lists::new(), Vec::new());
    for vertex in 0..rivals.len() {
        for edge in rivals.span(vertex) {
            if covered[edge] {
                continue;
            }
            let ends = [vertex as u32, rivals.values()[edge]];
            let attraction = |other: u32| f64::from(uncovered[other as usize]);
            grow(rivals, ends, attraction, 0.0, &mut clique);
            for member in clique.iter().map(|&member| member as usize) {
                let covered = &mut covered[rivals.span(member)];
                find_each(&clique, &rivals[member], |at| {
                    uncovered[member] -= u32::from(!std::mem::replace(&mut covered[at], true));
                });
            }
            cliques.push(clique.iter().copied());
        }
    }
    cliques
}

/// Cliques whose shares add up to more than 1, at most one for each vertex. Each `round` starts
/// from other edges.
pub fn overfull(rivals: &Lists<u32>, shares: &[f64], round: usize) -> Lists<u32> {
    const STARTS: usize = 4;
    let share = |vertex: u32| shares[vertex as usize];
    let (cliques, _) = Lists::build(rivals.len(), |vertex, best: &mut Vec<u32>| {
        if shares[vertex] < 0.01 {
            return;
        }
        let mut partners = rivals[vertex].to_vec();
        partners.retain(|&rival| share(rival) >= 0.01);
        let (mut most, mut clique) = (1.02, Vec::new());
        let starts = partners.iter().cycle().skip(round * STARTS);
        for &partner in starts.take(STARTS.min(partners.len())) {
            grow(rivals, [vertex as u32, partner], share, most, &mut clique);
            if !clique.is_empty() {
                most = clique.iter().map(|&member| share(member)).sum();
                best.clone_from(&clique);
            }
        }
    });
    let mut distinct: Vec<&[u32]> = cliques.iter().filter(|clique| !clique.is_empty()).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let mut cliques = Lists::new();
    distinct
        .iter()
        .for_each(|clique| cliques.push(clique.iter().copied()));
    cliques
}
