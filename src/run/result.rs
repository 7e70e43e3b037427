//! The stored result of a run. `docs/reference/results.md` describes every field.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use swarmlet_oracle::{Baseline, Bound, Verdict};
use swarmlet_sim::{Length, Messages, Mode, Recovery};

use super::{ChannelUse, UnderMotion};
use crate::Swarm;
use crate::scenario::Inputs;

/// The version of the JSON. A new field does not change it.
pub(super) const FORMAT: u32 = 1;

/// What a run came to. Equal runs give equal results, so it names no time, engine or path.
#[derive(Debug, Serialize)]
pub(crate) struct RunResult {
    pub format: u32,
    pub protocol: String,
    pub variant: String,
    pub seed: u64,
    pub mode: Mode,
    pub robots: usize,
    pub treasures: usize,
    pub inputs: Inputs,
    pub stabilized: bool,
    pub interrupted: bool,
    pub rounds_to_stabilize: u32,
    pub rounds_run: u32,
    pub messages: Messages,
    /// Whether the bytes are those of JSON text.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub json_messages: bool,
    pub longest_range: Option<f64>,
    pub longest_sensed: Option<f64>,
    pub channel: Option<ChannelUse>,
    pub longest_trip: Option<f64>,
    pub oracle: Judgement,
    pub recoveries: Vec<Recovery>,
    pub motion: Option<UnderMotion>,
    /// This and `kinetic` are details that format 1 has at the top.
    pub centre: Option<Value>,
    pub kinetic: Option<Value>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    pub figures: Map<String, Value>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub details: BTreeMap<&'static str, Value>,
    pub solution: Map<String, Value>,
    pub digest: String,
}

impl RunResult {
    /// Whether the run did what its schedule asked.
    pub fn succeeded(&self, length: Length) -> bool {
        let solved = self.stabilized && self.oracle.valid;
        !self.interrupted && (solved || length == Length::Exactly(self.rounds_run))
    }
}

/// What the oracle makes of a solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Judgement {
    pub valid: bool,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub exact: Option<bool>,
    pub ratio: Option<f64>,
    #[serde(default)]
    pub baselines: BTreeMap<String, Option<f64>>,
    pub violation_count: usize,
    pub violations: Vec<Violation>,
}

/// A broken rule, and the names of those that break it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Violation {
    pub rule: String,
    pub ids: Vec<String>,
}

impl Judgement {
    pub(super) fn new(
        swarm: &Swarm,
        verdict: &Verdict,
        bound: Option<Bound>,
        baselines: &[Baseline],
    ) -> Self {
        let named = |violation: &swarmlet_oracle::Violation| Violation {
            rule: violation.rule.to_string(),
            ids: violation.ids.iter().map(|&id| swarm.name_of(id)).collect(),
        };
        Self {
            valid: verdict.valid,
            objective: finite(verdict.objective),
            bound: bound.and_then(|bound| finite(bound.value)),
            exact: bound.map(|bound| bound.exact),
            ratio: bound.and_then(|bound| ratio(verdict.objective, bound.value)),
            baselines: baselines
                .iter()
                .map(|method| (method.name.into(), finite(method.objective)))
                .collect(),
            violation_count: verdict.violation_count,
            violations: verdict.violations.iter().map(named).collect(),
        }
    }

    /// Takes over what was proven about the same instance.
    pub(super) fn share_bound(&mut self, other: &Self) {
        (self.bound, self.exact) = (other.bound, other.exact);
        self.ratio = self
            .objective
            .zip(self.bound)
            .and_then(|(value, bound)| ratio(value, bound));
        self.baselines.clone_from(&other.baselines);
    }
}

/// JSON has neither infinity nor NaN. Adding zero turns the −0 of an empty sum into 0.
pub(super) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}

pub(super) fn ratio(objective: f64, bound: f64) -> Option<f64> {
    if objective == 0.0 && bound == 0.0 {
        Some(1.0)
    } else {
        finite(objective / finite(bound)?)
    }
}

#[cfg(test)]
mod tests {
    use super::ratio;

    #[test]
    fn a_ratio_is_finite_or_absent() {
        assert_eq!(ratio(3.0, 2.0), Some(1.5));
        assert_eq!(ratio(0.0, 0.0), Some(1.0));
        assert_eq!(ratio(1.0, 0.0), None);
        assert_eq!(ratio(f64::INFINITY, 2.0), None);
        assert_eq!(ratio(2.0, f64::INFINITY), None);
    }
}
