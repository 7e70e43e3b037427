//! A problem and an algorithm that are ready to run, whatever their types.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::OnceLock;

use swarmlet_agents::{Profile, Protocol};
use swarmlet_net::{Hosting, Hub, HubSettings, ProtocolSpec, Relay, Robots};
use swarmlet_sim::{
    Central, Error, Outcome, Result, RoundFigures, RunError, Settings, Snapshot, Watch, World,
    run_central,
};

use super::answer::{Answer, Decided, Shared};
use super::definition::Problem;
use super::findings::Findings;
use super::logged::Logged;
use crate::{Names, Swarm};

/// The swarm at the end of a round.
pub(crate) struct Moment<'a> {
    pub figures: RoundFigures,
    pub world: &'a World,
    /// How far each slot listens.
    pub ranges: &'a [f64],
    pub answer: &'a dyn Answer,
}

type WatchMoments<'a> = dyn FnMut(&Moment<'_>) -> ControlFlow<()> + Send + 'a;

/// The hub whose agents are to run the robots.
pub(crate) struct Hosted<'a> {
    pub hosting: &'a Hosting,
    pub settings: HubSettings,
    pub spec: ProtocolSpec,
    pub names: Names,
    /// Set once they have joined, to what they say that their protocol fails under.
    pub joined: &'a OnceLock<Vec<String>>,
}

/// A run before it is judged.
pub(crate) struct Played {
    pub outcome: Outcome<()>,
    pub answer: Box<dyn Answer>,
    /// The agents' own protocol, if that ran in place of the scenario's.
    pub program: Option<String>,
    /// Whether their messages were JSON.
    pub spoke_json: bool,
    /// Adds what a central algorithm has to say.
    pub conclude: Option<Conclusion>,
}

pub(crate) type Conclusion = Box<dyn FnOnce(&mut Findings)>;
pub(super) type Ended<D> = std::result::Result<(Outcome<D>, Option<Conclusion>), RunError>;

pub(crate) trait Task: Logged {
    /// Plays every round, on the engine of `settings` unless it is `hosted`.
    fn play(
        self: Box<Self>,
        world: World,
        settings: &Settings,
        hosted: Option<Hosted<'_>>,
        watch: &mut WatchMoments<'_>,
    ) -> Result<Played>;

    /// As [`Protocol::range`].
    fn range(&self, me: &Profile) -> f64;

    /// The protocol, for an agent to run.
    fn robots(self: Box<Self>) -> Result<Robots>;

    fn write_lp(&self, swarm: &Swarm, out: &mut dyn Write) -> io::Result<()>;
}

/// An algorithm whose decisions are `D`s.
pub(super) trait Solver<D> {
    fn run(
        self: Box<Self>,
        world: World,
        settings: &Settings,
        watch: &mut Watch<'_, D>,
    ) -> Ended<D>;

    fn range(&self, _me: &Profile) -> f64 {
        f64::INFINITY
    }

    fn relay(self: Box<Self>) -> Result<Relay<D>> {
        Err(runs_centrally())
    }

    fn robots(self: Box<Self>) -> Result<Robots> {
        Err(runs_centrally())
    }
}

fn runs_centrally() -> Error {
    Error::input("the algorithm runs centrally, so it has no robots for agents to run")
}

pub(super) struct InRobots<R>(pub R);

impl<R: Protocol> Solver<R::Output> for InRobots<R> {
    fn run(
        self: Box<Self>,
        world: World,
        settings: &Settings,
        watch: &mut Watch<'_, R::Output>,
    ) -> Ended<R::Output> {
        Ok((swarmlet_sim::run(self.0, world, settings, watch)?, None))
    }

    fn range(&self, me: &Profile) -> f64 {
        self.0.range(me)
    }

    fn relay(self: Box<Self>) -> Result<Relay<R::Output>> {
        Ok(Relay::new(self.0))
    }

    fn robots(self: Box<Self>) -> Result<Robots> {
        Ok(Robots::new(self.0))
    }
}

pub(super) struct Centrally<C> {
    pub algorithm: C,
    pub conclude: fn(&C, &mut Findings),
}

