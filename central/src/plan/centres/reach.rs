//! The threshold graph: which sites are within a radius of which demands.

use std::cell::OnceCell;

use rayon::prelude::*;

use super::instance::Instance;

/// A set of small numbers.
#[derive(Clone)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn new(size: usize) -> Self {
        Self(vec![0; size.div_ceil(64)])
    }

    #[inline]
    pub fn set(&mut self, index: usize, present: bool) {
        let word = &mut self.0[index / 64];
        *word = *word & !(1 << (index % 64)) | u64::from(present) << (index % 64);
    }

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    /// Visits the members of both sets in order, and returns the steps that it took.
    #[inline]
    pub fn each_shared(&self, other: &Self, mut visit: impl FnMut(usize)) -> usize {
        let mut steps = self.0.len();
        for (at, (a, b)) in self.0.iter().zip(&other.0).enumerate() {
            let mut word = a & b;
            while word != 0 {
                visit(at * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
                steps += 1;
            }
        }
        steps
    }

    #[inline]
    pub fn each(&self, visit: impl FnMut(usize)) -> usize {
        self.each_shared(self, visit)
    }

    pub fn members(&self) -> Vec<usize> {
        let mut members = Vec::new();
        self.each(|member| members.push(member));
        members
    }
}

pub struct Reach {
    /// For each demand, the sites within the radius.
    pub balls: Vec<Bits>,
    /// The greatest length within the radius, which gives the same graph.
    pub radius: f64,
    /// The least length beyond it.
    next_radius: f64,
    nodes: usize,
    served: OnceCell<Vec<Bits>>,
}

impl Reach {
    fn new(instance: &Instance, radius: f64) -> Self {
        let ball = |demand| {
            let (mut ball, length_from) = (Bits::new(instance.nodes()), instance.lengths(demand));
            let (mut inside, mut outside) = (0.0, f64::INFINITY);
            for &site in &instance.sites {
                let length = length_from(site);
                if length <= radius {
                    ball.set(site, true);
                    inside = length.max(inside);
                } else if length < outside {
                    outside = length;
                }
            }
            (ball, (inside, outside))
        };
        let (balls, edges): (Vec<_>, Vec<_>) =
            (0..instance.demands()).into_par_iter().map(ball).unzip();
        Self {
            balls,
            radius: edges.iter().map(|edge| edge.0).fold(0.0, f64::max),
            next_radius: edges
                .iter()
                .map(|edge| edge.1)
                .fold(f64::INFINITY, f64::min),
            nodes: instance.nodes(),
            served: OnceCell::new(),
        }
    }

    /// For each site, the demands within the radius.
    pub fn served(&self) -> &[Bits] {
        self.served.get_or_init(|| {
            let mut served = vec![Bits::new(self.balls.len()); self.nodes];
            for (demand, ball) in self.balls.iter().enumerate() {
                ball.each(|site| served[site].set(demand, true));
            }
            served
        })
    }
}

/// How many radii a costly method may try. On a large input, ten leave about 0.1% untried.
pub fn costly_attempts(instance: &Instance) -> usize {
    const LARGE: usize = 500_000;
    if instance.demands() * instance.sites.len() > LARGE {
        10
    } else {
        usize::MAX
    }
}

/// Narrows `low..=high`, to one radius if `attempts` allows. `attempt` returns a radius that it met,
/// no greater than the graph's, or fails. If each failure proves its radius too small, the result
/// is a lower bound.
pub fn bisect(
    instance: &Instance,
    mut low: f64,
    mut high: f64,
    mut attempts: usize,
    mut attempt: impl FnMut(&Reach) -> Option<f64>,
) -> f64 {
    while low < high && attempts > 0 {
        attempts -= 1;
        // The bits of floats that are not negative sort as the floats do, up to infinity.
        let middle = f64::from_bits(low.to_bits().midpoint(high.to_bits()));
        let reach = Reach::new(instance, middle);
        match attempt(&reach) {
            Some(met) => high = met,
            None => low = reach.next_radius,
        }
    }
    low
}
