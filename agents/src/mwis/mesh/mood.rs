//! The annealing schedule, which each robot runs on its own timer.

use crate::Timing;

/// Rounds with the same rivals at the same distances before a robot explores, on a radio that loses nothing.
const ALERT_ROUNDS: f64 = 20.0;
/// Rounds for which it then explores.
const EXPLORING_ROUNDS: f64 = 180.0;
const FIRST_TEMPERATURE: f64 = 0.15;
/// How many times as long both may last on a poor radio.
const SLOWEST_PACE: f64 = 4.0;

/// How a robot judges a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mood {
    /// Rivals come, go or move, so plans go out of date. It takes gains that are nearly sure.
    Alert,
    /// It counts on heirs, and takes losses. Their mean is the temperature times the heaviest
    /// weight around it.
    Exploring { temperature: f64 },
    /// It takes sure gains only, so the weight rises until the swarm is at rest.
    Settled,
}

impl Mood {
    /// The mood of a robot whose rivals have stayed as they are for `calm` rounds.
    pub fn after(calm: u32, timing: Timing) -> Self {
        // Moves take longer on a radio that loses or delays frames, which its lease reflects.
        let slowness = f64::from(timing.lease) / f64::from(Timing::default().lease);
        let pace = slowness.sqrt().clamp(1.0, SLOWEST_PACE);
        let progress = (f64::from(calm) / pace - ALERT_ROUNDS) / EXPLORING_ROUNDS;
        match progress {
            ..0.0 => Self::Alert,
            0.0..1.0 => Self::Exploring {
                temperature: FIRST_TEMPERATURE * (1.0 - progress),
            },
            _ => Self::Settled,
        }
    }
}
