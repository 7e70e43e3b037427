//! Gateways anywhere in the plane, for the fewest hops: Durocher, Jampani, Lubiw and Narayanan's
//! geometric k-centre of a unit disk graph. `docs/guide/plan-gateways.md` has the methods and
//! their proofs.

mod bound;
mod cells;
mod exact;
mod incumbent;
mod line;
mod local;
mod network;
mod parts;
mod routes;
mod set_cover;
#[cfg(test)]
mod tests;

use super::Refusal;
use super::plane::Place;
use incumbent::Incumbent;
use line::Line;
use local::Search;
use network::Network;
use parts::Parts;

/// Coordinates this many ranges from the origin keep only four digits of a range.
const REMOTEST: f64 = 1e11;

/// What to make least.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The hops of the node that has the most.
    Worst,
    /// The hops of all nodes together.
    Sum,
}

/// How to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The optimum, for few gateways.
    Exact,
    /// Within one hop of the least worst hops, for one gateway.
    Approx,
    /// Each gateway at the farthest node, for any size.
    Greedy,
    /// The least worst hops, for nodes on a line.
    Line,
}

impl Method {
    /// Its name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Approx => "approx",
            Self::Greedy => "greedy",
            Self::Line => "line",
        }
    }
}

/// A node's shortest way to a gateway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// One for a node in the gateway's own range.
    pub hops: u32,
    /// An index into the sites.
    pub gateway: usize,
    /// The next node, unless the gateway is next.
    pub via: Option<usize>,
}

/// Where the gateways go, and how good that is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement {
    /// Fewer than were asked for only if every node is at one hop.
    pub sites: Vec<[f64; 2]>,
    /// Each node's route, or `None` if it is left out.
    pub routes: Vec<Option<Route>>,
    /// Computed from the routes. `None` if any node is left out.
    pub objective: Option<u64>,
    /// No placement is better. `None` if it is proven that none reaches everyone.
    pub bound: Option<u64>,
    /// The method used.
    pub method: Method,
    /// The method's objective is proven to be at most this times the optimum.
    pub factor: Option<f64>,
    /// The parts into which the network falls without gateways.
    pub parts: usize,
    /// It is proven that fewer gateways cannot reach everyone.
    pub needed: usize,
}

/// The effort left, in steps of a few nanoseconds.
#[derive(Clone, Copy)]
struct Steps(usize);

impl Steps {
    /// For what nobody asked to wait for.
    const QUICK: Self = Self(400_000_000);
    /// For a method that was asked for by name.
    const PATIENT: Self = Self(Self::QUICK.0.saturating_mul(250));

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.0 = self.0.checked_sub(steps)?;
        Some(())
    }
}

/// Places `count` gateways among nodes whose radios have this `range`. With no `method`, it takes
/// the best that is quick.
pub fn place(
    points: &[[f64; 2]],
    range: f64,
    count: usize,
    objective: Objective,
    method: Option<Method>,
) -> Result<Placement, Refusal> {
    check(points, range, count, objective, method)?;
    let network = Network::new(points, range);
    let parts = Parts::new(&network);
    let search = Search {
        network: &network,
        parts: &parts,
        objective,
    };
    let line = Line::of(&network).filter(|_| objective == Objective::Worst);
    if method == Some(Method::Line) && line.is_none() {
        return Err(Refusal::Unsuitable(
            "the line method needs nodes on one line".into(),
        ));
    }
    let mut incumbent = Incumbent::new(&search, count.min(points.len()));
    match (line, method) {
        (Some(line), None | Some(Method::Line | Method::Exact)) => incumbent.on_line(&line),
        _ => incumbent.in_plane(method)?,
    }
    Ok(incumbent.finish(points))
}

fn check(
    points: &[Place],
    range: f64,
    count: usize,
    objective: Objective,
    method: Option<Method>,
) -> Result<(), Refusal> {
    let is_near = |value: &f64| value.abs() <= REMOTEST * range;
    let reason = if points.is_empty() || count == 0 {
        "there must be at least one node and one gateway"
    } else if !(1e-100..=1e100).contains(&range) {
        "the range must be a number above zero"
    } else if !points.iter().flatten().all(is_near) {
        "the range is too small beside the coordinates: none may be over 1e11 times the range"
    } else if method == Some(Method::Approx) && count > 1 {
        "the approx method places one gateway; for more, use exact or greedy"
    } else if objective == Objective::Sum && matches!(method, Some(Method::Approx | Method::Line)) {
        "only the exact and greedy methods take the sum of hops"
    } else {
        return Ok(());
    };
    Err(Refusal::Unsuitable(reason.into()))
}
