//! Schneider and Wattenhofer's maximal independent set, in O(log* n) pulses on disk graphs.
//!
//! A competition takes three pulses: `Entered`, `Scored`, and `Ruler` or `Beaten`. A node enters
//! only while no neighbour competes, so neighbours that compete are always at the same step.

use serde::{Deserialize, Serialize};

use crate::Id;

/// Where a node stands that is neither in the set nor next to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Contest {
    /// It competes with this value: its id at first, and then its last score.
    Entered(u32),
    /// Its score in this competition. Lower is better.
    Scored(u32),
    /// No neighbour scored lower, but one tied. It starts afresh among the rulers.
    Ruler,
    /// A neighbour scored lower. It competes again with its score, unless it sees a ruler.
    Beaten(u32),
    /// It waits until no neighbour competes.
    Ruled,
}

impl Contest {
    pub(crate) fn enter(me: Id) -> Self {
        Self::Entered(me.number())
    }

    /// The next standing, or `None` for a node that has won a place in the set.
    ///
    /// The caller takes a winner's neighbours out of the contest in the next pulse.
    pub(crate) fn next(self, me: Id, mut neighbours: impl Iterator<Item = Self>) -> Option<Self> {
        Some(match self {
            Self::Entered(mine) => {
                let least = least_value(neighbours).filter(|&least| least <= mine)?;
                Self::Scored(highest_differing_bit(mine, least))
            }
            Self::Scored(mine) => {
                let least = least_value(neighbours).filter(|&least| least <= mine)?;
                if least == mine {
                    Self::Ruler
                } else {
                    Self::Beaten(mine)
                }
            }
            Self::Ruler => Self::enter(me),
            Self::Beaten(_) if neighbours.any(|other| other == Self::Ruler) => Self::Ruled,
            Self::Beaten(score) => Self::Entered(score),
            Self::Ruled if neighbours.all(|other| other == Self::Ruled) => Self::enter(me),
            Self::Ruled => Self::Ruled,
        })
    }
}

fn least_value(neighbours: impl Iterator<Item = Contest>) -> Option<u32> {
    let value = |other| match other {
        Contest::Entered(value) | Contest::Scored(value) => Some(value),
        _ => None,
    };
    neighbours.filter_map(value).min()
}

/// Counted from 1, and 0 for equal values. It shrinks a value to its logarithm.
fn highest_differing_bit(a: u32, b: u32) -> u32 {
    u32::BITS - (a ^ b).leading_zeros()
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::random::Key;

    /// Who ends in the set, and after how many pulses. A node's index is its id.
    fn compete(neighbours: &[Vec<usize>]) -> (Vec<bool>, u32) {
        let id = |node: usize| Id::new(node as u32);
        let nodes = 0..neighbours.len();
        let mut contests: Vec<_> = nodes.clone().map(|n| Some(Contest::enter(id(n)))).collect();
        let (mut members, mut pulses) = (vec![false; neighbours.len()], 0);
        while contests.iter().any(Option::is_some) {
            let (said, won) = (contests.clone(), members.clone());
            for node in nodes.clone() {
                let Some(contest) = said[node] else { continue };
                if neighbours[node].iter().any(|&other| won[other]) {
                    contests[node] = None;
                } else {
                    let heard = neighbours[node].iter().filter_map(|&other| said[other]);
                    contests[node] = contest.next(id(node), heard);
                    members[node] = contests[node].is_none();
                }
            }
            pulses += 1;
            assert!(pulses < 1000, "the contest does not end");
        }
        (members, pulses)
    }

    /// Checks that each node is either in the set or next to it, and returns the pulses.
    fn assert_maximal_independent(neighbours: &[Vec<usize>]) -> u32 {
        let (members, pulses) = compete(neighbours);
        for (node, others) in neighbours.iter().enumerate() {
            let dominated = others.iter().any(|&other| members[other]);
            assert_ne!(members[node], dominated, "node {node}");
        }
        pulses
    }

    fn graph(nodes: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); nodes];
        for (a, b) in edges {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        neighbours
    }

    #[test]
    fn the_set_is_independent_and_maximal_on_any_graph() {
        for seed in 0..500 {
            let mut random = Key::new(seed, "graph").stream();
            let (nodes, density) = (random.random_range(1..80), random.random::<f64>().powi(3));
            let pairs = (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b)));
            assert_maximal_independent(&graph(
                nodes,
                pairs.filter(|_| random.random_bool(density)),
            ));
        }
    }

    #[test]
    fn a_line_takes_few_pulses_whatever_its_length_and_ids() {
        for nodes in [200, 20_000] {
            let sorted: Vec<usize> = (0..nodes).collect();
            let mut shuffled = sorted.clone();
            shuffled.shuffle(&mut Key::new(1, "ids").stream());
            for ids in [sorted, shuffled] {
                let line = graph(nodes, ids.windows(2).map(|pair| (pair[0], pair[1])));
                let pulses = assert_maximal_independent(&line);
                assert!(pulses <= 20, "{pulses} pulses for {nodes} nodes");
            }
        }
    }
}
