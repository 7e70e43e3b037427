//! The heaviest independent set of a small graph, by branch and bound.

/// Some vertices, one bit each.
pub(super) type Set = u64;
pub(super) const MOST_VERTICES: usize = Set::BITS as usize;
/// After this many branches, a search settles for the best that it has found.
const MOST_BRANCHES: u32 = 400;

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(first)
    })
}

pub(super) fn set_of(vertices: impl Iterator<Item = usize>) -> Set {
    vertices.fold(0, |set, vertex| set | 1 << vertex)
}

/// The search is quickest if vertices with few rivals come first.
pub(super) struct Graph {
    pub weights: Vec<f64>,
    pub rivals: Vec<Set>,
}

/// The state of a search.
struct Record {
    weight: f64,
    set: Option<Set>,
    branches: u32,
}

impl Graph {
    pub fn weight(&self, set: Set) -> f64 {
        members(set).map(|vertex| self.weights[vertex]).sum()
    }

    /// The vertices of `among` to which a path through `among` leads from `start`.
    pub fn component(&self, start: usize, among: Set) -> Set {
        let (mut reached, mut fresh) = (0, 1 << start);
        while fresh != 0 {
            reached |= fresh;
            let next = members(fresh).fold(0, |next, vertex| next | self.rivals[vertex]);
            fresh = next & among & !reached;
        }
        reached
    }

    /// The heaviest independent subset of `open`, if it weighs more than `floor`.
    pub fn heaviest(&self, open: Set, floor: f64) -> Option<Set> {
        let mut record = Record {
            weight: floor,
            set: None,
            branches: 0,
        };
        self.extend(0, 0.0, open, &mut record);
        record.set
    }

    fn extend(&self, chosen: Set, weight: f64, mut open: Set, record: &mut Record) {
        if weight > record.weight {
            (record.weight, record.set) = (weight, Some(chosen));
        }
        record.branches += 1;
        let mut needed = self.uncovered(open, record.weight - weight);
        while needed != 0 && record.branches < MOST_BRANCHES {
            let vertex = needed.ilog2() as usize;
            needed ^= 1 << vertex;
            open ^= 1 << vertex;
            let (heavier, rest) = (weight + self.weights[vertex], open & !self.rivals[vertex]);
            self.extend(chosen | 1 << vertex, heavier, rest, record);
        }
    }

    /// Spends `budget` on cliques, each of which pays off as much of every member's weight, and
    /// returns the vertices that are not paid off. An independent set has one vertex of a clique at
    /// most, so it needs one of those to weigh more than the budget.
    fn uncovered(&self, mut open: Set, mut budget: f64) -> Set {
        let mut owed = [0.0; MOST_VERTICES];
        owed[..self.weights.len()].copy_from_slice(&self.weights);
        let mut unaffordable = 0;
        while let Some(first) = members(open).next() {
            let price = owed[first];
            open ^= 1 << first;
            if price > budget {
                unaffordable |= 1 << first;
                continue;
            }
            budget -= price;
            let mut fitting = open & self.rivals[first];
            while let Some(vertex) = members(fitting).next() {
                fitting &= self.rivals[vertex];
                owed[vertex] -= price;
                open ^= Set::from(owed[vertex] <= 0.0) << vertex;
            }
        }
        unaffordable
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn it_matches_brute_force(
            weights in vec(0..9u8, 10),
            edges in vec((0..10usize, 0..10usize), 0..40),
        ) {
            let mut rivals = vec![0; 10];
            for (a, b) in edges.into_iter().filter(|(a, b)| a != b) {
                rivals[a] |= 1 << b;
                rivals[b] |= 1 << a;
            }
            let graph = Graph { weights: weights.into_iter().map(f64::from).collect(), rivals };
            let independent = |&set: &Set| members(set).all(|v| graph.rivals[v] & set == 0);
            let weights = (0..1024).filter(independent).map(|set| graph.weight(set));
            let optimum = weights.fold(0.0, f64::max);
            let found = graph.heaviest(1023, optimum - 3.0).filter(independent);
            prop_assert_eq!(found.map(|set| graph.weight(set)), Some(optimum));
            prop_assert_eq!(graph.heaviest(1023, optimum), None);
        }
    }
}
