//! Runs of the algorithms that see the whole swarm.

use swarmlet_oracle::{Problem, Stop, Strategy, Vehicle};
use swarmlet_sim::{Central, run_central};

use super::result::{Violation, finite};
use super::{Finished, Job, Judgement, UnderMotion};
use crate::Result;
use crate::registry::Decision;

impl Job<'_> {
    fn follow<C: Central<Output: Decision>>(
        self,
        algorithm: &mut C,
        problem: Problem,
    ) -> Result<Finished> {
        self.play(
            problem,
            Box::new(|world, settings, watch| run_central(algorithm, world, settings, watch)),
        )
    }

    /// A vehicle is judged by its whole path, which its log holds, and not by where it ends.
    pub(super) fn centre(self, strategy: Strategy, speed: f64) -> Result<Finished> {
        let bounded = self.scenario.oracle.bound;
        let mut vehicle = Vehicle::new(strategy, speed);
        let mut run = self.follow(&mut vehicle, Problem::Centre)?;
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
