//! Watches the outputs from outside the swarm: changes, the digest and stability.

use serde::Serialize;
use swarmlet_agents::random::Key;

use crate::codec::{CodecError, fingerprint};
use crate::recovery::RecoveryTracker;
use crate::{FaultKind, Id, Recovery, RoundFigures, RunError, World};

/// What some activations of one round did.
pub(crate) struct Activity<O> {
    pub activations: u64,
    pub busy: u64,
    pub broadcasts: u64,
    pub bytes: u64,
    pub changes: Vec<(u32, O)>,
    /// A sum, so that the order of execution leaves no mark.
    pub change_hashes: u64,
    pub failure: Option<CodecError>,
}

impl<O> Default for Activity<O> {
    fn default() -> Self {
        Self {
            activations: 0,
            busy: 0,
            broadcasts: 0,
            bytes: 0,
            changes: Vec::new(),
            change_hashes: 0,
            failure: None,
        }
    }
}

impl<O: Serialize> Activity<O> {
    /// Adds a change that no robot's turn made.
    pub fn add_change(&mut self, slot: usize, id: Id, output: O) {
        match change_hash(id, 0, &output) {
            Ok(hash) => self.change_hashes = self.change_hashes.wrapping_add(hash),
            Err(error) => self.failure = Some(error),
        }
        self.changes.push((slot as u32, output));
    }
}

#[inline]
pub(crate) fn change_hash(id: Id, moment: u64, output: &impl Serialize) -> Result<u64, CodecError> {
    const ROOT: Key = Key::new(0, "change");
    fingerprint(ROOT.with(moment).with(id.number().into()), output)
}

pub(crate) struct Observer<O> {
    pub outputs: Vec<O>,
    pub rounds: Vec<RoundFigures>,
    pub last_change: u32,
    pub digest: Key,
    /// The last round with a change, an announcement, unfinished work or a disturbance.
    last_stir: u32,
    /// Outputs that faults have changed in this round.
    imposed: Activity<O>,
    recoveries: Vec<Recovery>,
    tracker: Option<RecoveryTracker>,
}

impl<O: PartialEq + Serialize> Observer<O> {
    pub fn new(outputs: Vec<O>) -> Self {
        Self {
            outputs,
            rounds: Vec::new(),
            last_change: 0,
            digest: Key::new(0, "digest"),
            // Whatever robots say in their first round is news to their neighbours.
            last_stir: 1,
            imposed: Activity::default(),
            recoveries: Vec::new(),
            tracker: None,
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

    /// Robots moved, or things left, as a round ended. `hash` tells how.
    pub fn note_driving(&mut self, round: u32, hash: u64) {
        self.digest = self.digest.with(round.into()).with(hash);
        self.stir(round);
    }

    /// Starts to measure a recovery, and ends the one before.
    pub fn disturb(
        &mut self,
        round: u32,
        world: &World,
        struck: Vec<(FaultKind, Vec<usize>)>,
        settled: bool,
    ) {
        let earlier = self
            .tracker
            .replace(RecoveryTracker::new(round, world, struck));
        self.recoveries
            .extend(earlier.map(|tracker| tracker.close(settled)));
        self.stir(round);
    }

    /// A boot gave a robot this output.
    pub fn impose(&mut self, world: &World, slot: usize, output: O) {
        if output != self.outputs[slot] {
            self.imposed
                .add_change(slot, world.profiles()[slot].id, output);
        }
    }

    /// Records a round in which `delivered` letters were read.
    pub fn close_round(
        &mut self,
        activities: impl IntoIterator<Item = Activity<O>>,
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
        for activity in [imposed].into_iter().chain(activities) {
            if let Some(error) = activity.failure {
                let cause = format!("a message or an output cannot be encoded: {error}");
                return Err(RunError::Failed(cause));
            }
            figures.activations += activity.activations;
            figures.changes += activity.changes.len() as u64;
            figures.busy += activity.busy;
            figures.broadcasts += activity.broadcasts;
            figures.bytes += activity.bytes;
            hashes = hashes.wrapping_add(activity.change_hashes);
            let mut tracker = self.tracker.as_mut().filter(|_| activity.activations > 0);
            for (slot, output) in activity.changes {
                self.outputs[slot as usize] = output;
                if let Some(tracker) = &mut tracker {
                    tracker.note_change(slot, round);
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
        let last = self.tracker.take();
        self.recoveries
            .extend(last.map(|tracker| tracker.close(settled)));
        std::mem::take(&mut self.recoveries)
    }
}
