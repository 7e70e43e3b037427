//! What a treasure knows of the robots that can reach it, and the team that it picks from them.

use super::{Force, Members, TreasureRules};
use crate::{Id, Kind, Senses, in_range, tie_break_for};

/// A treasure weighs its robots' worth to this many other treasures at most.
const MOST_RIVALS: usize = 24;
/// A robot fits a team that can use this share of its force.
const NEARLY_ALL: f64 = 0.9;

/// A robot that can reach a treasure.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub id: Id,
    pub force: Force,
}

/// A treasure's surroundings. It is empty if no team could lift the treasure, or none is needed.
#[derive(Clone, Debug, Default)]
pub struct Site {
    need: Force,
    /// Ascending by id, each with its worth to the treasures around.
    robots: Vec<(Candidate, f64)>,
    /// How many treasures nearby go before this one.
    pub betters: usize,
}

impl Site {
    pub fn around(rules: &TreasureRules, senses: &Senses<'_>) -> Self {
        let survey = senses.survey(2.0 * rules.viewing_range);
        let (things, me) = (survey.things(), senses.me());
        let need = rules.need(me);
        let is_treasure = |&at: &usize| things[at].profile.kind == Kind::Treasure;
        let mut rivals: Vec<usize> = (0..things.len()).filter(is_treasure).collect();
        let is_better = |&&at: &&usize| rules.rank(things[at].profile) < rules.rank(me);
        let betters = rivals.iter().filter(is_better).count();
        rivals.sort_by(|&a, &b| things[a].distance.total_cmp(&things[b].distance));
        rivals.truncate(MOST_RIVALS);
        let appraise = |at: usize| {
            let robot = rules.candidate(things[at].profile);
            let share = |&rival: &usize| {
                let need = rules.need(things[rival].profile);
                robot.force.help(need) / need.size().max(f64::MIN_POSITIVE)
            };
            let reached = rivals
                .iter()
                .filter(|&&rival| survey.within(at, rival, rules.viewing_range));
            // The noise keeps treasures that are alike from all wanting the same robots.
            let noise = 1.0 + 0.01 * tie_break_for(me.id, robot.id) as f64 / u64::MAX as f64;
            (robot, noise * reached.map(share).sum::<f64>())
        };
        let robots: Vec<_> = (0..things.len())
            .filter(|at| !is_treasure(at) && in_range(things[*at].distance, rules.viewing_range))
            .map(appraise)
            .collect();
        if !is_task(need, robots.iter().map(|robot| robot.0.force).sum()) {
            return Self::default();
        }
        Self {
            need,
            robots,
            betters,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.robots.is_empty()
    }

    fn index_of(&self, id: Id) -> Option<usize> {
        self.robots
            .binary_search_by_key(&id, |robot| robot.0.id)
            .ok()
    }

    /// What is needed of a team, if those of its robots that are in reach can lift the treasure.
    pub fn confirm(&self, team: &[Id]) -> Members {
        let mut present: Vec<usize> = team.iter().filter_map(|&id| self.index_of(id)).collect();
        present.sort_unstable();
        present.dedup();
        let present: Vec<Candidate> = present.into_iter().map(|at| self.robots[at].0).collect();
        trim(&present, self.need)
    }

    /// A team of the least contested robots that are not `taken`, if they suffice.
    pub fn recruit(&self, taken: impl Iterator<Item = Id>) -> Members {
        let mut is_free = vec![true; self.robots.len()];
        for at in taken.filter_map(|id| self.index_of(id)) {
            is_free[at] = false;
        }
        let mut free: Vec<(Candidate, f64)> = self
            .robots
            .iter()
            .zip(is_free)
            .filter(|&((robot, _), is_free)| is_free && robot.force.help(self.need) > 0.0)
            .map(|(&robot, _)| robot)
            .collect();
        let price = |(robot, worth): &(Candidate, f64)| worth / robot.force.size();
        free.sort_by(|a, b| price(a).total_cmp(&price(b)));
        // Robots whose whole force is of use go first, so that little of it is wasted.
        let mut lacks = self.need;
        let (fitting, mut others): (Vec<_>, Vec<_>) = free.into_iter().partition(|(robot, _)| {
            let fits = robot.force.help(lacks) >= NEARLY_ALL * robot.force.size();
            if fits {
                lacks = lacks - robot.force;
            }
            fits
        });
        others.sort_by(|a, b| a.1.total_cmp(&b.1));
        let in_turn = fitting.into_iter().chain(others);
        let dearest_first: Vec<Candidate> = in_turn.rev().map(|robot| robot.0).collect();
        trim(&dearest_first, self.need)
    }
}

/// Whether a treasure needs a team, and `all` the force in its reach would be enough.
pub fn is_task(need: Force, all: Force) -> bool {
    need.size() > 0.0 && all.meets(need)
}

/// Sends away each robot in turn that the others can do without. Gives no team if all fall short.
pub fn trim(robots: &[Candidate], need: Force) -> Members {
    // Sums are only ever added to: subtracting a huge strength would lose the small ones.
    let mut from = vec![Force::default(); robots.len() + 1];
    for (at, robot) in robots.iter().enumerate().rev() {
        from[at] = from[at + 1] + robot.force;
    }
    if !is_task(need, from[0]) {
        return None;
    }
    let (mut team, mut kept) = (Vec::new(), Force::default());
    for (robot, &later) in robots.iter().zip(&from[1..]) {
        if !(kept + later).meets(need) {
            kept = kept + robot.force;
            team.push(robot.id);
        }
    }
    team.sort_unstable();
    Some(team.into())
}
