//! Whether a few sets hold every element, by branch and bound.

use super::Steps;

type Bits = Vec<u64>;

pub struct SetCover {
    sets: Vec<Bits>,
    /// The sets that hold each element.
    holders: Vec<Vec<u32>>,
}

fn has(bits: &Bits, element: usize) -> bool {
    bits[element / 64] >> (element % 64) & 1 == 1
}

fn common(a: &Bits, b: &Bits) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones()).sum()
}

impl SetCover {
    pub fn new(elements: usize, sets: impl Iterator<Item = impl Iterator<Item = usize>>) -> Self {
        let mut holders = vec![Vec::new(); elements];
        let pack = |(set, index)| {
            let mut bits = vec![0; elements.div_ceil(64)];
            for element in set {
                let element: usize = element;
                bits[element / 64] |= 1 << (element % 64);
                holders[element].push(index);
            }
            bits
        };
        let sets = sets.zip(0..).map(pack).collect();
        Self { sets, holders }
    }

    /// At most `most` sets that hold everything, or `Some(None)` if there are none.
    /// `None` if the steps run out.
    pub fn solve(&self, most: usize, steps: &mut Steps) -> Option<Option<Vec<usize>>> {
        let mut order: Vec<usize> = (0..self.holders.len()).collect();
        order.sort_by_key(|&element| self.holders[element].len());
        let missing = vec![u64::MAX; order.len().div_ceil(64)];
        self.complete(&missing, &order, most, steps)
    }

    /// Branches on the missing element that the fewest sets hold, which `order` has first.
    fn complete(
        &self,
        missing: &Bits,
        order: &[usize],
        most: usize,
        steps: &mut Steps,
    ) -> Option<Option<Vec<usize>>> {
        let Some(at) = order.iter().position(|&element| has(missing, element)) else {
            return Some(Some(Vec::new()));
        };
        steps.spend(at + missing.len())?;
        if most == 0 {
            return Some(None);
        }
        let options = &self.holders[order[at]];
        steps.spend(options.len() * (missing.len() + 10))?;
        let gain = |&set: &u32| (common(missing, &self.sets[set as usize]), set as usize);
        let mut options: Vec<_> = options.iter().map(gain).collect();
        options.sort_unstable_by(|a, b| b.cmp(a));
        if most == 1 {
            options.truncate(1);
        }
        let mut failed: Vec<Bits> = Vec::new();
        for (_, set) in options {
            let rest: Bits = missing
                .iter()
                .zip(&self.sets[set])
                .map(|(missing, held)| missing & !held)
                .collect();
            steps.spend(failed.len() * rest.len().min(4) + rest.len() + 20)?;
            let is_easier = |other: &Bits| other.iter().zip(&rest).all(|(a, b)| a & !b == 0);
            if failed.iter().any(is_easier) {
                continue;
            }
            match self.complete(&rest, &order[at..], most - 1, steps)? {
                Some(chosen) => return Some(Some([chosen, vec![set]].concat())),
                None => failed.push(rest),
            }
        }
        Some(None)
    }
}
