//! A small facility location problem, and a search for its best solution.

/// The closed sites that a search forces open in turn, to get out of a local optimum.
const KICKS: usize = 3;
const NOBODY: u32 = u32::MAX;

/// Sites that cost something, and save their clients something. A client saves at one site only.
pub(super) struct Subproblem {
    clients: usize,
    costs: Vec<f64>,
    starts: Vec<usize>,
    savings: Vec<(u32, f64)>,
}

impl Subproblem {
    pub fn new(clients: usize) -> Self {
        Self {
            clients,
            costs: Vec::new(),
            starts: vec![0],
            savings: Vec::with_capacity(512),
        }
    }

    /// Adds a site if `accept` does, which is told whether all its savings would pay its cost.
    pub fn offer_site(
        &mut self,
        cost: f64,
        savings: impl Iterator<Item = (usize, f64)>,
        accept: impl FnOnce(bool) -> bool,
    ) -> bool {
        let start = self.savings.len();
        self.savings
            .extend(savings.map(|(client, saving)| (client as u32, saving)));
        let total: f64 = self.savings[start..].iter().map(|saving| saving.1).sum();
        let accepted = accept(total > cost);
        if accepted {
            self.costs.push(cost);
            self.starts.push(self.savings.len());
        } else {
            self.savings.truncate(start);
        }
        accepted
    }

    pub fn cost(&self, site: usize) -> f64 {
        self.costs[site]
    }

    fn savings_at(&self, site: usize) -> &[(u32, f64)] {
        &self.savings[self.starts[site]..self.starts[site + 1]]
    }
}

/// A client's best and second-best saving, and the place of its site among the open ones.
#[derive(Clone, Copy)]
struct Served {
    best: f64,
    second: f64,
    by: u32,
}

const UNSERVED: Served = Served {
    best: 0.0,
    second: 0.0,
    by: NOBODY,
};

/// A site to open, and the place among the open ones of a site to close.
type Step = (Option<usize>, Option<usize>);

/// Some open sites.
#[derive(Clone)]
pub(super) struct OpenSites<'a> {
    subproblem: &'a Subproblem,
    open: Vec<usize>,
    served: Vec<Served>,
    /// For each open site, the gain of closing it.
    closing: Vec<f64>,
    profit: f64,
}

impl<'a> OpenSites<'a> {
    pub fn new(subproblem: &'a Subproblem, open: impl Iterator<Item = usize>) -> Self {
        let served = vec![UNSERVED; subproblem.clients];
        let mut sites = Self {
            subproblem,
            open: open.collect(),
            served,
            closing: Vec::new(),
            profit: 0.0,
        };
        sites.serve();
        sites
    }

    /// The savings less the costs.
    pub fn profit(&self) -> f64 {
        self.profit
    }

    pub fn is_open(&self, site: usize) -> bool {
        self.open.contains(&site)
    }

    pub fn server(&self, client: usize) -> Option<usize> {
        self.open.get(self.served[client].by as usize).copied()
    }

    fn serve(&mut self) {
        let subproblem = self.subproblem;
        for (&site, place) in self.open.iter().zip(0..) {
            for &(client, saving) in subproblem.savings_at(site) {
                let served = &mut self.served[client as usize];
                served.second = served.second.max(saving.min(served.best));
                if saving > served.best {
                    (served.best, served.by) = (saving, place);
                }
            }
        }
        self.closing.clear();
        self.profit = 0.0;
        for (&site, place) in self.open.iter().zip(0..) {
            let mut closing = subproblem.costs[site];
            self.profit -= closing;
            let clients = subproblem
                .savings_at(site)
                .iter()
                .map(|saving| &self.served[saving.0 as usize]);
            for served in clients.filter(|served| served.by == place) {
                closing -= served.best - served.second;
                self.profit += served.best;
            }
            self.closing.push(closing);
        }
    }

    fn take(&mut self, (opened, closed): Step) {
        for &site in &self.open {
            for &(client, _) in self.subproblem.savings_at(site) {
                self.served[client as usize] = UNSERVED;
            }
        }
        if let Some(place) = closed {
            self.open.swap_remove(place);
        }
        self.open.extend(opened);
        self.serve();
    }

    /// Tells `visit` the gain of every opening, closing and swap that leaves `pinned` as it is.
    fn visit_steps(&self, pinned: Option<usize>, mut visit: impl FnMut(f64, Step)) {
        let unpinned = || (0..self.open.len()).filter(|&place| Some(self.open[place]) != pinned);
        unpinned().for_each(|place| visit(self.closing[place], (None, Some(place))));
        let mut swapping = self.closing.clone();
        for site in (0..self.subproblem.costs.len())
            .filter(|&site| Some(site) != pinned && !self.is_open(site))
        {
            swapping.copy_from_slice(&self.closing);
            let mut opening = -self.subproblem.costs[site];
            for &(client, saving) in self.subproblem.savings_at(site) {
                let Served { best, second, by } = self.served[client as usize];
                let capped = if saving < best { saving } else { best };
                opening += saving - capped;
                if let Some(swap) = swapping.get_mut(by as usize) {
                    *swap += if capped > second {
                        capped - second
                    } else {
                        0.0
                    };
                }
            }
            visit(opening, (Some(site), None));
            unpinned()
                .for_each(|place| visit(opening + swapping[place], (Some(site), Some(place))));
        }
    }

    /// Takes the best step for as long as it gains.
    fn climb(&mut self, pinned: Option<usize>, least_gain: f64) {
        loop {
            let mut best = (least_gain, None);
            self.visit_steps(pinned, |gain, step| {
                if gain > best.0 {
                    best = (gain, Some(step));
                }
            });
            let Some(step) = best.1 else { return };
            self.take(step);
        }
    }

    /// The best of several climbs: from here, without the first open site, and with a site that
    /// nearly pays by itself or in exchange.
    pub fn improved(&self, least_gain: f64) -> Self {
        let mut best = self.clone();
        best.climb(None, least_gain);
        if best.profit > self.profit {
            return best;
        }
        let mut promise = vec![f64::NEG_INFINITY; self.subproblem.costs.len()];
        self.visit_steps(None, |gain, step| {
            if let (Some(site), None | Some(0)) = step {
                promise[site] = promise[site].max(gain);
            }
        });
        let mut closed: Vec<usize> = (0..promise.len())
            .filter(|&site| !self.is_open(site))
            .collect();
        closed.sort_by(|&a, &b| promise[b].total_cmp(&promise[a]));
        let openings = closed
            .into_iter()
            .take(KICKS)
            .map(|site| (site, (Some(site), None)));
        for (pinned, kick) in openings.chain([(self.open[0], (None, Some(0)))]) {
            let mut kicked = self.clone();
            kicked.take(kick);
            kicked.climb(Some(pinned), least_gain);
            if kicked.profit > best.profit + least_gain {
                kicked.climb(None, least_gain);
                best = kicked;
            }
        }
        best
    }
}
