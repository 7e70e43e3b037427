//! The part of the problem that one open robot re-solves: its own and the nearest facilities, and
//! the closed robots that they serve.

use super::subproblem::{OpenSites, Subproblem};
use super::{CLOSED_REACH, tolerance};
use crate::{Id, Move, Sensed, Survey, View, tie_break};

/// The facilities that a robot may close, itself included.
const FACILITIES_MOVED: usize = 4;
/// It looks this many times as far as the last of them, but at no fewer and no more facilities.
const HORIZON: f64 = 2.4;
const FACILITIES_SEEN: [usize; 2] = [12, 60];
/// A facility with a client beyond this share of the horizon may have more that are out of sight.
const RIM: f64 = 0.85;
/// In a crowd, the closed robots that it considers: the nearest, and then the cheapest.
const NEAREST_CANDIDATES: usize = 16;
const MOST_CANDIDATES: usize = 64;
/// A move must gain this share of its facilities' costs. Smaller gains are not worth a move.
const LEAST_GAIN: f64 = 1e-3;
/// And this share of all savings, which outweighs any rounding.
const ROUNDING: f64 = 1e-9;
/// Keeps a robot that would reopen at once from looking as good closed as open.
const RELUCTANCE: f64 = 1e-6;

/// How far an open robot wants to look, unless it hears too few facilities to tell.
pub(super) fn horizon(view: &View<'_, bool>) -> Option<f64> {
    let mut distances: Vec<f64> = view.holders().map(|facility| facility.distance).collect();
    distances.sort_unstable_by(f64::total_cmp);
    let least = *distances.get(FACILITIES_SEEN[0] - 1)?;
    let most = distances
        .get(FACILITIES_SEEN[1] - 1)
        .unwrap_or(&f64::INFINITY);
    Some((HORIZON * distances[FACILITIES_MOVED - 2]).clamp(least, *most))
}

/// The nearest of some facilities, for each robot of a survey.
struct Service {
    distance: Vec<f64>,
    server: Vec<usize>,
}

impl Service {
    fn by(survey: &Survey<'_>, facilities: &[usize]) -> Self {
        let count = survey.things().len();
        let mut service = Self {
            distance: vec![f64::INFINITY; count],
            server: vec![usize::MAX; count],
        };
        let mut ways = Vec::new();
        facilities
            .iter()
            .for_each(|&facility| service.add(survey, facility, &mut ways));
        service
    }

    fn add(&mut self, survey: &Survey<'_>, facility: usize, ways: &mut Vec<f64>) {
        survey.distances_from(facility, ways);
        for ((best, server), &way) in self.distance.iter_mut().zip(&mut self.server).zip(&*ways) {
            *server = if way < *best { facility } else { *server };
            *best = if way < *best { way } else { *best };
        }
    }
}

/// What a robot pays for the way to a site, judged so that no gain is overrated.
struct Client {
    demand: f64,
    /// No way costs more than this one, which it has whatever the move.
    fallback: f64,
    /// Its present way is somewhere between these: it may have a facility that is out of sight.
    present: [f64; 2],
}

impl Client {
    fn saving(&self, way: f64) -> f64 {
        let [least, most] = self.present;
        let judged = |way: f64| way.min(least) + (way - most).max(0.0);
        self.demand * (judged(self.fallback) - judged(way))
    }
}

pub(super) struct District<'a> {
    survey: Survey<'a>,
    /// By the facilities that stay.
    outside: Service,
    /// The robot at each of the subproblem's sites. The first are open, and the very first is this
    /// one.
    sites: Vec<usize>,
    open: usize,
    subproblem: Subproblem,
}

