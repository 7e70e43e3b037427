//! The engine that runs robots in data-parallel loops.

use std::sync::Arc;

use rayon::prelude::*;
use swarmlet_agents::Protocol;

use super::{ActivationLog, Boot, Booted, Engine, ReportOf, Round, Scene, Turns, stretch};
use crate::RunError;

pub(crate) struct Batch<P: Protocol> {
    protocol: Arc<P>,
    states: Vec<Option<P::State>>,
    stretch: usize,
}

impl<P: Protocol> Batch<P> {
    pub fn new(protocol: Arc<P>, slots: usize) -> Self {
        Self {
            protocol,
            states: (0..slots).map(|_| None).collect(),
            stretch: stretch(slots),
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
                    round.act(protocol, slot, state, &mut scratch, &mut log);
                }
            }
            log
        };
        let stretches = self.states.par_chunks_mut(stretch).enumerate();
        Ok(stretches.map(act).collect())
    }

    fn take_turns(
        &mut self,
        turns: &Turns<P::Message>,
        reports: &mut Vec<ReportOf<P>>,
    ) -> Result<(), RunError> {
        for cue in &turns.cues {
            let state = self.states[cue.slot].as_mut();
            let state = state.expect("a present robot has booted");
            reports.push(turns.act(&*self.protocol, cue, state));
        }
        Ok(())
    }

    fn most_turns(&self) -> usize {
        1
    }
}
