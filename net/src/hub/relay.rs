//! The hub as an engine. It is generic over the output alone, and never looks inside a message.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use serde::ser::SerializeTuple;
use serde::{Deserialize, Serialize, Serializer};
use swarmlet_agents::{Activation, Inbox, Letter, Profile, Protocol, Senses, Turn, Value};
use swarmlet_sim::engine::{
    ActivationLog, ActivationReport, Boot, Booted, Cue, Engine, Event, Round, Scene, Standing,
    Tick, Timers,
};
use swarmlet_sim::{Messages, Outcome, RunError, Settings, Watch, World};

use super::Hub;
use super::pool::{AgentPool, Answer};
use crate::wire::{self, EncodedLetter, Payload, Step, Work};

/// A message as its sender encoded it.
#[derive(Clone, Deserialize)]
pub struct Opaque(Payload);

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
        let engine = RemoteEngine {
            pool: &mut hub.pool,
            outputs: vec![None; world.len()],
            alarms: BinaryHeap::new(),
        };
        let outcome =
            swarmlet_sim::run_on(&self, world, settings, watch, |_| Ok(Box::new(engine)))?;
        if outcome.failure.is_none() {
            hub.pool.dismiss();
        }
        Ok(outcome)
    }
}

impl<O: Value + PartialEq> Protocol for Relay<O> {
    type State = Standing<O>;
    type Message = Opaque;
    type Output = O;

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

/// One agent's work, as it is put together.
#[derive(Default)]
struct WorkBuilder {
    slots: Vec<usize>,
    work: Work,
    /// Where each letter is in the work, by its address.
    places: HashMap<usize, u32>,
    counts: Messages,
}

impl WorkBuilder {
    fn add(
        &mut self,
        scene: &Scene,
        slot: usize,
        step: Step,
        tick: Tick,
        inbox: Inbox<'_, Opaque>,
    ) {
        let letters = &mut self.work.letters;
        let place = |letter: &Letter<Opaque>| {
            let address = std::ptr::from_ref(letter).addr();
            *self.places.entry(address).or_insert_with(|| {
                letters.push(EncodedLetter {
                    from: letter.from,
                    message: letter.message.0.clone(),
                });
                letters.len() as u32 - 1
            })
        };
        self.work.cues.push(wire::Cue {
            robot: scene.world.profiles()[slot].id,
            step,
            repeat: tick.repeat,
            senses_changed: tick.senses_changed || step != Step::Act,
            heard: inbox.iter().map(place).collect(),
            sight: None,
        });
        self.work
            .ranges
            .extend(inbox.with_distances().map(|(_, distance)| distance));
        self.work.round = scene.round;
        self.slots.push(slot);
    }

    fn send(self, pool: &mut AgentPool, scene: &Arc<Scene>) {
        pool.submit(scene, &self.slots, self.work);
    }
}

fn send_cue(pool: &mut AgentPool, scene: &Arc<Scene>, cue: &Cue<Opaque>) {
    let mut builder = WorkBuilder::default();
    builder.add(scene, cue.slot, Step::Act, cue.tick, cue.mail.inbox());
    builder.send(pool, scene);
}

fn send_boots(pool: &mut AgentPool, scene: &Arc<Scene>, boots: &[(usize, Boot)]) {
    let mut builders: Vec<_> = pool
        .run
        .shards
        .iter()
        .map(|_| WorkBuilder::default())
        .collect();
    for &(slot, boot) in boots {
        let step = match boot {
            Boot::Fresh => Step::Start,
            Boot::Corrupt => Step::Corrupt,
        };
        builders[pool.shard_of(slot)].add(
            scene,
            slot,
            step,
            scene.tick(slot, 0),
            Inbox::loose(&[]),
        );
    }
    builders
        .into_iter()
        .for_each(|builder| builder.send(pool, scene));
}

/// Returns the counts of the letters that were handed over.
fn send_round(pool: &mut AgentPool, Round { scene, inboxes }: &Round<Opaque>) -> Messages {
    let builders = pool.run.shards.par_iter().map(|slots| {
        let (mut builder, mut scratch) = (WorkBuilder::default(), Vec::new());
        for slot in slots.clone().filter(|&slot| scene.world.present()[slot]) {
            let inbox = inboxes.inbox(slot, &mut scratch, &mut builder.counts);
            builder.add(scene, slot, Step::Act, scene.tick(slot, 0), inbox);
        }
        builder
    });
    let mut counts = Messages::default();
    for builder in builders.collect::<Vec<_>>() {
        counts += builder.counts;
        builder.send(pool, scene);
    }
    counts
}

struct RemoteEngine<'a, O> {
    pool: &'a mut AgentPool,
    /// By slot, to tell a change from a repetition.
    outputs: Vec<Option<O>>,
    /// When each sleeping slot wakes, in the free schedule.
    alarms: BinaryHeap<Reverse<(Instant, usize)>>,
}

