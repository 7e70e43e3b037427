//! The greedy method (section 5.2 of the paper), and the local search that polishes any plan.

use rayon::prelude::*;
use swarmlet_sim::Point;
use swarmlet_sim::world::Ball;

use super::cells::crossing;
use super::network::{FLOOD_STEPS, HopField, Network, UNREACHED};
use super::parts::Parts;
use super::{Objective, Place, Steps};
use crate::plan::plane::squared_distance;

const SHIFTS: usize = 40;
/// How many nodes near a gateway, and how many of those that it serves, suggest new sites.
const SAMPLES: usize = 12;

/// Less is better: the nodes left out, the objective, and what breaks its ties.
type Score = (usize, u64, u64, u64);

/// Adds a gateway at the farthest node, until there are `count` or every node is at one hop.
pub fn fill(network: &Network, sites: &mut Vec<Place>, count: usize) {
    let mut field = HopField::of(network, sites);
    while sites.len() < count && field.worst() > 1 {
        let site = network.points()[field.farthest()];
        field.add(&[site]);
        sites.push(site);
    }
}

/// The middle of the smallest circle around some nodes.
fn middle(network: &Network, nodes: &[usize]) -> Option<Place> {
    let lift = |&node: &usize| [network.points()[node][0], network.points()[node][1], 0.0];
    let [x, y, _] = Ball::around(&nodes.iter().map(lift).collect::<Vec<Point>>())?.centre();
    Some([x, y])
}

/// Moves a site to where it hears the same nodes with the most range to spare.
pub fn settle(network: &Network, site: Place) -> Place {
    let heard = network.heard_at(site);
    let hears_all = |&middle: &Place| heard.iter().all(|&node| network.hears(middle, node));
    middle(network, &heard).filter(hears_all).unwrap_or(site)
}

fn sample(nodes: &[usize]) -> impl Iterator<Item = usize> + Clone {
    nodes
        .iter()
        .copied()
        .step_by(nodes.len().div_ceil(SAMPLES).max(1))
}

pub struct Search<'a> {
    pub network: &'a Network,
    pub parts: &'a Parts,
    pub objective: Objective,
}

impl Search<'_> {
    /// The objective, if every node is reached.
    pub fn value(&self, sites: &[Place]) -> Option<u64> {
        let (left_out, value, ..) = self.score(&HopField::of(self.network, sites));
        (left_out == 0).then_some(value)
    }

    fn score(&self, field: &HopField) -> Score {
        let (mut left_out, mut worst, mut at_worst, mut sum) = (0, 0, 0, 0);
        for &hops in &field.hops {
            if hops == UNREACHED {
                left_out += 1;
                continue;
            }
            if hops > worst {
                (worst, at_worst) = (hops, 0);
            }
            at_worst += u64::from(hops == worst);
            sum += u64::from(hops);
        }
        match self.objective {
            Objective::Worst => (left_out, worst.into(), at_worst, sum),
            Objective::Sum => (left_out, sum, worst.into(), at_worst),
        }
    }

    /// Never makes the sites worse.
    pub fn polish(&self, sites: &mut Vec<Place>) {
        self.shift(sites, |site, _, nodes| {
            self.by_distance(nodes).unwrap_or(site)
        });
        if self.objective == Objective::Worst {
            self.shift(sites, |site, (field, round), nodes| {
                let farthest = nodes.last();
                farthest.map_or(site, |&node| self.towards(node, field, round))
            });
        }
        let mut steps = Steps(2 * Steps::QUICK.0);
        while self.swap(sites, &mut steps) == Some(true) {}
    }

    /// Moves all gateways at once, round after round, and keeps the best round. `target` gets a
    /// gateway's nodes, nearest first. A gateway that joins parts stays.
    fn shift(
        &self,
        best: &mut Vec<Place>,
        target: impl Fn(Place, (&HopField, usize), &[usize]) -> Place,
    ) {
        let (mut sites, mut least) = (best.clone(), None);
        for round in 0..SHIFTS {
            let mut field = HopField::new(self.network);
            let (mut served, mut owner) =
                (vec![Vec::new(); sites.len()], vec![0; field.hops.len()]);
            for node in field.add(&sites) {
                let from = field.from[node] as usize;
                owner[node] = if field.hops[node] == 1 {
                    from
                } else {
                    owner[from]
                };
                served[owner[node]].push(node);
            }
            let score = self.score(&field);
            if least.is_none_or(|least| score < least) {
                (least, *best) = (Some(score), sites.clone());
            }
            let before = sites.clone();
            for (site, nodes) in sites.iter_mut().zip(&served) {
                if nodes
                    .iter()
                    .all(|&node| self.parts.of[node] == self.parts.of[nodes[0]])
                {
                    *site = target(*site, (&field, round), nodes);
                }
            }
            if sites == before {
                break;
            }
        }
    }

    /// The node nearest to where the gateway would stand if hops were distances.
    fn by_distance(&self, nodes: &[usize]) -> Option<Place> {
        let points = || nodes.iter().map(|&node| self.network.points()[node]);
        let mean =
            |axis: usize| points().map(|point| point[axis]).sum::<f64>() / nodes.len() as f64;
        let ideal = match self.objective {
            Objective::Worst => middle(self.network, nodes)?,
            Objective::Sum => [mean(0), mean(1)],
        };
        points().min_by(|&a, &b| squared_distance(a, ideal).total_cmp(&squared_distance(b, ideal)))
    }

    /// A node on the way to a far one: the later the round, the shorter the stride.
    fn towards(&self, mut node: usize, field: &HopField, round: usize) -> Place {
        let stride = 1 + field.hops[node] / (2 + round as u32).pow(2).div_ceil(2);
        while field.hops[node] > stride {
            node = field.from[node] as usize;
        }
        self.network.points()[node]
    }

    /// Moves each gateway in turn to the best of some sites, and says whether any gained.
    fn swap(&self, sites: &mut [Place], steps: &mut Steps) -> Option<bool> {
        let (network, mut gained) = (self.network, false);
        for index in 0..sites.len() {
            let others = HopField::of(network, &[&sites[..index], &sites[index + 1..]].concat());
            let mut now = others.clone();
            let served = now.add(&[sites[index]]);
            let options = self.options(sites[index], &served, now.farthest());
            let trial = network.len() + FLOOD_STEPS * served.len().max(network.len() / sites.len());
            steps.spend(FLOOD_STEPS * network.len())?;
            let try_site = |&site: &Place| {
                let mut field = others.clone();
                field.add(&[site]);
                (self.score(&field), site)
            };
            let affordable = &options[..options.len().min(steps.0 / trial)];
            steps.spend(affordable.len() * trial)?;
            let tried: Vec<_> = affordable.par_iter().map(try_site).collect();
            let (score, site) = tried.into_iter().min_by_key(|trial| trial.0)?;
            if score < self.score(&now) {
                (sites[index], gained) = (site, true);
            }
        }
        Some(gained)
    }

    /// The farthest node, some that the gateway serves, and corners of the cells around it.
    fn options(&self, site: Place, served: &[usize], farthest: usize) -> Vec<Place> {
        let network = self.network;
        let nodes = [farthest].into_iter().chain(sample(served));
        let mut options: Vec<Place> = nodes.map(|node| network.points()[node]).collect();
        let near = network.within(site, 2.0 * network.reach);
        for a in sample(&near) {
            let meets = |&b: &usize| {
                squared_distance(network.points()[a], network.points()[b])
                    <= 4.0 * network.reach.powi(2)
            };
            options.extend(sample(&near).filter(meets).map(|b| crossing(network, a, b)));
        }
        options
    }
}
