//! Local search for centres that meet one radius. It swaps centres towards a demand that is short,
//! and a demand counts for more the longer it stays short, which leads out of local optima.

use super::instance::{Instance, Solution};
use super::reach::{Bits, Reach};

/// The effort for each radius.
pub const STEPS: usize = 200_000_000;
pub const MOVES_PER_NODE: usize = 100;
/// A site that has been closed stays closed for this many moves.
const REST: usize = 2;

/// One of the items, the same for the same `turn` and unrelated from one turn to the next.
pub fn pick(items: &[usize], turn: usize) -> Option<usize> {
    let mixed = (turn as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    Some(items[(mixed as usize).checked_rem(items.len())?])
}

pub fn cover(instance: &Instance, reach: &Reach, start: &[usize]) -> Option<Solution> {
    let mut search = Search::new(instance, reach, start);
    for turn in REST + 1..MOVES_PER_NODE * instance.nodes() {
        let short = search.short.members();
        let Some(target) = pick(&short, turn) else {
            return Some(instance.solution(search.open.members()));
        };
        if search.steps > STEPS {
            break;
        }
        for demand in short {
            search.urgency[demand] += 1;
        }
        search.swap_towards(target, turn);
    }
    None
}

struct Search<'a> {
    instance: &'a Instance,
    reach: &'a Reach,
    open: Bits,
    /// How much of each demand's need the open sites meet.
    met: Vec<usize>,
    /// The demands that lack a centre, and those that have none to spare.
    short: Bits,
    tight: Bits,
    urgency: Vec<usize>,
    /// The turn in which each site last opened or closed.
    changed: Vec<usize>,
    steps: usize,
}

impl<'a> Search<'a> {
    fn new(instance: &'a Instance, reach: &'a Reach, start: &[usize]) -> Self {
        let mut all = Bits::new(instance.demands());
        (0..instance.demands()).for_each(|demand| all.set(demand, true));
        let mut search = Self {
            instance,
            reach,
            open: Bits::new(instance.nodes()),
            met: vec![0; instance.demands()],
            short: all.clone(),
            tight: all,
            urgency: vec![1; instance.demands()],
            changed: vec![0; instance.nodes()],
            steps: 0,
        };
        start.iter().for_each(|&site| search.switch(site, true, 0));
        search
    }

    /// Opens the best site within reach of `target`, and closes others until the budget holds.
    fn swap_towards(&mut self, target: usize, turn: usize) {
        let mut choices = self.reach.balls[target].members();
        choices.retain(|&site| {
            !self.open.has(site)
                && self.changed[site] + REST < turn
                && self.instance.affords(&[site])
        });
        let Some(opened) = self.best(&choices) else {
            return;
        };
        self.switch(opened, true, turn);
        loop {
            let mut centres = self.open.members();
            if self.instance.affords(&centres) {
                return;
            }
            centres.retain(|&site| site != opened);
            let closed = self.best(&centres).unwrap_or(opened);
            self.switch(closed, false, turn);
        }
    }

    /// The site whose switch does most good for its cost; of equals, the one longest unchanged.
    fn best(&mut self, sites: &[usize]) -> Option<usize> {
        let scored = sites.iter().map(|&site| {
            let is_open = self.open.has(site);
            let affected = if is_open { &self.tight } else { &self.short };
            let mut effect = 0;
            self.steps += self.reach.served()[site].each_shared(affected, |demand| {
                effect += self.urgency[demand] * self.instance.worth(site, demand);
            });
            let rate = effect as f64 / self.instance.costs[site].max(f64::MIN_POSITIVE);
            (if is_open { rate } else { -rate }, self.changed[site], site)
        });
        let best = scored.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        best.map(|(.., site)| site)
    }

    fn switch(&mut self, site: usize, open: bool, turn: usize) {
        let need = self.instance.need();
        self.open.set(site, open);
        self.changed[site] = turn;
        self.steps += self.reach.served()[site].each(|demand| {
            let (met, worth) = (&mut self.met[demand], self.instance.worth(site, demand));
            *met = if open { *met + worth } else { *met - worth };
            self.short.set(demand, *met < need);
            self.tight.set(demand, *met <= need);
        });
    }
}
