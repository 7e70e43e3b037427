//! The protocol that a hub runs. It is generic over the output alone, and never looks inside a message.

use std::sync::Arc;

use serde::ser::SerializeTuple;
use serde::{Deserialize, Serialize, Serializer};
use swarmlet_agents::{Activation, Profile, Protocol, Senses, Turn, Value};
use swarmlet_sim::engine::Standing;
use swarmlet_sim::{Outcome, RunError, Settings, Watch, World};

use super::Hub;
use super::engine::RemoteEngine;
use crate::wire::Payload;

/// A message as its sender encoded it.
#[derive(Clone, Deserialize)]
pub struct Opaque(pub(super) Payload);

/// Writes the bare bytes, so that the radio counts the size of the message inside.
impl Serialize for Opaque {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(Payload(bytes)) = self;
        let mut tuple = serializer.serialize_tuple(bytes.len())?;
        bytes
            .iter()
            .try_for_each(|byte| tuple.serialize_element(byte))?;
        tuple.end()
    }
}

/// What the hub needs of a protocol whose robots act elsewhere.
pub struct Relay<O> {
    range: Box<Range>,
    /// `None` once the agents run a program of their own, which may sense its whole range.
    sensing_range: Option<Box<Range>>,
    start: Box<Start<O>>,
    bytes_per_neighbour: usize,
}

type Range = dyn Fn(&Profile) -> f64 + Send + Sync;
type Start<O> = dyn Fn(&Senses<'_>) -> Standing<O> + Send + Sync;

impl<O: Value + PartialEq> Relay<O> {
    /// Keeps the protocol only for its ranges, and for the outputs of robots yet to appear.
    pub fn new<P: Protocol<Output = O>>(protocol: P) -> Self {
        let protocol = Arc::new(protocol);
        let (ranges, sights) = (Arc::clone(&protocol), Arc::clone(&protocol));
        Self {
            bytes_per_neighbour: protocol.bytes_per_neighbour(),
            range: Box::new(move |me| ranges.range(me)),
            sensing_range: Some(Box::new(move |me| sights.sensing_range(me))),
            start: Box::new(move |senses| {
                let state = protocol.start(senses);
                Standing {
                    output: protocol.output(&state),
                    listening: protocol.listening_range(senses.me(), &state),
                }
            }),
        }
    }

    /// Plays the run with this hub's agents.
    pub fn run(
        mut self,
        mut hub: Hub,
        world: World,
        settings: &Settings,
        watch: &mut Watch<'_, O>,
    ) -> Result<Outcome<O>, RunError> {
        self.sensing_range.take_if(|_| hub.program().is_some());
        let engine = RemoteEngine::new(&mut hub.pool, world.len());
        let mut ended =
            swarmlet_sim::run_on(&self, world, settings, watch, |_| Ok(Box::new(engine)));
        match &mut ended {
            Err(RunError::Failed(cause))
            | Ok(Outcome {
                failure: Some(cause),
                ..
            }) => *cause = hub.children.explain(std::mem::take(cause)),
            Ok(_) => {
                hub.pool.dismiss();
                hub.children.await_end();
            }
            Err(_) => {}
        }
        ended
    }
}

impl<O: Value + PartialEq> Protocol for Relay<O> {
    type State = Standing<O>;
    type Message = Opaque;
    type Output = O;

    /// Only those robots sleep whose agents say so.
    const SLEEPS: bool = true;

    fn range(&self, me: &Profile) -> f64 {
        (self.range)(me)
    }

    fn sensing_range(&self, me: &Profile) -> f64 {
        self.sensing_range.as_ref().unwrap_or(&self.range)(me)
    }

    fn listening_range(&self, _: &Profile, state: &Standing<O>) -> f64 {
        state.listening
    }

    fn start(&self, senses: &Senses<'_>) -> Standing<O> {
        (self.start)(senses)
    }

    fn activate(&self, _: &mut Standing<O>, _: &Activation<'_, Opaque>) -> Turn<Opaque> {
        unreachable!("a relay's robots act in their agents")
    }

    fn output(&self, state: &Standing<O>) -> O {
        state.output.clone()
    }

    fn bytes_per_neighbour(&self) -> usize {
        self.bytes_per_neighbour
    }
}
