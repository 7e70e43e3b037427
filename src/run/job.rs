//! One run on its way through an engine and the oracle.

use swarmlet_agents::Protocol;
use swarmlet_oracle::{Effort, Problem};
use swarmlet_sim::{Kind, Outcome, RunError, Settings, Watch, World};
use tracing::info;

use super::history::History;
use super::result::{FORMAT, finite};
use super::{Finished, Judgement, RunResult, Solution, Watcher, explain, roles, word};
use crate::registry::{Decision, Visitor};
use crate::scenario::{ProtocolSpec, Variant};
use crate::{Result, Scenario, Swarm};
use swarmlet_net::{Hosting, Hub, Relay};

pub(super) struct Job<'a> {
    pub scenario: &'a Scenario,
    pub spec: ProtocolSpec,
    pub settings: Settings,
    pub swarm: Swarm,
    pub hosting: Option<Hosting>,
    /// The agents' own protocol, if that runs in place of the scenario's.
    pub program: Option<String>,
    pub watcher: &'a mut dyn Watcher,
}

impl Visitor for Job<'_> {
    type Output = Result<Finished>;

    fn visit<P: Protocol<Output: Decision>>(
        mut self,
        protocol: P,
        mut problem: Problem,
    ) -> Self::Output {
        let Some(hosting) = self.hosting.take() else {
            return self.play(
                problem,
                Box::new(|world, settings, watch| {
                    swarmlet_sim::run(protocol, world, settings, watch)
                }),
            );
        };
        let relay = Relay::new(protocol);
        let hub = Hub::open(
            &hosting,
            self.scenario.tcp,
            &self.settings,
            serde_json::from_value(serde_json::json!(self.spec)).expect("a spec has one name"),
            &relay,
            &self.swarm.world,
        )?;
        self.program = hub.program();
        if let Problem::Facility { invariant } = &mut problem
            && self.program.is_some()
        {
            // Another program need not keep the published algorithm's invariant.
            *invariant = swarmlet_oracle::Invariant::NoGain;
        }
        self.play(
            problem,
            Box::new(|world, settings, watch| relay.run(hub, world, settings, watch)),
        )
    }
}

/// Plays a run's rounds on some engine.
pub(super) type Rounds<'a, O> = Box<
    dyn FnOnce(World, &Settings, &mut Watch<'_, O>) -> std::result::Result<Outcome<O>, RunError>
        + 'a,
>;

impl Job<'_> {
    pub(super) fn play<O: Decision>(
        mut self,
        mut problem: Problem,
        rounds: Rounds<'_, O>,
    ) -> Result<Finished> {
        // Taken, so that a moving swarm's first positions and their index are freed.
        let (settings, world) = (
            &self.scenario.settings,
            std::mem::take(&mut self.swarm.world),
        );
        if let Problem::Beacon { unchanged, .. } = &mut problem {
            *unchanged = settings.motion.is_none() && settings.faults.is_empty();
        }
        let checked = settings.motion.is_some() || self.watcher.wants_checks();
        let every = if checked {
            self.scenario.oracle.check_every
        } else {
            0
        };
        let mut history = History::new(settings, problem, every, &world);
        let outcome = rounds(world, &self.settings, &mut |now| {
            let decisions = Decision::decisions(now.outputs);
            history.record(now.figures, now.world, decisions);
            (self.watcher).inspect(
                now.figures.round,
                now.world,
                &problem,
                decisions,
                now.ranges,
            );
            self.watcher.round(now.figures, now.world, decisions)
        });
        let outcome = outcome.map_err(|error| explain(error, range_advice(self.spec)))?;
        info!(
            rounds = outcome.rounds.len(),
            outcome.stabilized, "ran the swarm"
        );
        self.watcher.judging();
        Ok(self.judge(outcome, problem, history))
    }

    fn judge<O: Decision>(
        self,
        outcome: Outcome<O>,
        problem: Problem,
        mut history: History,
    ) -> Finished {
        let swarm = Swarm {
            world: outcome.world,
            ..self.swarm
        };
        let (world, oracle) = (&swarm.world, self.scenario.oracle);
        let decisions = O::decisions(&outcome.outputs);
        let verdict = swarmlet_oracle::check(world, &problem, decisions);
        info!(verdict.valid, verdict.objective, "checked the solution");
        let prove =
            |world: &World| swarmlet_oracle::bound(world, &problem, Effort::new(oracle.effort));
        let bound = (oracle.bound.then(|| prove(world)))
            .inspect(|bound| info!(bound.value, bound.exact, "proved a bound"));
        if let Some(last) = bound {
            history.bound(last.value, |world| prove(world).value);
        }
        let baselines = bound.map(|_| swarmlet_oracle::baselines(world, &problem));
        let roles = roles(world, &problem, decisions);
        let count = |kind| {
            world
                .profiles()
                .iter()
                .filter(|thing| thing.kind == kind)
                .count()
        };
        let result = RunResult {
            format: FORMAT,
            protocol: self.spec.name().into(),
            variant: self.program.unwrap_or_else(|| variant(self.spec)),
            seed: self.settings.seed,
            mode: self.settings.schedule.mode,
            robots: count(Kind::Robot),
            treasures: count(Kind::Treasure),
            stabilized: outcome.stabilized,
            interrupted: outcome.interrupted,
            rounds_to_stabilize: outcome.last_change,
            rounds_run: outcome.rounds.len() as u32,
            messages: outcome.messages,
            longest_range: finite(outcome.longest_range),
            longest_trip: verdict.longest_trip.and_then(finite),
            oracle: Judgement::new(&swarm, &verdict, bound, &baselines.unwrap_or_default()),
            recoveries: outcome.recoveries,
            motion: history.under_motion(),
            solution: Solution::new(&swarm, &problem, decisions, &roles),
            centre: None,
            kinetic: None,
            digest: format!("{:016x}", outcome.digest),
        };
        Finished {
            result,
            problem,
            rounds: outcome.rounds,
            checks: history.into_checks(),
            swarm,
            roles,
            path: Vec::new(),
        }
    }
}

fn variant(spec: ProtocolSpec) -> String {
    match spec {
        ProtocolSpec::Facility { variant }
        | ProtocolSpec::Mwis { variant, .. }
        | ProtocolSpec::Treasure { variant, .. } => word(&variant),
        ProtocolSpec::Beacon { .. } => word(&Variant::Classic),
        ProtocolSpec::Centre { strategy, .. } => word(&strategy),
    }
}

fn range_advice(spec: ProtocolSpec) -> &'static str {
    match spec {
        ProtocolSpec::Facility { .. } => {
            "lower robots.cost or raise robots.demand, which set the range"
        }
        _ => "lower protocol.range",
    }
}