impl<O: Value + PartialEq> RemoteEngine<'_, O> {
    fn read(&mut self, (slot, report): Answer) -> ActivationReport<Opaque, O> {
        let Some(report) = report else {
            // The swarm must not pass for stable before the loss has taken effect.
            return ActivationReport {
                message: None,
                busy: true,
                output: None,
                listening: None,
            };
        };
        let output = self.pool.dialect.format.decode(&report.output.0).ok();
        let before = std::mem::replace(&mut self.outputs[slot], output.clone());
        let range = self.pool.run.robots[slot].range;
        ActivationReport {
            message: report.message.map(Opaque),
            busy: report.busy,
            output: output.filter(|new| before.as_ref() != Some(new)),
            listening: report.listening.map(|wanted| wanted.min(range).max(0.0)),
        }
    }
}

impl<O: Value + PartialEq> Engine<Relay<O>> for RemoteEngine<'_, O> {
    fn boot(
        &mut self,
        scene: &Arc<Scene>,
        boots: &[(usize, Boot)],
    ) -> Result<Booted<Relay<O>>, RunError> {
        send_boots(self.pool, scene, boots);
        let answers = self.pool.collect(boots.len())?;
        let standing = |answer: Answer| {
            let slot = answer.0;
            self.outputs[slot] = None;
            let report = self.read(answer);
            let listening = report.listening.unwrap_or(self.pool.run.robots[slot].range);
            let output = report.output?;
            Some((slot, Standing { output, listening }))
        };
        Ok(answers.into_iter().filter_map(standing).collect())
    }

    fn act_together(
        &mut self,
        round: Round<Opaque>,
    ) -> Result<Vec<ActivationLog<Relay<O>>>, RunError> {
        let (scene, mut log) = (&round.scene, ActivationLog::default());
        log.counts = send_round(self.pool, &round);
        for answer in self.pool.collect(scene.world.present_slots().count())? {
            let slot = answer.0;
            let id = scene.world.profiles()[slot].id;
            log.add(slot, id, scene.tick(slot, 0), self.read(answer));
        }
        Ok(vec![log])
    }

    fn act_alone(
        &mut self,
        scene: &Arc<Scene>,
        cue: &mut Cue<Opaque>,
    ) -> Result<Option<ActivationReport<Opaque, O>>, RunError> {
        send_cue(self.pool, scene, cue);
        Ok(self.pool.collect(1)?.pop().map(|answer| self.read(answer)))
    }

    fn timers(&mut self) -> Option<&mut dyn Timers<Relay<O>>> {
        Some(self)
    }

    fn outages(&mut self) -> Result<Vec<(usize, bool)>, RunError> {
        self.pool.outages()
    }
}

impl<O: Value + PartialEq> Timers<Relay<O>> for RemoteEngine<'_, O> {
    fn set_timer(&mut self, slot: usize, sleep: Duration) -> Result<(), RunError> {
        self.alarms.push(Reverse((Instant::now() + sleep, slot)));
        Ok(())
    }

    fn begin(&mut self, scene: &Arc<Scene>, cue: Cue<Opaque>) -> Result<(), RunError> {
        send_cue(self.pool, scene, &cue);
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<Relay<O>>, RunError> {
        loop {
            self.pool.catch_up()?;
            if let Some(answer) = self.pool.answers.pop_front() {
                return Ok(Event::Acted(answer.0, Some(self.read(answer))));
            }
            match self.alarms.peek().map(|alarm| alarm.0) {
                Some((time, slot)) if time <= Instant::now() => {
                    self.alarms.pop();
                    return Ok(Event::Woke(slot));
                }
                next => self.pool.listen(next.map(|(time, _)| time))?,
            }
        }
    }
}
