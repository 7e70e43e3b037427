//! The summary's lines about the radio and the sensors.

use indicatif::{DecimalBytes, HumanCount};

use crate::run::{Finished, RunResult};
use crate::words::{counted, number};

/// Labels, each with its text if it applies.
pub fn rows(run: &Finished) -> [(&'static str, Option<String>); 5] {
    let result = &run.result;
    let talks = !run.variant.is_central;
    let has_frames = run.hardware.payload.is_some() || result.channel.is_some();
    [
        ("messages", talks.then(|| messages(result))),
        ("frames", has_frames.then(|| frames(result))),
        ("channel", channel(result)),
        ("energy", energy(result)),
        ("reach", talks.then(|| reach(result))),
    ]
}

/// For runs whose agents speak JSON.
pub const JSON_BYTES: &str = "are those of JSON text, which is longer than the built-in variants' \
    binary messages, so the two cannot be compared";

/// Says so if no robot was in range of another, which a wrong unit or column often causes.
pub fn unheard(run: &Finished) -> Option<String> {
    let result = &run.result;
    let could_talk = !run.variant.is_central && result.robots > 1 && result.rounds_run > 0;
    (could_talk && result.messages.offered == 0 && !result.interrupted).then(|| {
        "Warning: no robot heard another, so each decided alone.\n\
         Check that the ranges are in the unit of the positions."
            .into()
    })
}

/// Says so if messages never got on the air.
pub fn unsent(result: &RunResult) -> Option<String> {
    let unsent = Some(result.messages.unsent).filter(|&unsent| unsent > 0)?;
    Some(format!(
        "{} of {} never got on the air whole: it was busy, or the round was too short.\n\
         A longer network.round_ms or a higher network.rate makes room.",
        HumanCount(unsent),
        counted(result.messages.broadcasts, "broadcast"),
    ))
}

pub fn load(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

fn messages(RunResult { messages, .. }: &RunResult) -> String {
    let mut text = format!(
        "{}, {}; {} delivered",
        counted(messages.broadcasts, "broadcast"),
        DecimalBytes(messages.bytes),
        HumanCount(messages.delivered),
    );
    if messages.dropped > 0 {
        text += &format!(", {} dropped", HumanCount(messages.dropped));
    }
    if messages.collided > 0 {
        text += &format!(" ({} in collisions)", HumanCount(messages.collided));
    }
    if messages.duplicated > 0 {
        text += &format!(", {} duplicated", HumanCount(messages.duplicated));
    }
    text
}

fn frames(RunResult { messages, .. }: &RunResult) -> String {
    format!(
        "{} sent; the longest message has {}",
        HumanCount(messages.frames),
        counted(messages.largest, "byte")
    )
}

fn channel(result: &RunResult) -> Option<String> {
    let channel = result.channel?;
    let (mean, highest) = (load(channel.mean_load), load(channel.highest_load));
    Some(format!(
        "busy {mean} of {} s on average, and {highest} at most",
        number(channel.seconds)
    ))
}

fn energy(result: &RunResult) -> Option<String> {
    let channel = result.channel?;
    let (mean, highest) = (
        number(channel.mean_energy_mj?),
        number(channel.highest_energy_mj?),
    );
    Some(format!(
        "{mean} mJ a radio on average, and {highest} at most"
    ))
}

fn reach(result: &RunResult) -> String {
    let mut text = match result.longest_range {
        Some(range) => format!("listened up to {}", number(range)),
        None => "listened to every link".into(),
    };
    text += &match result.longest_sensed {
        Some(0.0) => "; sensed nothing".into(),
        Some(range) => format!("; sensed up to {}", number(range)),
        None => "; sensed without limit".into(),
    };
    if let Some(trip) = result.longest_trip {
        text += &format!("; longest trip {}", number(trip));
    }
    text
}