impl<'a> District<'a> {
    pub fn around(view: &View<'a, bool>) -> Self {
        let horizon = horizon(view).map_or(view.reach, |horizon| horizon.min(view.reach));
        let survey = view.senses.survey(horizon);
        let (movable, outside) = divide(view, &survey, horizon);
        let inside = Service::by(&survey, &movable);
        let client = |(robot, thing): (usize, &Sensed<'_>)| {
            let alone = (1.0 + RELUCTANCE) * thing.profile.cost / thing.profile.demand;
            let present = inside.distance[robot].min(outside.distance[robot]);
            Client {
                demand: thing.profile.demand,
                fallback: outside.distance[robot].min(alone),
                present: [present.min(horizon - thing.distance), present],
            }
        };
        let clients: Vec<Client> = survey.things().iter().enumerate().map(client).collect();
        let ours =
            (0..clients.len()).filter(|&robot| inside.distance[robot] < outside.distance[robot]);
        let candidates = shortlist(
            &survey,
            ours.filter(|robot| !movable.contains(robot)).collect(),
        );

        let (mut subproblem, mut sites) = (Subproblem::new(clients.len()), Vec::new());
        let (mut ways, mut gainers) = (Vec::new(), vec![0; clients.len()]);
        for (number, &site) in movable.iter().chain(&candidates).enumerate() {
            let thing = survey.things()[site];
            survey.distances_from(site, &mut ways);
            let near = || ways.iter().copied().zip(&clients);
            // Few gain, and a branch on each would often be mispredicted.
            let mut count = 0;
            for (robot, (way, client)) in near().enumerate() {
                gainers[count] = robot;
                count += usize::from(way < client.fallback);
            }
            let savings = gainers[..count]
                .iter()
                .map(|&robot| (robot, clients[robot].saving(ways[robot])));
            let hears_me = || {
                let needed = thing.distance / CLOSED_REACH;
                let demands = near().map(|(way, client)| (way, client.demand));
                needed <= inside.distance[site]
                    || tolerance::is_at_least(needed, thing.profile.cost, demands)
            };
            let accept = |worthwhile| number < movable.len() || (worthwhile && hears_me());
            if subproblem.offer_site(thing.profile.cost, savings, accept) {
                sites.push(site);
            }
        }
        Self {
            outside,
            sites,
            open: movable.len(),
            subproblem,
            survey,
        }
    }

    pub fn best_move(&self) -> Option<Move<bool>> {
        let present = OpenSites::new(&self.subproblem, 0..self.open);
        let costs: f64 = (0..self.open).map(|site| self.subproblem.cost(site)).sum();
        let least_gain = LEAST_GAIN * costs + ROUNDING * present.profit().abs();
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
        let step = Move::new(gain, changes).touching(rerouted);
        Some(step.leaning_on(new_servers))
    }

    fn id(&self, robot: usize) -> Id {
        self.survey.things()[robot].profile.id
    }
}

/// The facilities that the robot may close, itself first, and the service of all others.
fn divide(view: &View<'_, bool>, survey: &Survey<'_>, horizon: f64) -> (Vec<usize>, Service) {
    let mut others: Vec<_> = view.holders().collect();
    others.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let (mut movable, mut fixed) = (vec![survey.me()], Vec::new());
    for other in others {
        let is_movable = other.hears_me && movable.len() < FACILITIES_MOVED;
        if is_movable { &mut movable } else { &mut fixed }.extend(survey.index_of(other.id));
    }
    let mut outside = Service::by(survey, &fixed);
    let rim =
        (0..survey.things().len()).filter(|&robot| survey.things()[robot].distance > RIM * horizon);
    for place in (1..movable.len()).rev() {
        let facility = movable[place];
        if rim
            .clone()
            .any(|robot| survey.distance(facility, robot) < outside.distance[robot])
        {
            outside.add(survey, movable.remove(place), &mut Vec::new());
        }
    }
    (movable, outside)
}

/// Nearest first.
fn shortlist(survey: &Survey<'_>, mut closed: Vec<usize>) -> Vec<usize> {
    let things = survey.things();
    closed.sort_by(|&a, &b| things[a].distance.total_cmp(&things[b].distance));
    if closed.len() > MOST_CANDIDATES {
        let rank = |&robot: &usize| {
            let robot = things[robot].profile;
            (robot.cost.to_bits(), tie_break(robot.id))
        };
        closed[NEAREST_CANDIDATES..].sort_by_cached_key(rank);
        closed.truncate(MOST_CANDIDATES);
    }
    closed
}
