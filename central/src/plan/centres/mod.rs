//! Centres that serve well in every time slot, after Bhatia, Guha, Khuller and Sussmann,
//! "Facility Location with Dynamic Distance Functions".
//!
//! Every method asks whether a radius can be met, and bisection finds the least that can. The
//! paper's methods give a first answer and its factor, a relaxation raises the bound, and local
//! search lowers the radius.

mod approximate;
mod capacity;
mod checks;
mod distances;
mod flow;
mod instance;
mod reach;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;
mod verify;

use swarmlet_sim::Point;

use super::Refusal;
use instance::{Instance, Solution};
use reach::{Reach, bisect, costly_attempts};

/// The distances between the nodes during one time slot.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Slot {
    /// Each node's position.
    Points(Vec<Point>),
    /// Each node's position from the Earth's centre. A distance runs along the ground.
    Globe(Vec<Point>),
    /// Undirected edges with their lengths. A distance is that of the shortest path.
    Graph(Vec<(u32, u32, f64)>),
    /// A square table, row after row. A row holds the distances from a centre, which may be infinite.
    Table(Vec<f64>),
}

/// How many centres there may be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Limit {
    /// This many.
    Count(usize),
    /// The most that they may cost together, and the cost of one at each node.
    Budget(f64, Vec<f64>),
}

/// What it takes to serve a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Service {
    /// This many centres. One is the ordinary problem.
    Fold(usize),
    /// This many centres, unless the node is a centre itself.
    Neighbours(usize),
    /// One centre, which serves at most this many nodes in a slot.
    Capacity(usize),
}

/// A problem for [`place`]. Nodes are numbered from 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// How many nodes each slot has.
    pub nodes: usize,
    /// The distances in each time slot.
    pub slots: Vec<Slot>,
    /// How many centres there may be.
    pub limit: Limit,
    /// What it takes to serve a node.
    pub service: Service,
    /// What each node's distance is multiplied by. A node of weight 0 needs no centre.
    pub weights: Option<Vec<f64>>,
    /// The only nodes that may be centres. They need no centre themselves.
    pub suppliers: Option<Vec<usize>>,
    /// The radius wanted in each slot, by which its distances are divided.
    pub thresholds: Option<Vec<f64>>,
}

impl Request {
    /// The ordinary problem: any node may be a centre, and each needs one.
    pub fn new(nodes: usize, slots: Vec<Slot>, limit: Limit) -> Self {
        Self {
            nodes,
            slots,
            limit,
            service: Service::Fold(1),
            weights: None,
            suppliers: None,
            thresholds: None,
        }
    }
}

/// The centres, and what is proven about them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The chosen nodes, in order.
    pub centres: Vec<usize>,
    /// The greatest of `radii`, each divided by its slot's threshold.
    pub objective: f64,
    /// No placement has a smaller objective.
    pub bound: f64,
    /// The objective is at most this many times the optimum; or why no factor is claimed.
    pub factor: Result<f64, &'static str>,
    /// The greatest ratio between one pair's distances in two slots. It may be infinite.
    pub beta: f64,
    /// The greatest weighted distance in each slot.
    pub radii: Vec<f64>,
    /// For each slot and node, the farthest of the centres that it relies on, if it needs any.
    pub assignment: Vec<Vec<Option<usize>>>,
}

const IMPOSSIBLE: &str = "so few centres cannot serve every node at any distance; each part of a \
    disconnected graph needs its own, and α or a capacity calls for more";
const NOT_FOUND: &str = "no centres were found that serve every node, though some may exist";
const UNVERIFIED: &str = "the centres failed their independent check, which is a fault in Swarmlet";

/// Chooses centres for the least worst distance over all nodes and slots.
pub fn place(request: Request) -> Result<Placement, Refusal> {
    let instance = Instance::new(request).map_err(Refusal::Unsuitable)?;
    solve(&instance).map_err(|reason| Refusal::Unsuitable(reason.into()))
}

fn solve(instance: &Instance) -> Result<Placement, &'static str> {
    let beta = instance.beta();
    let start = approximate::solve(instance, beta).ok_or(IMPOSSIBLE)?;
    let mut best = instance.solution(instance.filled(start.centres));
    let mut bound = relaxation::raise(instance, start.bound, best.radius, None);
    best = polish(instance, bound, best, search::cover);

    if let Service::Capacity(capacity) = instance.service {
        best = capacity::start(instance, best.centres, capacity).ok_or(IMPOSSIBLE)?;
        bound = relaxation::raise(instance, bound, best.radius, Some(capacity));
        best = polish(instance, bound, best, |instance, reach, centres| {
            capacity::cover(instance, reach, centres, capacity)
        });
    }
    if bound.is_infinite() {
        return Err(IMPOSSIBLE);
    }
    if best.radius.is_infinite() {
        return Err(NOT_FOUND);
    }

    best.centres.sort_unstable();
    let measured = verify::measure(instance, &best).ok_or(UNVERIFIED)?;
    if measured.objective != best.radius || bound > best.radius {
        return Err(UNVERIFIED);
    }
    Ok(Placement {
        centres: best.centres,
        objective: measured.objective,
        bound,
        factor: start.factor,
        beta,
        radii: measured.radii,
        assignment: measured.assignment,
    })
}

/// Has `cover` try smaller radii from the best centres so far. Only a better answer replaces them.
fn polish(
    instance: &Instance,
    bound: f64,
    mut best: Solution,
    cover: impl Fn(&Instance, &Reach, &[usize]) -> Option<Solution>,
) -> Solution {
    bisect(
        instance,
        bound,
        best.radius,
        costly_attempts(instance),
        |reach| {
            best = cover(instance, reach, &best.centres)?;
            Some(best.radius)
        },
    );
    best
}
