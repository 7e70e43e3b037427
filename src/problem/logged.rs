//! What nodes and their judge need of a problem, whose decisions they log as JSON.

use std::any::TypeId;

use serde::Deserialize;
use serde_json::Value;
use swarmlet_net::node::{Host, OutputReader};
use swarmlet_net::{Hosting, Hub, OnLoss, Program};
use swarmlet_sim::{Id, World};

use super::answer::{Answer, Decided, Shared};
use super::definition::Problem;
use super::task::Prepared;
use crate::{Scenario, Swarm};

/// The part of a [`Task`](super::Task) that nodes and their judge need.
pub(crate) trait Logged {
    fn output_reader(&self) -> OutputReader;

    /// Whether a decision is a thing's id, for which a log has the thing's name.
    fn decides_on_ids(&self) -> bool;

    /// Starts a program that runs the robot in this slot.
    fn in_program(
        self: Box<Self>,
        program: Program,
        scenario: &Scenario,
        swarm: &Swarm,
        slot: usize,
    ) -> crate::Result<Host>;

    /// As [`Problem::relax_for_change`].
    fn relax_for_change(&mut self);

    /// Holds the decisions to the rules that the variant promises.
    fn expect_promises(&mut self);

    /// Takes a decision for each slot. The error has the slot of one that is of the wrong kind.
    fn answer(self: Box<Self>, decisions: &[&Value]) -> Result<Box<dyn Answer>, (usize, String)>;
}

impl<P: Problem> Logged for Prepared<P> {
    fn output_reader(&self) -> OutputReader {
        OutputReader::of::<P::Decision>()
    }

    fn decides_on_ids(&self) -> bool {
        [TypeId::of::<Id>(), TypeId::of::<Option<Id>>()].contains(&TypeId::of::<P::Decision>())
    }

    fn in_program(
        self: Box<Self>,
        program: Program,
        scenario: &Scenario,
        swarm: &Swarm,
        slot: usize,
    ) -> crate::Result<Host> {
        let (relay, spec) = (self.solver.relay()?, scenario.choice()?.spec());
        let (mut hub, settings) = (scenario.tcp, scenario.settings.clone());
        // Nobody is there to take the place of a program that is lost.
        hub.on_loss = OnLoss::Fail;
        let names = swarm.names.clone();
        let open = move |hosting: &Hosting, world: &World| {
            let names = names.clone();
            let name_of = Box::new(move |id| names.of(id).into());
            Hub::open(
                hosting,
                hub,
                &settings,
                spec.clone(),
                &relay,
                world,
                name_of,
            )
        };
        Host::program(program, &swarm.world, slot, Box::new(open))
    }

    fn relax_for_change(&mut self) {
        self.problem.relax_for_change();
    }

    fn expect_promises(&mut self) {
        let promise = self.promise;
        promise(&mut self.problem);
    }

    fn answer(self: Box<Self>, decisions: &[&Value]) -> Result<Box<dyn Answer>, (usize, String)> {
        let mut typed = Vec::with_capacity(decisions.len());
        for (slot, &json) in decisions.iter().enumerate() {
            typed.push(P::Decision::deserialize(json).map_err(|cause| (slot, cause.to_string()))?);
        }
        Ok(Box::new(Decided {
            problem: Shared::new(self.problem),
            decisions: typed.into(),
        }))
    }
}
