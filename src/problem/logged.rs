//! Decisions as JSON, which is how nodes log them.

use std::any::TypeId;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;
use swarmlet_net::node::OutputReader;
use swarmlet_sim::Id;

use super::answer::{Answer, Decided};
use super::definition::Problem;
use super::task::Prepared;

/// The part of a [`Task`](super::Task) that nodes and their judge need.
pub(crate) trait Logged {
    fn output_reader(&self) -> OutputReader;

    /// Whether a decision is a thing's id, for which a log has the thing's name.
    fn decides_on_ids(&self) -> bool;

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
            problem: Arc::new(self.problem),
            decisions: typed.into(),
        }))
    }
}
