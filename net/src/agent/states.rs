//! The states of an agent's robots. Only [`States`] is generic over the protocol.

use std::collections::HashMap;

use serde::Serialize;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Id, Inbox, Letter, Profile, Protocol, Ranging};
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
            sight: sensors.sight(),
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
                let (listed, picks) = picks(cue, &self.places);
                let ranging = Readable { listed, sensors };
                let inbox = Inbox::picked(&self.board, &picks).ranged(&ranging, 0);
                let turn = robot.act(state, inbox, tick(cue, round));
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

/// For each of a cue's letters that could be read: its place in the cue, and on the board.
fn picks(cue: &Cue, places: &[Option<u32>]) -> (Vec<usize>, Vec<u32>) {
    let place = |(nth, &letter): (usize, &u32)| Some((nth, (*places.get(letter as usize)?)?));
    cue.heard.iter().enumerate().filter_map(place).unzip()
}

/// The distances of the letters that could be read.
struct Readable<'a> {
    listed: Vec<usize>,
    sensors: &'a Sensors<'a>,
}

impl Ranging for Readable<'_> {
    fn distance(&self, _: usize, nth: usize, _: Id) -> f64 {
        self.sensors.range_of(self.listed[nth])
    }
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
