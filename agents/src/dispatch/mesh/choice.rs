//! Which treasure a robot drives to: of those that need it, the one that can be served soonest.

use super::appointment;
use super::message::Goal;
use super::peers::{Peer, Peers};
use super::tasks::{Task, Tasks};
use crate::dispatch::Body;
use crate::{Timing, in_range};

/// The rounds that a change of mind must gain. It is more than hearsay can be off by.
const STICKINESS: u32 = 2;

/// Two teams that would be done within this many rounds of each other cannot agree on which is
/// sooner, so the treasure with the lower id goes first.
const NEAR_TIE: f64 = 5.0;

pub(super) struct Chooser<'a> {
    pub me: &'a Body,
    pub goal: Goal,
    pub peers: &'a Peers,
    pub timing: Timing,
}

impl Chooser<'_> {
    /// An appointment is only a hope, so it comes second, unless the robot's own plans `are_stuck`.
    pub fn choose(&self, tasks: &Tasks, are_stuck: bool) -> Goal {
        let plan = |task: &Task, away: f64| match in_range(task.weight, self.me.strength) {
            true => Some((Goal::Sure(task.id, away.ceil() as u32), away)),
            false => self
                .with_team(task, away)
                .map(|goal| (goal, goal.rounds().into())),
        };
        let attend = |task: &Task, away| {
            let is_due = appointment::is_due(task.id, task.age, away, self.timing.lease);
            is_due.then_some((Goal::Appointed(task.id), away))
        };
        let (planned, appointed) = (|| self.soonest(tasks, plan), || self.soonest(tasks, attend));
        let goal = if are_stuck {
            appointed().or_else(planned)
        } else {
            planned().or_else(appointed)
        };
        goal.unwrap_or_default()
    }

    /// `plan` gets the rounds to a task, and gives the goal and the rounds until that is served.
    fn soonest(
        &self,
        tasks: &Tasks,
        plan: impl Fn(&Task, f64) -> Option<(Goal, f64)>,
    ) -> Option<Goal> {
        let (mut best, mut soonest) = (None, f64::INFINITY);
        for task in tasks.iter() {
            let away = self.me.rounds_to(&task.place);
            let bonus = f64::from(if self.is_mine(task) { STICKINESS } else { 0 });
            let can_help = self.me.strength > 0.0 || task.weight == 0.0;
            if away - bonus < soonest
                && can_help
                && self.is_needed(task, away)
                && let Some((goal, rounds)) = plan(task, away)
                && rounds - bonus < soonest
            {
                (best, soonest) = (Some(goal), rounds - bonus);
            }
        }
        best
    }

    fn is_mine(&self, task: &Task) -> bool {
        self.goal.treasure() == Some(task.id)
    }

    /// Whether those who get there sooner are too weak without this robot.
    fn is_needed(&self, task: &Task, away: f64) -> bool {
        let margin = f64::from(STICKINESS) * if self.is_mine(task) { -1.0 } else { 1.0 };
        if task.due().is_some_and(|due| away + margin > due + 1.0) {
            return false;
        }
        let is_ahead = |peer: &&Peer| match peer.goal.treasure() {
            Some(goal) if goal == task.id => {
                // Each sees the other a round behind, so this has exactly one of two give way.
                let lead = if peer.body.id < self.me.id { 2.0 } else { 0.0 };
                peer.rounds_to(goal, &task.place) - lead < away + margin.max(0.0)
            }
            // It has not had time to say that it goes.
            None if task.known_for < self.timing.retry => {
                peer.rounds_to(task.id, &task.place) < away
            }
            _ => false,
        };
        let strengths = self
            .peers
            .iter()
            .filter(is_ahead)
            .map(|peer| peer.body.strength);
        !strengths
            .reduce(|a, b| a + b)
            .is_some_and(|ahead| in_range(task.weight, ahead))
    }

    /// A robot sets out for a heavy treasure only if it can count on the rest: on those who go
    /// there, are idle, or would be done later with their own. So of two half teams that hear
    /// each other, the slower one breaks up.
    fn with_team(&self, task: &Task, away: f64) -> Option<Goal> {
        let with_rounds = |peer| (Peer::rounds_to(peer, task.id, &task.place), peer);
        let mut helpers: Vec<(f64, &Peer)> = self.peers.iter().map(with_rounds).collect();
        helpers.retain(|helper| helper.0.is_finite());
        helpers.sort_by(|a, b| a.0.total_cmp(&b.0));
        for last in 0..helpers.len() {
            let rounds = helpers[last].0.max(away).ceil() as u32;
            let comes = |peer: &&Peer| match peer.goal.treasure() {
                Some(goal) if goal != task.id => {
                    let margin = if task.id < goal { -NEAR_TIE } else { NEAR_TIE };
                    f64::from(peer.goal.rounds()) - f64::from(peer.silence + 1)
                        > f64::from(rounds) + margin
                }
                _ => true,
            };
            let team = helpers[..=last].iter().map(|helper| helper.1).filter(comes);
            if in_range(
                task.weight,
                self.me.strength + team.map(|peer| peer.body.strength).sum::<f64>(),
            ) {
                return Some(Goal::Sure(task.id, rounds));
            }
        }
        let promise = |peer: &Peer| match peer.goal {
            Goal::Sure(id, rounds) if id == task.id => Some(rounds),
            _ => None,
        };
        let by_treasure = task.due().map(|due| due as u32);
        let rounds = self
            .peers
            .iter()
            .filter_map(promise)
            .chain(by_treasure)
            .min()?;
        Some(Goal::Trusting(task.id, rounds.max(away.ceil() as u32)))
    }
}
