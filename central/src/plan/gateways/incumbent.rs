//! Chooses a method, and keeps what each finds and proves.

use super::line::Line;
use super::local::{self, Search};
use super::network::HopField;
use super::{Method, Objective, Place, Placement, Refusal, Steps, bound, exact, routes};

/// Corollary 9, for a connected network.
const GREEDY_FACTOR: f64 = 26.0;

/// The best sites so far, and what is proven.
pub struct Incumbent<'a> {
    search: &'a Search<'a>,
    count: usize,
    sites: Vec<Place>,
    method: Method,
    bound: u64,
    needed: usize,
}

impl<'a> Incumbent<'a> {
    pub fn new(search: &'a Search<'a>, count: usize) -> Self {
        Self {
            search,
            count,
            sites: Vec::new(),
            method: Method::Greedy,
            bound: 1,
            needed: 1,
        }
    }

    fn is_impossible(&self) -> bool {
        self.needed > self.count
    }

    fn prove_impossible(&mut self) {
        self.needed = self.needed.max(self.count + 1);
    }

    pub fn on_line(&mut self, line: &Line) {
        match line.solve(self.count) {
            Some((sites, hops)) => (self.sites, self.bound) = (sites, hops),
            None => {
                self.greedy();
                self.prove_impossible();
            }
        }
        self.method = Method::Line;
    }

    /// Every method starts from the greedy plan, which may leave nothing to search for.
    pub fn in_plane(&mut self, method: Option<Method>) -> Result<(), Refusal> {
        let known = self.greedy();
        let may_approximate = self.count == 1 && self.search.objective == Objective::Worst;
        if self.is_impossible() || known == Some(self.bound) {
            self.method = method.unwrap_or(Method::Greedy);
            return Ok(());
        }
        let done = match method {
            Some(Method::Exact) => self.exact(known, Steps::PATIENT),
            Some(Method::Approx) => self.approx(known, Steps::PATIENT),
            Some(_) => true,
            None => {
                let steps = Steps(4 * Steps::QUICK.0);
                self.exact(known, Steps::QUICK) || (may_approximate && self.approx(known, steps))
            }
        };
        match method {
            Some(method) if !done => Err(Refusal::TooSlow {
                method: method.name(),
                instead: "greedy",
            }),
            _ => Ok(()),
        }
    }

    /// Returns the objective.
    fn greedy(&mut self) -> Option<u64> {
        let Search {
            network,
            parts,
            objective,
        } = *self.search;
        let joining = parts.join(network, self.count);
        (self.sites, self.needed) = (joining.sites, joining.needed);
        local::fill(network, &mut self.sites, self.count);
        self.search.polish(&mut self.sites);
        if !self.is_impossible() {
            let known = HopField::of(network, &self.sites).worst();
            let worst = bound::worst(network, self.count, known.min(network.len() as u32));
            self.bound = match objective {
                Objective::Worst => worst.into(),
                Objective::Sum => bound::sum(network, self.count, worst),
            };
        }
        self.search.value(&self.sites)
    }

    /// Says whether the steps sufficed.
    fn exact(&mut self, known: Option<u64>, steps: Steps) -> bool {
        let Search {
            network, objective, ..
        } = *self.search;
        let Some(better) = exact::solve(network, (self.count, objective), known, steps) else {
            return false;
        };
        if let Some(sites) = better {
            self.sites = sites;
        }
        match self.search.value(&self.sites) {
            Some(optimum) => self.bound = optimum,
            None => self.prove_impossible(),
        }
        self.method = Method::Exact;
        true
    }

    /// Says whether the steps sufficed.
    fn approx(&mut self, known: Option<u64>, steps: Steps) -> bool {
        match exact::within_one_hop(self.search.network, steps) {
            None => return false,
            Some(None) => self.prove_impossible(),
            Some(Some((site, estimate))) => {
                self.bound = self.bound.max(estimate - 1);
                if known.is_none_or(|known| estimate <= known) {
                    self.sites = vec![site];
                    self.search.polish(&mut self.sites);
                }
            }
        }
        self.method = Method::Approx;
        true
    }

    pub fn finish(mut self, points: &[Place]) -> Placement {
        let Search {
            network,
            parts,
            objective,
        } = *self.search;
        local::fill(network, &mut self.sites, self.count);
        let mut sites: Vec<Place> = self
            .sites
            .iter()
            .map(|&site| local::settle(network, site))
            .collect();
        sites.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        sites.dedup();
        local::fill(network, &mut sites, self.count);
        let routes = routes::routes(points, &sites, network.reach, network.link);
        let value = routes.iter().try_fold(0, |value: u64, route| {
            let hops = u64::from(route.as_ref()?.hops);
            Some(match objective {
                Objective::Worst => value.max(hops),
                Objective::Sum => value + hops,
            })
        });
        let factor = match self.method {
            Method::Exact | Method::Line => Some(1.0),
            Method::Approx => Some(2.0),
            Method::Greedy => {
                (parts.len() == 1 && objective == Objective::Worst).then_some(GREEDY_FACTOR)
            }
        };
        Placement {
            sites,
            routes,
            objective: value,
            bound: (!self.is_impossible()).then_some(self.bound),
            method: self.method,
            factor,
            parts: parts.len(),
            needed: self.needed,
        }
    }
}
