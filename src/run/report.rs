//! Running a protocol that has no problem, and so no judge.

use std::borrow::Cow;
use std::ops::ControlFlow;

use swarmlet_agents::Protocol;
use swarmlet_sim::{Kind, Messages, Recovery};

use super::Engine;
use crate::problem::blame;
use crate::{Error, Names, Result, Scenario, Swarm};

/// What a swarm decided, and what that took.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<O> {
    /// Whether the swarm was stable at the end.
    pub stabilized: bool,
    /// The last round in which an output changed; 0 if none did.
    pub rounds_to_stabilize: u32,
    /// The rounds that ran.
    pub rounds_run: u32,
    /// Totals over the run.
    pub messages: Messages,
    /// What followed each disturbance.
    pub recoveries: Vec<Recovery>,
    /// A hash of every output change, round by round.
    pub digest: u64,
    swarm: Swarm,
    /// By slot.
    outputs: Vec<O>,
}

impl Scenario {
    /// Runs your own protocol on this scenario's swarm, schedule, radio and faults.
    ///
    /// The scenario needs no `[protocol]` section.
    ///
    /// # Errors
    /// If a file of the scenario is wrong, or the swarm's links cannot fit in memory.
    ///
    /// # Panics
    /// If the protocol does.
    pub fn run<P: Protocol>(&self, protocol: P) -> Result<Report<P::Output>> {
        self.run_on(&Engine::default(), protocol)
    }

    /// As [`run`](Self::run), on the engine of your choice.
    ///
    /// # Errors
    /// As `run`, and if the engine is a hub: agents can only run what is registered.
    pub fn run_on<P: Protocol>(&self, engine: &Engine, protocol: P) -> Result<Report<P::Output>> {
        if engine.hosting.is_some() {
            let error = Error::input("a hub's agents cannot be handed a protocol");
            return Err(error.help("register it as a Variant, and call Scenario::solve"));
        }
        let settings = engine.fit(&self.settings)?;
        let Swarm { world, names } = engine.on_its_threads(|| self.swarm())?;
        let mut carry_on = |_: &swarmlet_sim::Snapshot<'_, _>| ControlFlow::Continue(());
        let outcome = swarmlet_sim::run(protocol, world, &settings, &mut carry_on)
            .map_err(|error| blame(error, "shorten Protocol::range"))?;
        Ok(Report {
            stabilized: outcome.stabilized,
            rounds_to_stabilize: outcome.last_change,
            rounds_run: outcome.rounds.len() as u32,
            messages: outcome.messages,
            recoveries: outcome.recoveries,
            digest: outcome.digest,
            swarm: Swarm {
                world: outcome.world,
                names,
            },
            outputs: outcome.outputs,
        })
    }
}

impl<O> Report<O> {
    /// The name and output of every robot that is present at the end, in the order of their ids.
    pub fn outputs(&self) -> impl Iterator<Item = (Cow<'_, str>, &O)> {
        let world = &self.swarm.world;
        let is_robot =
            |&slot: &usize| world.present()[slot] && world.profiles()[slot].kind == Kind::Robot;
        let name = |slot: usize| self.names().of(world.profiles()[slot].id);
        world
            .slots_by_id()
            .filter(is_robot)
            .map(move |slot| (name(slot), &self.outputs[slot]))
    }

    /// The output of the robot with this name, if it is present at the end.
    pub fn output(&self, name: &str) -> Option<&O> {
        let slot = self.swarm.world.slot_of(self.names().find(name)?)?;
        self.swarm.world.present()[slot].then(|| &self.outputs[slot])
    }

    /// The names behind the [`Id`](crate::Id)s that an output may hold.
    pub fn names(&self) -> &Names {
        &self.swarm.names
    }
}
