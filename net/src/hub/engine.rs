//! The hub as an engine.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use swarmlet_agents::Value;
use swarmlet_sim::RunError;
use swarmlet_sim::engine::{
    ActivationLog, ActivationReport, Boot, Booted, Engine, Event, Round, Scene, Standing, Timers,
    Turns,
};

use super::pool::{AgentPool, Answer};
use super::relay::{Opaque, Relay};
use super::work::{WorkBuilder, send_boots, send_turns};
use crate::wire::Step;

/// Each further turn must be tested against all that are taken with it.
const MOST_TURNS: usize = 512;

pub struct RemoteEngine<'a, O> {
    pool: &'a mut AgentPool,
    /// By slot, to tell a change from a repetition.
    outputs: Vec<Option<O>>,
    /// When each sleeping slot wakes, in the free schedule.
    alarms: BinaryHeap<Reverse<(Instant, usize)>>,
}

impl<'a, O: Value + PartialEq> RemoteEngine<'a, O> {
    pub fn new(pool: &'a mut AgentPool, slots: usize) -> Self {
        Self {
            pool,
            outputs: vec![None; slots],
            alarms: BinaryHeap::new(),
        }
    }

    fn read(&mut self, (slot, report): Answer) -> ActivationReport<Opaque, O> {
        let Some(report) = report else {
            // The swarm must not pass for stable before the loss has taken effect.
            return ActivationReport {
                message: None,
                busy: true,
                output: None,
                listening: None,
                step: None,
            };
        };
        let output = self.pool.dialect.format.decode(&report.output.0).ok();
        let before = std::mem::replace(&mut self.outputs[slot], output.clone());
        let range = self.pool.run.robots[slot].range;
        ActivationReport {
            message: report.message.map(Opaque),
            busy: report.busy,
            step: report.step,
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
        let scene = &round.scene;
        let prepare = |slots: &Range<usize>| {
            let (mut builder, mut log) = (WorkBuilder::default(), ActivationLog::default());
            let (mut scratch, mut heard) = (Vec::new(), Vec::new());
            for slot in slots.clone().filter(|&slot| scene.world.present()[slot]) {
                if !round.sleeps_through(slot, &mut scratch, &mut log) {
                    let inbox = round.inboxes.inbox(slot, &mut scratch, &mut log.counts);
                    heard.push(inbox.len());
                    builder.add(scene, slot, Step::Act, scene.tick(slot, 0), inbox);
                }
            }
            (builder, heard, log)
        };
        let shards: Vec<_> = self.pool.run.shards.par_iter().map(prepare).collect();
        let (mut logs, mut heard) = (Vec::new(), Vec::new());
        for (builder, counts, log) in shards {
            builder.send(self.pool, scene);
            heard.extend(counts);
            logs.push(log);
        }
        let mut log = ActivationLog::default();
        for (answer, heard) in self.pool.collect(heard.len())?.into_iter().zip(heard) {
            let (slot, is_dormant) = (answer.0, answer.1.as_ref().is_some_and(|r| r.is_dormant));
            let (id, report) = (scene.world.profiles()[slot].id, self.read(answer));
            round.note(slot, is_dormant.then_some(heard), &report);
            log.add(slot, id, scene.tick(slot, 0), report);
        }
        logs.push(log);
        Ok(logs)
    }

    fn take_turns(
        &mut self,
        turns: &Turns<Opaque>,
        reports: &mut Vec<ActivationReport<Opaque, O>>,
    ) -> Result<(), RunError> {
        send_turns(self.pool, turns);
        let mut answers = self.pool.collect(turns.cues.len())?;
        for cue in &turns.cues {
            let place = answers.partition_point(|answer| answer.0 < cue.slot);
            reports.push(self.read((cue.slot, answers[place].1.take())));
        }
        Ok(())
    }

    fn most_turns(&self) -> usize {
        MOST_TURNS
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

    fn begin(&mut self, turn: Turns<Opaque>) -> Result<(), RunError> {
        send_turns(self.pool, &turn);
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event<Relay<O>>, RunError> {
        loop {
            self.pool.catch_up()?;
            if let Some(answer) = self.pool.answers.pop_front() {
                return Ok(Event::Acted(answer.0, self.read(answer)));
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