impl<C: Central + 'static> Solver<C::Output> for Centrally<C> {
    fn run(
        mut self: Box<Self>,
        world: World,
        settings: &Settings,
        watch: &mut Watch<'_, C::Output>,
    ) -> Ended<C::Output> {
        let outcome = run_central(&mut self.algorithm, world, settings, watch)?;
        let conclude = move |findings: &mut Findings| (self.conclude)(&self.algorithm, findings);
        Ok((outcome, Some(Box::new(conclude))))
    }
}

pub(super) struct Prepared<P: Problem> {
    pub problem: P,
    pub solver: Box<dyn Solver<P::Decision>>,
    pub promise: fn(&mut P),
}

impl<P: Problem> Task for Prepared<P> {
    fn play(
        self: Box<Self>,
        world: World,
        settings: &Settings,
        hosted: Option<Hosted<'_>>,
        watch: &mut WatchMoments<'_>,
    ) -> Result<Played> {
        let Self {
            mut problem,
            solver,
            promise,
        } = *self;
        let (mut program, mut spoke_json) = (None, false);
        let solver = match hosted {
            None => solver,
            Some(hosted) => {
                let agents = host(solver.relay()?, hosted, &world, settings)?;
                (program, spoke_json) = (agents.hub.program(), agents.hub.speaks_json());
                Box::new(agents)
            }
        };
        // Another program need not keep what the variant promises.
        if program.is_none() {
            promise(&mut problem);
        }
        if settings.motion.is_some() || !settings.faults.is_empty() {
            problem.relax_for_change();
        }
        let (problem, mut settings) = (Shared::new(problem), settings.clone());
        settings.referee = P::DRIVES.then(|| problem.clone() as _);
        let mut watch = |now: &Snapshot<'_, P::Decision>| {
            watch(&Moment {
                figures: now.figures,
                world: now.world,
                ranges: now.ranges,
                answer: &Decided {
                    problem: problem.clone(),
                    decisions: now.outputs.into(),
                },
            })
        };
        let ended = solver.run(world, &settings, &mut watch);
        let (outcome, conclude) = ended.map_err(|error| blame(error, P::RANGE_ADVICE))?;
        let (decisions, outcome) = outcome.split();
        let answer = Box::new(Decided {
            problem,
            decisions: decisions.into(),
        });
        Ok(Played {
            outcome,
            answer,
            program,
            spoke_json,
            conclude,
        })
    }

    fn range(&self, me: &Profile) -> f64 {
        self.solver.range(me)
    }

    fn robots(self: Box<Self>) -> Result<Robots> {
        self.solver.robots()
    }

    fn write_lp(&self, swarm: &Swarm, out: &mut dyn Write) -> io::Result<()> {
        self.problem.write_lp(swarm, out)
    }
}

struct InAgents<D> {
    relay: Relay<D>,
    hub: Hub,
}

impl<D: swarmlet_agents::Value + PartialEq> Solver<D> for InAgents<D> {
    fn run(
        self: Box<Self>,
        world: World,
        settings: &Settings,
        watch: &mut Watch<'_, D>,
    ) -> Ended<D> {
        Ok((self.relay.run(self.hub, world, settings, watch)?, None))
    }
}

/// Waits for the agents.
fn host<D: swarmlet_agents::Value + PartialEq>(
    relay: Relay<D>,
    hosted: Hosted<'_>,
    world: &World,
    settings: &Settings,
) -> Result<InAgents<D>> {
    let hub = Hub::open(
        hosted.hosting,
        hosted.settings,
        settings,
        hosted.spec,
        &relay,
        world,
        Box::new(move |id| hosted.names.of(id).into()),
    )?;
    hosted.joined.get_or_init(|| hub.fails_under().to_vec());
    Ok(InAgents { relay, hub })
}

/// Says whose fault an engine's error is. `range_advice` tells how to make robots listen less far.
pub(crate) fn blame(error: RunError, range_advice: &str) -> Error {
    match error {
        RunError::TooDense { .. } => Error::input(error.to_string()).help(format!(
            "{range_advice}; or thin the swarm out with robots.size or robots.count"
        )),
        RunError::TooLarge { .. } => {
            Error::input(error.to_string()).help("use fewer robots, or `--engine batch`, which needs the least")
        }
        RunError::TooMuchWork { work, .. } => Error::input(error.to_string()).help(format!(
            "{range_advice}; spread the robots out; or allow it with --set schedule.max_work={:.0e}",
            2.0 * work
        )),
        RunError::Unsupported(cause) => Error::input(cause),
        _ => Error::failure(error.to_string()),
    }
}
