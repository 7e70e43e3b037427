//! An agent's loop: receive work, have the robots do it, and report.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use swarmlet_agents::{Hardware, Key, Point};

use super::connection::{Connection, unexpected_message};
use super::sensors::SensorCache;
use super::states::{Body, DynStates};
use crate::wire::{Cue, CueReport, ToAgent, ToHub, Welcome, Work};
use crate::{Error, Result};

/// Does the hub's work until the run is over.
pub fn serve(
    connection: Connection,
    welcome: &Welcome,
    hardware: Hardware,
    states: &mut dyn DynStates,
) -> Result<()> {
    for robot in &welcome.robots {
        let (wanted, granted) = (states.range(&robot.profile), robot.range);
        if wanted > granted {
            let cause =
                format!("the protocol's range is {wanted}, but the scenario's is {granted}");
            return Err(Error::input(cause));
        }
    }
    let sight = hardware.sensing_range.unwrap_or(f64::INFINITY);
    let mut cache = SensorCache::new(connection, &welcome.robots, sight);
    let (mut looked, mut positions) = (0.0, Vec::new());
    loop {
        let work = match cache.connection().receive()? {
            ToAgent::Work(work) => work,
            ToAgent::Ranges(ranges) => {
                cache.ranges = ranges.into();
                continue;
            }
            ToAgent::Positions(places) => {
                positions = places;
                continue;
            }
            ToAgent::End => return Ok(()),
            _ => return Err(unexpected_message()),
        };
        let work = AssertUnwindSafe(|| perform(work, &positions, &cache, states, welcome.key));
        // Sensors that lose the hub unwind with an error. Anything else is the protocol's panic.
        let reports = catch_unwind(work).unwrap_or_else(|cause| match cause.downcast() {
            Ok(error) => Err(*error),
            Err(panic) => resume_unwind(panic),
        })?;
        if cache.farthest_look() > looked {
            looked = cache.farthest_look();
            cache.connection().send(&ToHub::Looked(looked))?;
        }
        let dormant = (0..).zip(&reports).filter(|(_, report)| report.is_dormant);
        let dormant: Vec<u32> = dormant.map(|(number, _)| number).collect();
        if !dormant.is_empty() {
            cache.connection().send(&ToHub::Dormant(dormant))?;
        }
        let step = |(number, report): (u32, &CueReport)| Some((number, **report.step.as_ref()?));
        let steps: Vec<_> = (0..).zip(&reports).filter_map(step).collect();
        if !steps.is_empty() {
            cache.connection().send(&ToHub::Steps(steps))?;
        }
        cache.connection().send(&ToHub::Done(reports))?;
    }
}

fn perform(
    mut work: Work,
    positions: &[Point],
    cache: &SensorCache,
    states: &mut dyn DynStates,
    key: Key,
) -> Result<Vec<CueReport>> {
    // A sight can rely on the profiles of an earlier one, so all are taken in before anyone asks.
    let places = cache.begin(&mut work)?;
    states.open(&work.letters);
    let (mut heard_before, mut positions) = (0, positions.iter().copied());
    let follow = |(cue, place): (&Cue, usize)| {
        let mut sensors = cache.sensors((cue, place), &work.letters, heard_before);
        sensors.position = positions.next();
        heard_before += cue.heard.len();
        let body = Body {
            place,
            me: sensors.me(),
            surroundings: &sensors,
            sight: sensors.sight(),
            key,
            range_of: &|nth| sensors.range_of(nth),
        };
        states.follow(cue, work.round, &body)
    };
    work.cues.iter().zip(places).map(follow).collect()
}
