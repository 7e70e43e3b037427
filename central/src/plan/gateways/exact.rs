//! The searches over every cell: exact (sections 6.1, 6.3 and 9.3), and within one hop (6.2).

use super::cells::{self, FAR, lower};
use super::network::Network;
use super::set_cover::SetCover;
use super::{Objective, Place, Steps};

/// A search of more gateways than this would end the stack before it ended itself.
pub const DEEPEST: usize = 1000;

/// The best sites, if they beat `known`. `None` if the steps run out.
///
/// With `patience`, the search may take that many steps more, but only if even its worst case ends
/// within them. So it is never given up late.
pub fn solve(
    network: &Network,
    (count, objective): (usize, Objective),
    known: Option<u64>,
    patience: Steps,
) -> Option<Option<Vec<Place>>> {
    (count <= DEEPEST).then_some(())?;
    let patient = patience.0 > Steps::QUICK.0;
    let mut steps = if count == 1 || !patient {
        patience
    } else {
        Steps(10 * Steps::QUICK.0)
    };
    let sites = cells::maximal(network, &mut steps)?;
    let combinations: f64 = (0..count.min(sites.len() / 2))
        .map(|taken| (sites.len() - taken) as f64 / (taken + 1) as f64)
        .product();
    let each = match objective {
        Objective::Worst => network.len() / 64 + 1,
        Objective::Sum => network.len() / 4 + 1,
    };
    let sure_to_end = patient && combinations * each as f64 <= patience.0 as f64;
    steps = if sure_to_end {
        patience
    } else {
        Steps(steps.0.min(2 * Steps::QUICK.0))
    };
    let rows = cells::site_rows(network, &sites, &mut steps)?;
    if sure_to_end {
        steps = Steps(usize::MAX);
    }
    let chosen = match objective {
        Objective::Worst => least_worst(&rows, count, known, &mut steps)?,
        Objective::Sum => least_sum(&rows, count, known, &mut steps)?,
    };
    Some(chosen.map(|chosen| chosen.iter().map(|&cell| sites[cell]).collect()))
}

fn worst(row: &[u16]) -> u16 {
    row.iter().copied().max().unwrap_or(0)
}

/// Bisects on the hops: each cell serves a set of nodes within them.
fn least_worst(
    rows: &[Vec<u16>],
    count: usize,
    known: Option<u64>,
    steps: &mut Steps,
) -> Option<Option<Vec<usize>>> {
    let nodes = rows[0].len();
    let (mut low, mut high) = (1, known.map_or(nodes + 1, |hops| hops as usize));
    if count == 1 {
        let best = (0..rows.len()).min_by_key(|&cell| worst(&rows[cell]));
        let beats = |&cell: &usize| usize::from(worst(&rows[cell])) < high;
        return Some(best.filter(beats).map(|cell| vec![cell]));
    }
    // What is known is often the optimum, and one try proves that.
    let (mut best, mut hops) = (None, high - 1);
    while low < high {
        steps.spend(rows.len() * nodes)?;
        let served = rows
            .iter()
            .map(|row| (0..nodes).filter(move |&node| usize::from(row[node]) <= hops));
        match SetCover::new(nodes, served).solve(count, steps)? {
            Some(chosen) => (best, high) = (Some(chosen), hops),
            None => low = hops + 1,
        }
        hops = low.midpoint(high);
    }
    Some(best)
}

fn least_sum(
    rows: &[Vec<u16>],
    count: usize,
    known: Option<u64>,
    steps: &mut Steps,
) -> Option<Option<Vec<usize>>> {
    let mut search = SumSearch {
        rows,
        chosen: Vec::new(),
        best: None,
        least: known.unwrap_or(u64::MAX),
    };
    let cells: Vec<usize> = (0..rows.len()).collect();
    search.extend(&vec![FAR; rows[0].len()], &cells, count, steps)?;
    Some(search.best)
}

struct SumSearch<'a> {
    rows: &'a [Vec<u16>],
    chosen: Vec<usize>,
    best: Option<Vec<usize>>,
    least: u64,
}

impl SumSearch<'_> {
    /// Tries `left` more of the `cells`. Together they gain no more than each would alone.
    fn extend(
        &mut self,
        hops: &[u16],
        cells: &[usize],
        left: usize,
        steps: &mut Steps,
    ) -> Option<()> {
        let sum: u64 = hops.iter().copied().map(u64::from).sum();
        if sum < self.least && worst(hops) < FAR {
            (self.least, self.best) = (sum, Some(self.chosen.clone()));
        }
        if left == 0 {
            return Some(());
        }
        steps.spend(cells.len() * (hops.len() / 4 + 10))?;
        let gain = |cell: usize| -> u32 {
            let both = hops.iter().zip(&self.rows[cell]);
            both.map(|(&old, &new)| u32::from(old.saturating_sub(new)))
                .sum()
        };
        let mut options: Vec<_> = cells
            .iter()
            .map(|&cell| (u64::from(gain(cell)), cell))
            .collect();
        options.retain(|&(gain, _)| gain > 0);
        options.sort_unstable_by(|a, b| b.cmp(a));
        let (gains, cells): (Vec<u64>, Vec<usize>) = options.into_iter().unzip();
        for (rank, &cell) in cells.iter().enumerate() {
            let hope = sum.saturating_sub(gains[rank..].iter().take(left).sum());
            if hope >= self.least {
                break;
            }
            steps.spend(hops.len())?;
            let mut hops = hops.to_vec();
            lower(&mut hops, &self.rows[cell]);
            self.chosen.push(cell);
            self.extend(&hops, &cells[rank + 1..], left - 1, steps)?;
            self.chosen.pop();
        }
        Some(())
    }
}

/// One site, with an estimate of its hops that is the optimum or one more; `Some(None)` if no site
/// reaches everyone. A few of a cell's nodes stand for the rest, each of which is linked to one.
pub fn within_one_hop(network: &Network, mut steps: Steps) -> Option<Option<(Place, u64)>> {
    let mut ahead = steps;
    ahead.spend(network.len().pow(2) * super::network::FLOOD_STEPS)?;
    let sites = cells::maximal(network, &mut steps)?;
    steps.spend(sites.len() * network.len() / 2)?;
    let rows = cells::node_rows(network, &mut steps)?;
    let estimate = |&site: &Place| {
        let mut hops = vec![FAR; network.len()];
        for node in network.heard_at(site) {
            if hops[node] > 2 {
                lower(&mut hops, &rows[node]);
            }
        }
        (site, worst(&hops))
    };
    let best = sites.iter().map(estimate).min_by_key(|&(_, hops)| hops);
    Some(
        best.filter(|&(_, hops)| hops < FAR)
            .map(|(site, hops)| (site, hops.into())),
    )
}
