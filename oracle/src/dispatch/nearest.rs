//! The central dispatcher that always pairs the nearest idle robot and waiting task.
//!
//! It learns of a task as that appears. For a heavy one it adds the next nearest idle robots, and it
//! passes over a task until enough are idle. An idle robot stays where it is.

use swarmlet_sim::world::squared_distance;

use super::instance::{Instance, Robot, Task};

/// Beyond this many pairs of a robot and a task, it gives no answer.
const MOST_PAIRS: usize = 300_000_000;

/// The sum of the rounds in which it serves the tasks.
pub(super) fn total(instance: &Instance) -> Option<f64> {
    let mut due: Vec<&Task> = instance.tasks.iter().collect();
    due.sort_by(|a, b| b.release.total_cmp(&a.release));
    let mut robots = instance.robots.clone();
    robots.retain(|robot| robot.speed > 0.0);
    let (mut waiting, mut round, mut total, mut pairs) = (Vec::new(), 1.0, 0.0, 0);
    while !(due.is_empty() && waiting.is_empty()) {
        waiting.extend(std::iter::from_fn(|| {
            due.pop_if(|task| task.opens() <= round)
        }));
        let mut idle: Vec<&mut Robot> = robots
            .iter_mut()
            .filter(|robot| robot.free < round)
            .collect();
        while let Some(chosen) = nearest_task(&idle, &waiting) {
            pairs += idle.len() * waiting.len();
            total += send_team(instance, &mut idle, waiting.swap_remove(chosen), round);
        }
        let frees = robots
            .iter()
            .map(|robot| robot.free + 1.0)
            .filter(|&next| next > round);
        pairs += robots.len() + waiting.len();
        match frees
            .chain(due.last().map(|task| task.opens()))
            .reduce(f64::min)
        {
            Some(next) if pairs <= MOST_PAIRS => round = next,
            _ => {
                return waiting
                    .is_empty()
                    .then_some(total)
                    .filter(|_| due.is_empty());
            }
        }
    }
    Some(total)
}

/// Of those that the idle robots can serve.
fn nearest_task(idle: &[&mut Robot], waiting: &[&Task]) -> Option<usize> {
    let strength = idle
        .iter()
        .map(|robot| robot.strength)
        .reduce(|a, b| a + b)?;
    let gap = |task: &Task| {
        let gaps = idle
            .iter()
            .map(|robot| squared_distance(&robot.place, &task.place));
        gaps.fold(f64::INFINITY, f64::min)
    };
    let light = waiting
        .iter()
        .enumerate()
        .filter(|(_, task)| task.needs <= strength);
    let gaps = light.map(|(place, task)| (gap(task), place));
    Some(gaps.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// Returns the round in which the task is served.
fn send_team(instance: &Instance, idle: &mut Vec<&mut Robot>, task: &Task, round: f64) -> f64 {
    let gap = |robot: &Robot| squared_distance(&robot.place, &task.place);
    let mut take_nearest = || {
        let gaps = idle.iter().map(|robot| gap(robot)).enumerate();
        let (nearest, _) = gaps.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(idle.swap_remove(nearest))
    };
    let (mut team, mut strength, mut served) = (Vec::new(), 0.0, round);
    while (team.is_empty() || strength < task.needs)
        && let Some(robot) = take_nearest()
    {
        robot.free = round - 1.0;
        (strength, served) = (
            strength + robot.strength,
            served.max(instance.arrival(robot, task)),
        );
        team.push(robot);
    }
    for robot in team {
        (robot.place, robot.free) = (task.place, served);
    }
    served
}
