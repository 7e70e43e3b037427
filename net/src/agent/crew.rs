//! An agent's robots. Only [`States`] is generic over the protocol.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use serde::Serialize;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Id, Inbox, Letter, Profile, Protocol};
use swarmlet_sim::codec;
use swarmlet_sim::engine::{Boot, Robot, Tick};
use tracing::warn;

use super::line::{Line, confused};
use super::sensors::{Sensors, Station};
use crate::wire::{Cue, Mail, Payload, Report, Step, ToAgent, ToHub, Welcome, Work};
use crate::{Error, Result};

/// Robots that run one protocol.
pub trait Crew {
    fn range(&self, me: &Profile) -> f64;

    /// Decodes the letters that the next cues refer to.
    fn open(&mut self, letters: &[Mail]);

    fn follow(&mut self, cue: &Cue, round: u32, sensors: &Sensors<'_>, key: Key) -> Result<Report>;
}

/// Does the hub's work until the run is over.
pub fn serve(line: Line, welcome: &Welcome, crew: &mut dyn Crew) -> Result<()> {
    for robot in &welcome.robots {
        let (wanted, granted) = (crew.range(&robot.profile), robot.range);
        if wanted > granted {
            let cause =
                format!("the protocol's range is {wanted}, but the scenario's is {granted}");
            return Err(Error::input(cause));
        }
    }
    let mut station = Station::new(line, &welcome.robots);
    loop {
        let work = match station.line().receive()? {
            ToAgent::Work(work) => work,
            ToAgent::End => return Ok(()),
            _ => return Err(confused()),
        };
        let work = AssertUnwindSafe(|| perform(work, &mut station, crew, welcome.key));
        // Sensors that lose the hub unwind with an error. Anything else is the protocol's panic.
        let reports = catch_unwind(work).unwrap_or_else(|cause| match cause.downcast() {
            Ok(error) => Err(*error),
            Err(panic) => resume_unwind(panic),
        })?;
        station.line().send(&ToHub::Done(reports))?;
    }
}

fn perform(
    mut work: Work,
    station: &mut Station,
    crew: &mut dyn Crew,
    key: Key,
) -> Result<Vec<Report>> {
    // A sight can rely on the profiles of an earlier one, so all are taken in before anyone asks.
    for cue in work.cues.iter_mut().filter(|cue| cue.senses_changed) {
        station.refresh(cue.robot, work.round, cue.sight.take());
    }
    crew.open(&work.letters);
    let follow = |cue: &Cue| crew.follow(cue, work.round, &station.sensors(cue.robot)?, key);
    work.cues.iter().map(follow).collect()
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

impl<P: Protocol> Crew for States<P> {
    fn range(&self, me: &Profile) -> f64 {
        self.protocol.range(me)
    }

    fn open(&mut self, letters: &[Mail]) {
        self.board.clear();
        self.places.clear();
        for Mail { from, message } in letters {
            let message = codec::decode(&message.0);
            (self.places).push(message.is_ok().then_some(self.board.len() as u32));
            match message {
                Ok(message) => self.board.push(Letter::new(*from, message)),
                // Another agent's fault must not end this one.
                Err(cause) => warn!("ignored a letter from robot {from}: {cause}"),
            }
        }
    }

    fn follow(&mut self, cue: &Cue, round: u32, sensors: &Sensors<'_>, key: Key) -> Result<Report> {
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
                let state = self.states.get_mut(&cue.robot).ok_or_else(confused)?;
                let picks = picks(cue, &self.places);
                let turn = robot.act(state, Inbox::picked(&self.board, &picks), tick(cue, round));
                return Ok(Report {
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
        Ok(Report {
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
