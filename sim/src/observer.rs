//! Watches the outputs from outside the swarm: changes, the digest and stability.

use swarmlet_agents::Protocol;
use swarmlet_agents::random::Key;

use crate::engine::Sheet;
use crate::recovery::Aftermath;
use crate::{FaultKind, Recovery, RoundFigures, RunError, World};

pub(crate) struct Observer<P: Protocol> {
    pub outputs: Vec<P::Output>,
    pub rounds: Vec<RoundFigures>,
    pub last_change: u32,
    pub digest: Key,
    /// The last round with a change, an announcement, unfinished work or a disturbance.
    last_stir: u32,
    /// Outputs that faults have changed in this round.
    imposed: Sheet<P>,
    recoveries: Vec<Recovery>,
    aftermath: Option<Aftermath>,
}

impl<P: Protocol> Observer<P> {
    pub fn new(outputs: Vec<P::Output>) -> Self {
        Self {
            outputs,
            rounds: Vec::new(),
            last_change: 0,
            digest: Key::new(0, "digest"),
            // Whatever robots say in their first round is news to their neighbours.
            last_stir: 1,
            imposed: Sheet::default(),
            recoveries: Vec::new(),
            aftermath: None,
        }
    }

    /// How many of the latest rounds were quiet.
    pub fn quiet_rounds(&self) -> u32 {
        (self.rounds.len() as u32).saturating_sub(self.last_stir)
    }

    /// Something outside the swarm changed in this round.
    pub fn stir(&mut self, round: u32) {
        self.last_stir = round;
    }

    /// Starts to measure a recovery, and ends the one before.
    pub fn disturb(
        &mut self,
        round: u32,
        world: &World,
        struck: Vec<(FaultKind, Vec<usize>)>,
        settled: bool,
    ) {
        let earlier = self.aftermath.replace(Aftermath::new(round, world, struck));
        (self.recoveries).extend(earlier.map(|aftermath| aftermath.close(settled)));
        self.stir(round);
    }

    /// A boot gave a robot this output.
    pub fn impose(&mut self, world: &World, slot: usize, output: P::Output) {
        if output != self.outputs[slot] {
            (self.imposed).add_change(slot, world.profiles()[slot].id, 0, output);
        }
    }

    /// Records a round in which `delivered` letters were read.
    pub fn close_round(
        &mut self,
        sheets: Vec<Sheet<P>>,
        delivered: u64,
    ) -> Result<RoundFigures, RunError> {
        let round = self.rounds.len() as u32 + 1;
        let mut figures = RoundFigures {
            round,
            delivered,
            ..RoundFigures::default()
        };
        let mut hashes = 0u64;
        let imposed = std::mem::take(&mut self.imposed);
        for sheet in [imposed].into_iter().chain(sheets) {
            if let Some(error) = sheet.failure {
                let cause = format!("a message or an output cannot be encoded: {error}");
                return Err(RunError::Failed(cause));
            }
            figures.activations += sheet.activations;
            figures.changes += sheet.changes.len() as u64;
            figures.busy += sheet.busy;
            figures.broadcasts += sheet.counts.broadcasts;
            figures.bytes += sheet.counts.bytes;
            hashes = hashes.wrapping_add(sheet.change_hashes);
            let mut aftermath = self.aftermath.as_mut().filter(|_| sheet.activations > 0);
            for (slot, output) in sheet.changes {
                self.outputs[slot as usize] = output;
                if let Some(aftermath) = &mut aftermath {
                    aftermath.note_change(slot, round);
                }
            }
        }
        if figures.changes > 0 {
            self.last_change = round;
            self.digest = self.digest.with(round.into()).with(hashes);
        }
        if figures.changes + figures.busy > 0 {
            self.stir(round);
        }
        self.rounds.push(figures);
        Ok(figures)
    }

    /// Every recovery, the last of which ends with the run.
    pub fn take_recoveries(&mut self, settled: bool) -> Vec<Recovery> {
        let last = self.aftermath.take();
        (self.recoveries).extend(last.map(|aftermath| aftermath.close(settled)));
        std::mem::take(&mut self.recoveries)
    }
}
