//! The states of an agent's robots. Only [`States`] is generic over the protocol.

use serde::Serialize;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Inbox, Letter, Profile, Protocol, Ranging, Surroundings};
use swarmlet_sim::codec;
use swarmlet_sim::engine::{Boot, Robot, Tick};
use tracing::warn;

use super::connection::unexpected_message;
use crate::wire::{Cue, CueReport, EncodedLetter, Payload, Step};
use crate::{Error, Result};

/// [`States`] of any protocol.
pub trait DynStates {
    fn range(&self, me: &Profile) -> f64;

    /// Decodes the letters that the next cues refer to, and counts those that it cannot.
    fn open(&mut self, letters: &[EncodedLetter]) -> usize;

    fn follow(&mut self, cue: &Cue, round: u32, body: &Body<'_>) -> Result<CueReport>;
}

/// The robot that a cue is for.
pub struct Body<'a> {
    /// Its number among these states' robots.
    pub place: usize,
    pub me: &'a Profile,
    pub surroundings: &'a dyn Surroundings,
    /// The farthest that its sensors reach.
    pub sight: f64,
    pub key: Key,
    /// The measured distance to the sender of the nth letter that the cue lists.
    pub range_of: &'a (dyn Fn(usize) -> f64 + Sync),
}

pub struct States<P: Protocol> {
    protocol: P,
    /// By the robots' places.
    states: Vec<Option<P::State>>,
    board: Vec<Letter<P::Message>>,
    /// Where each of the work's letters is on the board, unless it could not be read.
    places: Vec<Option<u32>>,
    /// What [`pick`] wrote for the latest cue.
    readable: (Vec<usize>, Vec<u32>),
}

impl<P: Protocol> States<P> {
    pub fn new(protocol: P) -> Self {
        Self {
            protocol,
            states: Vec::new(),
            board: Vec::new(),
            places: Vec::new(),
            readable: Default::default(),
        }
    }
}

impl<P: Protocol> DynStates for States<P> {
    fn range(&self, me: &Profile) -> f64 {
        self.protocol.range(me)
    }

    fn open(&mut self, letters: &[EncodedLetter]) -> usize {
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
        letters.len() - self.board.len()
    }

    fn follow(&mut self, cue: &Cue, round: u32, body: &Body<'_>) -> Result<CueReport> {
        let robot = Robot {
            protocol: &self.protocol,
            me: body.me,
            surroundings: body.surroundings,
            sight: body.sight,
            key: body.key,
        };
        let boot = match cue.step {
            Step::Start => Boot::Fresh,
            Step::Corrupt => Boot::Corrupt,
            Step::Act => {
                let state = self.states.get_mut(body.place).and_then(Option::as_mut);
                let state = state.ok_or_else(unexpected_message)?;
                let (listed, picks) = &mut self.readable;
                pick(cue, &self.places, listed, picks);
                let ranging = Readable { listed, body };
                let inbox = Inbox::picked(&self.board, picks).ranged(&ranging, 0);
                let turn = robot.act(state, inbox, tick(cue, round));
                return Ok(CueReport {
                    robot: cue.robot,
                    output: encode(&self.protocol.output(state))?,
                    message: turn.message.as_ref().map(encode).transpose()?,
                    busy: turn.busy,
                    listening: turn.listening,
                    is_dormant: robot.is_dormant(state, &turn),
                    step: turn.step,
                });
            }
        };
        let (state, standing) = robot.boot(boot, round);
        let count = self.states.len().max(body.place + 1);
        self.states.resize_with(count, || None);
        self.states[body.place] = Some(state);
        Ok(CueReport {
            robot: cue.robot,
            output: encode(&standing.output)?,
            message: None,
            busy: false,
            listening: Some(standing.listening),
            is_dormant: false,
            step: None,
        })
    }
}

/// For each of a cue's letters that could be read, writes its place in the cue, and on the board.
fn pick(cue: &Cue, places: &[Option<u32>], listed: &mut Vec<usize>, picks: &mut Vec<u32>) {
    listed.clear();
    picks.clear();
    for (nth, &letter) in cue.heard.iter().enumerate() {
        if let Some(&Some(place)) = places.get(letter as usize) {
            listed.push(nth);
            picks.push(place);
        }
    }
}

/// The distances of the letters that could be read.
struct Readable<'a> {
    listed: &'a [usize],
    body: &'a Body<'a>,
}

impl Ranging for Readable<'_> {
    fn distance(&self, _: usize, nth: usize, _: u32) -> f64 {
        let range_of = self.body.range_of;
        range_of(self.listed[nth])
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
    let mut bytes = Vec::with_capacity(64);
    codec::encode_into(value, &mut bytes)
        .map_err(|cause| Error::failure(format!("cannot encode a robot's report: {cause}")))?;
    Ok(Payload(bytes))
}
