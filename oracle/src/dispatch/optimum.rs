//! The offline optimum of a small instance, by branch and bound.
//!
//! Some best schedule has every robot drive straight from task to task, and no team with a robot to
//! spare. Such a schedule is built in the order in which its tasks are served.

use super::instance::{Instance, Robot, Task};
use crate::Effort;

const MOST_TASKS: usize = 16;
const MOST_ROBOTS: usize = 32;
/// The arrivals that are worked out for each pass of the effort.
const STEPS_PER_PASS: usize = 100_000;

pub(super) fn is_in_reach(instance: &Instance) -> bool {
    instance.tasks.len() <= MOST_TASKS && instance.robots.len() <= MOST_ROBOTS
}

/// The least sum of the rounds of service, given a sum that is `known` to be reached. `None` if the
/// effort does not suffice.
pub(super) fn total(instance: &Instance, known: f64, effort: Effort) -> Option<f64> {
    let mut search = Search {
        instance,
        best: known,
        steps_left: (effort.passes() as usize).saturating_mul(STEPS_PER_PASS),
    };
    let tasks: Vec<&Task> = instance.tasks.iter().collect();
    search.extend(&instance.robots, &tasks, 0.0, 0.0)?;
    Some(search.best).filter(|best| best.is_finite())
}

struct Search<'a> {
    instance: &'a Instance,
    best: f64,
    steps_left: usize,
}

impl Search<'_> {
    /// `now` is the round of the latest service so far.
    fn extend(&mut self, robots: &[Robot], tasks: &[&Task], now: f64, total: f64) -> Option<()> {
        self.steps_left = self
            .steps_left
            .checked_sub(1 + robots.len() * tasks.len())?;
        let earliest: Vec<f64> = tasks
            .iter()
            .map(|task| self.instance.earliest(robots, task))
            .collect();
        let least = |now: f64| total + earliest.iter().map(|round| round.max(now)).sum::<f64>();
        if tasks.is_empty() {
            self.best = self.best.min(total);
        } else if least(now) >= self.best {
            return Some(());
        }
        let mut choices = Vec::new();
        for (place, task) in tasks.iter().enumerate() {
            self.teams(robots, task, (0, 0), &mut |team, round| {
                choices.extend((round >= now).then_some((round, place, team)));
            })?;
        }
        choices.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (round, place, team) in choices {
            if least(round) >= self.best {
                break;
            }
            let (mut robots, mut rest) = (robots.to_vec(), tasks.to_vec());
            let task = rest.remove(place);
            for member in members(team) {
                (robots[member].place, robots[member].free) = (task.place, round);
            }
            self.extend(&robots, &rest, round, total + round)?;
        }
        Some(())
    }

    /// Visits each team that needs all its members and holds `team`, with its round. It adds only
    /// robots from `first` on.
    fn teams(
        &mut self,
        robots: &[Robot],
        task: &Task,
        (team, first): (u32, usize),
        visit: &mut dyn FnMut(u32, f64),
    ) -> Option<()> {
        for next in first..robots.len() {
            self.steps_left = self.steps_left.checked_sub(1)?;
            let has_twin =
                (0..next).any(|other| team >> other & 1 == 0 && robots[other] == robots[next]);
            if has_twin {
                continue;
            }
            let team = team | 1 << next;
            let strengths = || members(team).map(|member| robots[member].strength);
            let strength: f64 = strengths().sum();
            if strength < task.needs {
                self.teams(robots, task, (team, next + 1), visit)?;
            } else if team.is_power_of_two() || strengths().all(|one| strength - one < task.needs) {
                let arrivals =
                    members(team).map(|member| self.instance.arrival(&robots[member], task));
                visit(team, arrivals.fold(task.opens(), f64::max));
            }
        }
        Some(())
    }
}

fn members(team: u32) -> impl Iterator<Item = usize> {
    (0..MOST_ROBOTS).filter(move |member| team >> member & 1 == 1)
}
