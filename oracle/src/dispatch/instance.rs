//! The offline problem: all treasures are known from the start. Times are whole rounds.

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Point, World, range_limit};

use crate::treasure::strength_needed;

pub(super) struct Instance {
    pub robots: Vec<Robot>,
    pub tasks: Vec<Task>,
    /// The distance that counts as none.
    pub reach: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Robot {
    pub place: Point,
    /// The round at whose end it is there.
    pub free: f64,
    pub speed: f64,
    pub strength: f64,
}

pub(super) struct Task {
    pub slot: usize,
    pub place: Point,
    pub release: f64,
    pub needs: f64,
}

impl Task {
    /// The first round in which it can be served.
    pub fn opens(&self) -> f64 {
        self.release.ceil().max(1.0)
    }
}

impl Instance {
    /// Robots are a slot and a speed, and tasks a slot and a release.
    pub fn new(
        world: &World,
        robots: impl Iterator<Item = (usize, f64)>,
        tasks: impl Iterator<Item = (usize, f64)>,
        reach: f64,
    ) -> Self {
        let (points, profiles) = (world.points().unwrap_or_default(), world.profiles());
        let robot = |(slot, speed): (usize, f64)| Robot {
            place: points[slot],
            free: 0.0,
            speed,
            strength: profiles[slot].strength,
        };
        let task = |(slot, release): (usize, f64)| Task {
            slot,
            place: points[slot],
            release,
            needs: strength_needed(&profiles[slot]),
        };
        Self {
            robots: robots.map(robot).collect(),
            tasks: tasks.map(task).collect(),
            reach,
        }
    }

    /// The fewest rounds for a distance, with every margin that the rules allow. It may be infinite.
    pub fn rounds(&self, distance: f64, speed: f64) -> f64 {
        let rest = distance - 2.0 * self.reach;
        if rest <= 0.0 {
            0.0
        } else {
            (rest / range_limit(speed)).ceil()
        }
    }

    /// The round at whose end a robot can be at a task.
    pub fn arrival(&self, robot: &Robot, task: &Task) -> f64 {
        robot.free
            + self.rounds(
                squared_distance(&robot.place, &task.place).sqrt(),
                robot.speed,
            )
    }

    /// The first round in which these robots can serve a task, if they do nothing else.
    pub fn earliest(&self, robots: &[Robot], task: &Task) -> f64 {
        let mut arrivals: Vec<_> = robots
            .iter()
            .map(|robot| (self.arrival(robot, task), robot.strength))
            .collect();
        arrivals.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut strength = 0.0;
        let last = arrivals.into_iter().find(|arrival| {
            strength += arrival.1;
            strength >= task.needs
        });
        last.map_or(f64::INFINITY, |arrival| arrival.0.max(task.opens()))
    }

    /// From the sum of the rounds in which the tasks are served.
    pub fn mean_wait(&self, total: f64) -> f64 {
        let releases: f64 = self.tasks.iter().map(|task| task.release).sum();
        ((total - releases) / self.tasks.len().max(1) as f64).max(0.0)
    }
}
