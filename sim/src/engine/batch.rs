//! The engine that runs robots in data-parallel loops.

use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::Protocol;

use super::{ActivationLog, Boot, Booted, Cue, Engine, ReportOf, Round, Scene};
use crate::RunError;

pub(crate) struct Batch<P: Protocol> {
    protocol: Arc<P>,
    states: Vec<Option<P::State>>,
    /// Slots for one task: enough tasks to balance the threads, and no more.
    stretch: usize,
}

impl<P: Protocol> Batch<P> {
    pub fn new(protocol: Arc<P>, slots: usize) -> Self {
        Self {
            protocol,
            states: (0..slots).map(|_| None).collect(),
            stretch: (slots / (16 * rayon::current_num_threads())).clamp(64, 4096),
        }
    }
}

impl<P: Protocol> Engine<P> for Batch<P> {
    fn boot(&mut self, scene: &Arc<Scene>, boots: &[(usize, Boot)]) -> Result<Booted<P>, RunError> {
        let (protocol, stretch) = (&*self.protocol, self.stretch);
        let stretches = self.states.par_chunks_mut(stretch).enumerate();
        let standings = stretches.flat_map_iter(|(number, states)| {
            let from = |slot: usize| boots.partition_point(|boot| boot.0 < slot);
            let first = number * stretch;
            boots[from(first)..from(first + stretch)]
                .iter()
                .map(move |&(slot, boot)| {
                    let (state, standing) = scene.robot(protocol, slot).boot(boot, scene.round);
                    states[slot - first] = Some(state);
                    (slot, standing)
                })
        });
        Ok(standings.collect())
    }

    fn act_together(
        &mut self,
        round: Round<P::Message>,
    ) -> Result<Vec<ActivationLog<P>>, RunError> {
        let (protocol, stretch, scene) = (&*self.protocol, self.stretch, &*round.scene);
        let act = |(number, states): (usize, &mut [Option<P::State>])| {
            let (mut log, mut scratch) = (ActivationLog::with_room(states.len()), Vec::new());
            for (slot, state) in (number * stretch..).zip(states) {
                if let Some(state) = state
                    && scene.world.present()[slot]
                {
                    let report = round.act(protocol, slot, state, &mut scratch, &mut log.counts);
                    let id = scene.world.profiles()[slot].id;
                    log.add(slot, id, scene.tick(slot, 0), report);
                }
            }
            log
        };
        let stretches = self.states.par_chunks_mut(stretch).enumerate();
        Ok(stretches.map(act).collect())
    }

    fn act_alone(
        &mut self,
        scene: &Arc<Scene>,
        cue: &mut Cue<P::Message>,
    ) -> Result<Option<ReportOf<P>>, RunError> {
        let state = self.states[cue.slot].as_mut();
        Ok(state.map(|state| cue.act(&*self.protocol, scene, state)))
    }
}
