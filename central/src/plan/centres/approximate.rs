//! The paper's methods. Given a radius δ, each returns centres within the budget that meet a
//! multiple of δ, or proves that no centres meet δ. Only the multiple needs a metric.

use super::Service;
use super::flow::cheapest_cover;
use super::instance::Instance;
use super::reach::{Bits, Reach, bisect};

type Method = fn(&Instance, &Reach) -> Option<Vec<usize>>;

pub struct Start {
    pub centres: Vec<usize>,
    pub bound: f64,
    pub factor: Result<f64, &'static str>,
}

/// The best of the methods that apply, or `None` if no radius can be met.
pub fn solve(instance: &Instance, beta: f64) -> Option<Start> {
    let (mut bound, mut factor, mut answers) = (0.0, f64::INFINITY, Vec::new());
    for (method, its_factor) in methods(instance, beta) {
        let mut centres = None;
        let its_bound = bisect(instance, 0.0, f64::INFINITY, usize::MAX, |reach| {
            centres = Some(method(instance, reach).filter(|found| instance.affords(found))?);
            Some(reach.radius)
        });
        answers.push(instance.solution(centres?));
        (bound, factor) = (its_bound.max(bound), its_factor.min(factor));
    }
    let factor = match instance.service {
        Service::Capacity(_) => Err("none is established with capacities"),
        Service::Neighbours(_) if factor.is_infinite() => {
            Err("none is established for α neighbours in more than two slots")
        }
        _ if factor.is_infinite() => Err("β is infinite"),
        _ => instance.check_metric().map(|()| factor),
    };
    let best = answers
        .into_iter()
        .min_by(|a, b| a.radius.total_cmp(&b.radius))?;
    Some(Start {
        centres: best.centres,
        bound,
        factor,
    })
}

/// The methods that apply, each with its factor in a metric.
fn methods(instance: &Instance, beta: f64) -> Vec<(Method, f64)> {
    let slots = instance.slots.len();
    if instance.exempts_centres() {
        return vec![match slots {
            1 if instance.counts_centres => (neighbours_in_one_slot, 2.0),
            1 | 2 => (neighbours_in_two_slots, 4.0),
            _ => (neighbours_in_two_slots, f64::INFINITY),
        }];
    }
    let mut methods: Vec<(Method, f64)> = Vec::new();
    if instance.counts_centres && !instance.has_suppliers && instance.need() == 1 {
        methods.push((at_pivots, 1.0 + beta));
    } else {
        methods.push((near_pivots, 1.0 + 2.0 * beta));
    }
    if slots == 2 {
        methods.push((edge_cover, 3.0));
    }
    methods
}

/// A maximal set of the demands, taken in order, in which no two share a site.
fn pivots(instance: &Instance, reach: &Reach, demands: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut taken = Bits::new(instance.nodes());
    let is_pivot = |&demand: &usize| {
        let apart = !reach.balls[demand].meets(&taken);
        if apart {
            reach.balls[demand].each(|site| taken.set(site, true));
        }
        apart
    };
    demands.filter(is_pivot).collect()
}

fn pivots_of_all_slots(instance: &Instance, reach: &Reach) -> Vec<usize> {
    let clients = instance.clients.len();
    let heaviest_first = (0..clients).flat_map(|rank| (rank..instance.demands()).step_by(clients));
    pivots(instance, reach, heaviest_first)
}

/// Section 5.1: a centre at each pivot.
fn at_pivots(instance: &Instance, reach: &Reach) -> Option<Vec<usize>> {
    let pivots = pivots_of_all_slots(instance, reach).into_iter();
    Some(pivots.map(|pivot| instance.client_of(pivot)).collect())
}

/// Sections 5.1.1 to 5.3: the α cheapest sites within reach of each pivot.
fn near_pivots(instance: &Instance, reach: &Reach) -> Option<Vec<usize>> {
    let mut centres = Vec::new();
    for pivot in pivots_of_all_slots(instance, reach) {
        let mut ball = reach.balls[pivot].members();
        ball.sort_by(|&a, &b| instance.costs[a].total_cmp(&instance.costs[b]));
        centres.extend(ball.get(..instance.need())?);
    }
    Some(centres)
}

/// Sections 4.1, 4.2, 4.3.2 and 4.3.3: the cheapest sites that give each slot's pivots α apiece.
fn edge_cover(instance: &Instance, reach: &Reach) -> Option<Vec<usize>> {
    let choices = [0, 1].map(|slot| {
        let pivots = pivots(instance, reach, instance.demands_in(slot));
        pivots
            .iter()
            .map(|&pivot| reach.balls[pivot].members())
            .collect()
    });
    cheapest_cover(instance, &choices, instance.need())
}

/// Demands of one slot such that every other shares a site with α of them. Each of α rounds adds
/// demands that share no site with one another.
///
/// Any α-neighbour solution has a distinct centre within reach of each. Match those that are centres
/// to themselves, and then the others in order. One of round j has α centres within reach: at most
/// j − 1 went to earlier rounds, and at most one is matched to itself in each later round.
fn spread(instance: &Instance, reach: &Reach, slot: usize) -> Vec<usize> {
    let mut chosen = Vec::new();
    let mut nearby = vec![0; instance.demands()];
    for round in 1..=instance.need() {
        for demand in instance.demands_in(slot) {
            if nearby[demand] >= round {
                continue;
            }
            chosen.push(demand);
            nearby[demand] = instance.need();
            for other in instance.demands_in(slot) {
                nearby[other] += usize::from(reach.balls[other].meets(&reach.balls[demand]));
            }
            if instance.counts_centres && chosen.len() as f64 > instance.budget {
                return chosen;
            }
        }
    }
    chosen
}

fn neighbours_in_one_slot(instance: &Instance, reach: &Reach) -> Option<Vec<usize>> {
    let chosen = spread(instance, reach, 0).into_iter();
    Some(chosen.map(|demand| instance.client_of(demand)).collect())
}

/// Section 4.3.1, on the first two slots: the cheapest sites to which both spreads can be moved.
fn neighbours_in_two_slots(instance: &Instance, reach: &Reach) -> Option<Vec<usize>> {
    let moves = |demand: usize| {
        let ball = reach.balls[demand].members();
        // With fewer than α others within reach, a node has to be a centre.
        if ball.len() > instance.need() {
            ball
        } else {
            vec![instance.client_of(demand)]
        }
    };
    let mut choices = [Vec::new(), Vec::new()];
    for (slot, choices) in choices.iter_mut().enumerate().take(instance.slots.len()) {
        choices.extend(spread(instance, reach, slot).into_iter().map(moves));
    }
    cheapest_cover(instance, &choices, 1)
}
