//! The states of an agent's robots. Only [`States`] is generic over the protocol.

use std::collections::HashMap;

use serde::Serialize;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Id, Inbox, Letter, Profile, Protocol};
use swarmlet_sim::codec;
use swarmlet_sim::engine::{Boot, Robot, Tick};
use tracing::warn;

use super::connection::unexpected_message;
use super::sensors::Sensors;
use crate::wire::{Cue, CueReport, EncodedLetter, Payload, Step};
use crate::{Error, Result};

/// [`States`] of any protocol.
pub trait DynStates {
    fn range(&self, me: &Profile) -> f64;

    /// Decodes the letters that the next cues refer to.
    fn open(&mut self, letters: &[EncodedLetter]);

    fn follow(
        &mut self,
        cue: &Cue,
        round: u32,
        sensors: &Sensors<'_>,
        key: Key,
    ) -> Result<CueReport>;
}

pub struct States<P: Protocol> {
    protocol: P,
    states: HashMap<Id, P::State>,
    board: Vec<Letter<P::Message>>,
    /// Where each of the work's letters is on the board, unless it could not be read.
    places: Vec<Option<u32>>,
}

impl<P: Protocol> States<P> {
    pub fn new(protocol: P) -> Self {
        Self {
            protocol,
            states: HashMap::new(),
            board: Vec::new(),
            places: Vec::new(),
        }
    }
}

impl<P: Protocol> DynStates for States<P> {
    fn range(&self, me: &Profile) -> f64 {
        self.protocol.range(me)
    }

    fn open(&mut self, letters: &[EncodedLetter]) {
        self.board.clear();
        self.places.clear();
        for EncodedLetter { from, message } in letters {
            let message = codec::decode(&message.0);
            self.places
                .push(message.is_ok().then_some(self.board.len() as u32));
            match message {
                Ok(message) => self.board.push(Letter::new(*from, message)),
                // Another agent's fault must not end this one.
                Err(cause) => warn!("ignored a letter from robot {from}: {cause}"),
            }
        }
    }

    fn follow(
        &mut self,
        cue: &Cue,
        round: u32,
        sensors: &Sensors<'_>,
        key: Key,
    ) -> Result<CueReport> {
        let robot = Robot {
            protocol: &self.protocol,
            me: sensors.me(),
            surroundings: sensors,
            key,
        };
        let boot = match cue.step {
            Step::Start => Boot::Fresh,
            Step::Corrupt => Boot::Corrupt,
            Step::Act => {
                let state = self
                    .states
                    .get_mut(&cue.robot)
                    .ok_or_else(unexpected_message)?;
                let picks = picks(cue, &self.places);
                let turn = robot.act(state, Inbox::picked(&self.board, &picks), tick(cue, round));
                return Ok(CueReport {
                    robot: cue.robot,
                    output: encode(&self.protocol.output(state))?,
                    message: turn.message.as_ref().map(encode).transpose()?,
                    busy: turn.busy,
                    listening: turn.listening,
                });
            }
        };
        let (state, standing) = robot.boot(boot, round);
        self.states.insert(cue.robot, state);
        Ok(CueReport {
            robot: cue.robot,
            output: encode(&standing.output)?,
            message: None,
            busy: false,
            listening: Some(standing.listening),
        })
    }
}

fn picks(cue: &Cue, places: &[Option<u32>]) -> Vec<u32> {
    let place = |&letter: &u32| *places.get(letter as usize)?;
    cue.heard.iter().filter_map(place).collect()
}

fn tick(cue: &Cue, round: u32) -> Tick {
    Tick {
        round,
        repeat: cue.repeat,
        senses_changed: cue.senses_changed,
    }
}

fn encode(value: &impl Serialize) -> Result<Payload> {
    let mut bytes = Vec::new();
    codec::encode_into(value, &mut bytes)
        .map_err(|cause| Error::failure(format!("cannot encode a robot's report: {cause}")))?;
    Ok(Payload(bytes.into()))
}
