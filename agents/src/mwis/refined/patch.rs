//! The part of the problem that one selected robot re-solves: itself, a few other selected robots,
//! and the robots that only those keep out.

use super::MOVE_REACH;
use super::exact::{Graph, MOST_VERTICES, Set, members, set_of};
use crate::{Move, Survey, View, in_range};

/// The selected robots that one move may drop.
const MOST_FREED: usize = 10;
/// In a crowd, the unselected robots that are considered: the near and heavy ones.
const MOST_OUTSIDERS: usize = 384;
/// A move must gain this share of the freed weight, which outweighs any rounding.
const LEAST_GAIN: f64 = 1e-9;
/// Among equal weights, a robot loses this share for each rival, up to so many rivals. All the
/// losses of a patch come to less than one robot.
const LOSS_PER_RIVAL: f64 = 1e-6;
const MOST_RIVALS: usize = 1000;

/// An unselected robot, and the selected ones that keep it out, by their place among the movable.
struct Outsider {
    robot: usize,
    weight: f64,
    blockers: Set,
}

/// The selected robots that can be given orders, nearest first, and the rest. The first is this one.
fn selected(view: &View<'_, bool>, survey: &Survey<'_>, range: f64) -> (Vec<usize>, Vec<usize>) {
    let mut others: Vec<_> = view.holders().collect();
    others.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    let (mut movable, mut fixed) = (vec![survey.me()], Vec::new());
    for other in others {
        let obeys = other.hears_me && in_range(other.distance, MOVE_REACH * range);
        if obeys && movable.len() < MOST_VERTICES {
            movable.extend(survey.index_of(other.id));
        } else {
            fixed.extend(survey.index_of(other.id));
        }
    }
    (movable, fixed)
}

/// The robots that a move could select.
fn outsiders(survey: &Survey<'_>, movable: &[usize], fixed: &[usize], range: f64) -> Vec<Outsider> {
    let things = survey.things();
    let weight = |robot: usize| things[robot].profile.weight;
    let mut robots: Vec<usize> = (0..things.len())
        .filter(|&robot| in_range(things[robot].distance, MOVE_REACH * range))
        .filter(|robot| weight(*robot) > 0.0 && !movable.contains(robot))
        .collect();
    if robots.len() > MOST_OUTSIDERS {
        let remoteness = |robot: usize| (things[robot].distance + range) / weight(robot);
        robots.sort_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b)));
        robots.truncate(MOST_OUTSIDERS);
    }
    robots.retain(|&robot| {
        !fixed
            .iter()
            .any(|&other| survey.within(robot, other, range))
    });
    let outsider = |robot| Outsider {
        robot,
        weight: weight(robot),
        blockers: rivals_among(survey, robot, movable, range),
    };
    robots.into_iter().map(outsider).collect()
}

/// The places in `others` of a robot's rivals.
fn rivals_among(survey: &Survey<'_>, robot: usize, others: &[usize], range: f64) -> Set {
    let is_rival = |other: usize| (other != robot) & survey.within(robot, other, range);
    others.iter().enumerate().fold(0, |set, (at, &other)| {
        set | Set::from(is_rival(other)) << at
    })
}

/// Starts with this robot, and keeps freeing the one that does most to let in the rivals of those
/// freed so far. Unlike distance, that also tells the nodes of a graph apart.
fn free_some(outsiders: &[Outsider]) -> Set {
    let mut freed: Set = 1;
    for count in 2..=MOST_FREED {
        let mut promise = [0.0; MOST_VERTICES];
        for outsider in outsiders.iter().filter(|one| one.blockers & freed != 0) {
            let left = outsider.blockers & !freed;
            let share = outsider.weight / f64::from(left.count_ones().pow(2));
            members(left).for_each(|blocker| promise[blocker] += share);
        }
        let promising = (0..MOST_VERTICES).filter(|&blocker| promise[blocker] > 0.0);
        let Some(next) = promising.max_by(|&a, &b| promise[a].total_cmp(&promise[b])) else {
            break;
        };
        freed |= 1 << next;
        if count + let_in(outsiders, freed).count() >= MOST_VERTICES {
            break;
        }
    }
    freed
}

fn let_in(outsiders: &[Outsider], freed: Set) -> impl Iterator<Item = &Outsider> {
    outsiders
        .iter()
        .filter(move |outsider| outsider.blockers & !freed == 0)
}

/// Equal weights leave most exchanges without gain. Robots with fewer rivals then count for slightly
/// more, as they leave room for others. Everyone counts the same rivals, so no exchange is undone.
fn weights(survey: &Survey<'_>, robots: &[usize], range: f64) -> Vec<f64> {
    let weight = |robot: usize| survey.things()[robot].profile.weight;
    let all_equal = robots
        .iter()
        .all(|&robot| weight(robot) == weight(survey.me()));
    let loss = |robot: usize| {
        let near = (0..survey.things().len()).filter(|&other| survey.within(robot, other, range));
        LOSS_PER_RIVAL * near.take(MOST_RIVALS).count() as f64
    };
    let worth = |&robot: &usize| weight(robot) * if all_equal { 1.0 - loss(robot) } else { 1.0 };
    robots.iter().map(worth).collect()
}

pub(super) struct Patch<'a> {
    survey: Survey<'a>,
    /// The robot at each vertex.
    robots: Vec<usize>,
    graph: Graph,
    selected: Set,
}

impl<'a> Patch<'a> {
    pub fn around(view: &View<'a, bool>, range: f64) -> Self {
        let survey = view.senses.survey(view.reach);
        let (movable, fixed) = selected(view, &survey, range);
        let outsiders = outsiders(&survey, &movable, &fixed, range);
        let freed = free_some(&outsiders);
        let mut entrants: Vec<_> = let_in(&outsiders, freed).collect();
        entrants.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let patch: Vec<usize> = members(freed)
            .map(|place| movable[place])
            .chain(entrants.iter().map(|entrant| entrant.robot))
            .take(MOST_VERTICES)
            .collect();

        let mut robots = patch.clone();
        robots
            .sort_by_cached_key(|&robot| rivals_among(&survey, robot, &patch, range).count_ones());
        let rivals = |&robot: &usize| rivals_among(&survey, robot, &robots, range);
        Self {
            graph: Graph {
                weights: weights(&survey, &robots, range),
                rivals: robots.iter().map(rivals).collect(),
            },
            selected: set_of((0..robots.len()).filter(|&at| movable.contains(&robots[at]))),
            robots,
            survey,
        }
    }

    /// A heavier arrangement without this robot. Changes that do not hang together with its leaving
    /// are left to the robots that they concern, which keeps moves small and apart.
    pub fn best_move(&self) -> Option<Move<bool>> {
        let me = self
            .robots
            .iter()
            .position(|&robot| robot == self.survey.me())?;
        let others = set_of((0..self.robots.len()).filter(|&vertex| vertex != me));
        let present = self.graph.weight(self.selected);
        let least_gain = LEAST_GAIN * present;
        let best = self.graph.heaviest(others, present + least_gain)?;
        let changed = self.graph.component(me, best ^ self.selected);
        let gain = self.graph.weight(changed & best) - self.graph.weight(changed & self.selected);
        let change = |vertex: usize| {
            let robot = self.survey.things()[self.robots[vertex]];
            (robot.profile.id, best & 1 << vertex != 0)
        };
        (gain > least_gain).then(|| Move::new(gain, members(changed).map(change)))
    }
}
