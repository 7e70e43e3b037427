//! Puts each agent's work together.

use std::sync::Arc;

use foldhash::HashMap;
use swarmlet_agents::{Inbox, Letter};
use swarmlet_sim::engine::{Boot, Scene, Tick, Turns};

use super::pool::AgentPool;
use super::relay::Opaque;
use crate::wire::{self, EncodedLetter, Step, Work};

/// One agent's work, as it is put together.
#[derive(Default)]
pub struct WorkBuilder {
    slots: Vec<usize>,
    work: Work,
    /// Where each letter is in the work, by its address.
    places: HashMap<usize, u32>,
}

impl WorkBuilder {
    pub fn add(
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

    pub fn send(self, pool: &mut AgentPool, scene: &Arc<Scene>) {
        pool.submit(scene, &self.slots, self.work);
    }
}

/// Sends each agent its part of these cues.
fn send_each<'a>(
    pool: &mut AgentPool,
    scene: &Arc<Scene>,
    cues: impl Iterator<Item = (usize, Step, Tick, Inbox<'a, Opaque>)>,
) {
    let mut builders: HashMap<usize, WorkBuilder> = HashMap::default();
    for (slot, step, tick, inbox) in cues {
        let builder = builders.entry(pool.shard_of(slot)).or_default();
        builder.add(scene, slot, step, tick, inbox);
    }
    for builder in builders.into_values() {
        builder.send(pool, scene);
    }
}

pub fn send_turns(pool: &mut AgentPool, turns: &Turns<Opaque>) {
    let cues = turns.cues.iter();
    let cues = cues.map(|cue| (cue.slot, Step::Act, cue.tick, turns.inbox(cue)));
    send_each(pool, &turns.scene, cues);
}

pub fn send_boots(pool: &mut AgentPool, scene: &Arc<Scene>, boots: &[(usize, Boot)]) {
    let cue = |&(slot, boot): &(usize, Boot)| {
        let step = match boot {
            Boot::Fresh => Step::Start,
            Boot::Corrupt => Step::Corrupt,
        };
        (slot, step, scene.tick(slot, 0), Inbox::empty())
    };
    send_each(pool, scene, boots.iter().map(cue));
}
