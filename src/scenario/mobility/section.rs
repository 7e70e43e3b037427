//! The keys of `[mobility]`.

use serde::{Deserialize, Serialize};

use crate::formats::{Columns, Decimal};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum ModelName {
    Direction,
    Waypoint,
    GaussMarkov,
    Group,
    Trace,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(in crate::scenario) struct MobilitySection {
    pub(super) model: Option<ModelName>,
    pub(super) until_round: Option<u32>,
    pub(super) speed: Option<Interval>,
    pub(super) area: Option<[Vec<f64>; 2]>,
    pub(super) pause: Option<Interval>,
    pub(super) steady: Option<bool>,
    pub(super) memory: Option<f64>,
    pub(super) deviation: Option<f64>,
    pub(super) groups: Option<u32>,
    pub(super) spread: Option<f64>,
    pub file: Option<String>,
    pub(super) columns: Option<Columns>,
    pub(super) decimal: Option<Decimal>,
    pub(super) start_time: Option<f64>,
    pub(super) time_per_round: Option<f64>,
    pub(super) presence: Option<Presence>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or [low, high]")]
pub(super) enum Interval {
    Exactly(f64),
    Between([f64; 2]),
}

/// When a robot of the trace takes part.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Presence {
    Always,
    Recorded,
}
