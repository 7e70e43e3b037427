//! Runs of the algorithms that see the whole swarm.

use serde::{Deserialize, Serialize};
use swarmlet_central::{Kinetic, Stop, Strategy, Vehicle};
use swarmlet_sim::{Central, World, run_central};

use super::result::{Violation, finite};
use super::{Finished, Job, Judgement, UnderMotion};
use crate::Result;
use crate::registry::{self, Decision};

/// The work of the kinetic structure since its first solution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Events {
    pub events: u64,
    pub flight_plan_updates: u64,
    /// Also those that are undone within their round.
    pub role_changes: u64,
    pub role_changes_per_event: Option<f64>,
    pub most_role_changes: u64,
}

/// The kinetic structure, which is built on the world of round 0.
struct Facilities(Option<Kinetic>);

impl Central for Facilities {
    type Output = bool;

    const PER_ROBOT: bool = true;

    /// A jump passes for a fast flight, which keeps the invariant as well.
    fn advance(&mut self, world: &World, _jumped: &[usize]) -> &[bool] {
        if let Some(kinetic) = &mut self.0 {
            kinetic.advance(world);
        }
        self.0.get_or_insert_with(|| Kinetic::new(world)).open()
    }
}

impl Job<'_> {
    fn follow<C: Central<Output: Decision>>(self, algorithm: &mut C) -> Result<Finished> {
        let problem = registry::problem(self.spec, self.scenario.timing())?;
        self.play(
            problem,
            Box::new(|world, settings, watch| run_central(algorithm, world, settings, watch)),
        )
    }

    pub(super) fn kinetic(self) -> Result<Finished> {
        let mut facilities = Facilities(None);
        let mut run = self.follow(&mut facilities)?;
        let counts = facilities.0.as_ref().map(Kinetic::counts);
        run.result.kinetic = counts.map(|counts| Events {
            events: counts.events,
            flight_plan_updates: counts.flight_plan_updates,
            role_changes: counts.role_changes,
            role_changes_per_event: finite(counts.role_changes as f64 / counts.events as f64),
            most_role_changes: counts.most_role_changes,
        });
        Ok(run)
    }

    /// A vehicle is judged by its whole path, which its log holds, and not by where it ends.
    pub(super) fn centre(self, strategy: Strategy, speed: f64) -> Result<Finished> {
        let bounded = self.scenario.oracle.bound;
        let mut vehicle = Vehicle::new(strategy, speed);
        let mut run = self.follow(&mut vehicle)?;
        run.path = vehicle.log().to_vec();
        for check in &mut run.checks {
            let stop = &run.path[check.round as usize];
            check.valid = !stop.too_far && !stop.too_fast;
            check.bound = finite(stop.radius).filter(|_| bounded);
        }
        let result = &mut run.result;
        result.motion = (result.motion.take())
            .and_then(|motion| UnderMotion::of(&run.checks[..motion.rounds_checked]));
        result.centre = Some(vehicle.voyage());
        add_violations(&mut result.oracle, &run.path);
        Ok(run)
    }
}

fn add_violations(oracle: &mut Judgement, path: &[Stop]) {
    for (round, stop) in path.iter().enumerate() {
        let rules = [
            (stop.too_far, "is beyond its proven factor"),
            (stop.too_fast, "is above its speed"),
        ];
        for (_, rule) in rules.into_iter().filter(|&(broken, _)| broken) {
            oracle.reject(Violation {
                rule: format!("in round {round} the vehicle {rule}"),
                ids: Vec::new(),
            });
        }
    }
}
