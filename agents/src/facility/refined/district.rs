//! The part of the problem that one open robot re-solves: its own and the nearest facilities, and
//! the closed robots that they serve.

use super::selection::{Market, Selection};
use super::{CLOSED_REACH, tolerance};
use crate::random::scramble;
use crate::search::{Move, View};
use crate::{Id, Survey};

/// The facilities that a robot takes into account, and those of them that it may close.
const FACILITIES_SEEN: usize = 20;
const FACILITIES_MOVED: usize = 4;
/// In a crowd, the closed robots that it considers: the nearest, and then the cheapest.
const NEAREST_CANDIDATES: usize = 16;
const MOST_CANDIDATES: usize = 64;
/// A move must gain this share of the district's facility costs, which outweighs any rounding.
const LEAST_GAIN: f64 = 1e-7;

/// How far an open robot looks.
pub(super) fn horizon(view: &View<'_, bool>) -> f64 {
    let mut distances: Vec<f64> = view.holders().map(|facility| facility.distance).collect();
    if distances.len() <= FACILITIES_SEEN {
        return view.reach;
    }
    *distances
        .select_nth_unstable_by(FACILITIES_SEEN - 1, f64::total_cmp)
        .1
}

/// The nearest of some facilities, for each robot of a survey.
struct Service {
    distance: Vec<f64>,
    server: Vec<usize>,
}

impl Service {
    fn by(survey: &Survey<'_>, facilities: &[usize]) -> Self {
        let count = survey.things().len();
        let (mut distance, mut server) = (vec![f64::INFINITY; count], vec![usize::MAX; count]);
        for &facility in facilities {
            let ways = survey.distances_from(facility);
            for ((best, server), way) in distance.iter_mut().zip(&mut server).zip(ways) {
                *server = if way < *best { facility } else { *server };
                *best = if way < *best { way } else { *best };
            }
        }
        Self { distance, server }
    }
}

pub(super) struct District<'a> {
    survey: Survey<'a>,
    /// By the facilities that stay.
    outside: Service,
    /// The robot at each of the market's sites. The first are open, and the very first is this one.
    sites: Vec<usize>,
    open: usize,
    market: Market,
}

impl<'a> District<'a> {
    pub fn around(view: &View<'a, bool>) -> Self {
        let horizon = horizon(view);
        let survey = view.senses.survey(horizon);
        let things = survey.things();
        let mut others: Vec<_> = view.holders().collect();
        others.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        let (mut movable, mut fixed) = (vec![survey.me()], Vec::new());
        for (facility, index) in others
            .iter()
            .filter_map(|other| Some((other, survey.index_of(other.id)?)))
        {
            if facility.hears_me && movable.len() < FACILITIES_MOVED {
                movable.push(index);
            } else {
                fixed.push(index);
            }
        }
        let (inside, outside) = (Service::by(&survey, &movable), Service::by(&survey, &fixed));
        let is_ours = |robot: usize| inside.distance[robot] < outside.distance[robot];
        let fallback = |(robot, thing): (usize, &crate::Sensed<'_>)| {
            // A robot can always open by itself, and near the horizon it may have an unseen facility.
            let alone = (1.0 + 2.0 * LEAST_GAIN) * thing.profile.cost / thing.profile.demand;
            let unseen = if is_ours(robot) {
                f64::INFINITY
            } else {
                horizon - thing.distance
            };
            outside.distance[robot].min(alone).min(unseen)
        };
        let fallbacks: Vec<f64> = things.iter().enumerate().map(fallback).collect();
        let closed = (0..things.len()).filter(|robot| is_ours(*robot) && !movable.contains(robot));
        let candidates = shortlist(&survey, closed.collect());

        let (mut market, mut sites) = (Market::new(things.len()), Vec::new());
        for (number, &site) in movable.iter().chain(&candidates).enumerate() {
            let (ways, cost) = (survey.distances_from(site), things[site].profile.cost);
            let nearer = (0..things.len()).filter(|&robot| ways[robot] < fallbacks[robot]);
            let savings = nearer.map(|robot| {
                (
                    robot,
                    things[robot].profile.demand * (fallbacks[robot] - ways[robot]),
                )
            });
            let hears_me = || {
                let needed = things[site].distance / CLOSED_REACH;
                let near = ways
                    .iter()
                    .zip(things)
                    .map(|(&way, thing)| (way, thing.profile.demand));
                needed <= inside.distance[site] || tolerance::is_at_least(needed, cost, near)
            };
            if market.offer_site(cost, savings, |worthwhile| {
                number < movable.len() || (worthwhile && hears_me())
            }) {
                sites.push(site);
            }
        }
        Self {
            outside,
            sites,
            open: movable.len(),
            market,
            survey,
        }
    }

    pub fn best_move(&self) -> Option<Move<bool>> {
        let present = Selection::new(&self.market, 0..self.open);
        let costs: f64 = (0..self.open).map(|site| self.market.cost(site)).sum();
        let least_gain = LEAST_GAIN * (costs + present.profit().abs());
        let best = present.improved(least_gain);
        let gain = best.profit() - present.profit();
        if gain <= least_gain {
            return None;
        }
        let changed =
            (0..self.sites.len()).filter(|&site| best.is_open(site) != present.is_open(site));
        let changes = changed.map(|site| (self.id(self.sites[site]), best.is_open(site)));
        let (mut rerouted, mut new_servers) = (Vec::new(), Vec::new());
        for robot in 0..self.survey.things().len() {
            if present.server(robot) != best.server(robot) {
                let server = best
                    .server(robot)
                    .map_or(self.outside.server[robot], |site| self.sites[site]);
                rerouted.push(self.id(robot));
                new_servers.extend((server != usize::MAX).then(|| self.id(server)));
            }
        }
        Some(Move::new(gain, changes.collect(), rerouted, new_servers))
    }

    fn id(&self, robot: usize) -> Id {
        self.survey.things()[robot].profile.id
    }
}

/// Nearest first.
fn shortlist(survey: &Survey<'_>, mut closed: Vec<usize>) -> Vec<usize> {
    let things = survey.things();
    closed.sort_by(|&a, &b| things[a].distance.total_cmp(&things[b].distance));
    if closed.len() > MOST_CANDIDATES {
        let rank = |&robot: &usize| {
            (
                things[robot].profile.cost.to_bits(),
                scramble(things[robot].profile.id.number().into()),
            )
        };
        closed[NEAREST_CANDIDATES..].sort_by_cached_key(rank);
        closed.truncate(MOST_CANDIDATES);
    }
    closed
}
