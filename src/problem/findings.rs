//! What a problem says about a finished run.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use swarmlet_sim::Point;

use crate::swarm::Swarm;
use crate::words::{counted, listed};

/// A solution in words and as JSON, and whatever else a problem or a variant reports of a run.
///
/// Whatever is given by round starts at round 0. A method that takes `impl Serialize` panics if
/// JSON cannot hold the value, as with a map whose keys are tuples.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub(crate) solution: serde_json::Map<String, Value>,
    pub(crate) sentence: String,
    pub(crate) figures: Vec<(&'static str, f64)>,
    pub(crate) details: BTreeMap<&'static str, Value>,
    pub(crate) lines: Vec<(&'static str, String)>,
    pub(crate) notes: Vec<String>,
    pub(crate) longest_trip: Option<f64>,
    pub(crate) bound_scope: Option<BoundScope>,
    /// Each with its round, and the slots that break it.
    pub(crate) broken_rules: Vec<(u32, String, Vec<usize>)>,
    pub(crate) bounds: Vec<f64>,
    pub(crate) path: Option<(&'static str, Vec<Option<Point>>)>,
    pub(crate) columns: Vec<(&'static str, Vec<Value>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct BoundScope {
    pub solutions: String,
    pub if_beaten: String,
}

impl Findings {
    /// The result's `solution` becomes `{key: solution}`, and the summary prints `sentence`.
    pub fn new(key: &str, solution: impl Serialize, sentence: impl Into<String>) -> Self {
        Self {
            solution: [(key.into(), json(solution))].into_iter().collect(),
            sentence: sentence.into(),
            ..Self::default()
        }
    }

    /// A solution that lists the robots at the `chosen` slots, as in "2 robots `verb`: 4, 9".
    pub fn robots(key: &str, verb: &str, swarm: &Swarm, chosen: impl Fn(usize) -> bool) -> Self {
        let names: Vec<_> = swarm.named(chosen).map(|(name, _)| name).collect();
        let mut sentence = format!("{} {verb}", counted(names.len() as u64, "robot"));
        if !names.is_empty() {
            sentence += &format!(": {}", listed(&names));
        }
        Self::new(key, names, sentence)
    }

    /// A number for the result's `figures`, a sweep's tables and curves, `compare` and the report.
    ///
    /// Infinity counts as larger than any other value. NaN and minus infinity leave it out.
    pub fn figure(&mut self, name: &'static str, value: f64) {
        self.figures.retain(|&(other, _)| other != name);
        self.figures
            .extend((value > f64::NEG_INFINITY).then_some((name, value)));
    }

    /// Anything else for the result's `details`.
    pub fn detail(&mut self, name: &'static str, value: impl Serialize) {
        self.details.insert(name, json(value));
    }

    /// A row of the summary's table.
    pub fn line(&mut self, label: &'static str, text: impl Into<String>) {
        self.lines.push((label, text.into()));
    }

    /// A paragraph for the summary and the report.
    pub fn note(&mut self, text: impl Into<String>) {
        self.notes.push(text.into());
    }

    /// The result's `longest_trip`.
    pub fn longest_trip(&mut self, distance: f64) {
        self.longest_trip = Some(distance);
    }

    /// Says that the bound is only for some `solutions`, such as "trips up to 3". The summary
    /// prints `if_beaten` when a valid solution is better than the bound.
    pub fn limit_bound(&mut self, solutions: impl Into<String>, if_beaten: impl Into<String>) {
        self.bound_scope = Some(BoundScope {
            solutions: solutions.into(),
            if_beaten: if_beaten.into(),
        });
    }

    /// Makes a round and the whole run invalid, for a rule that spans rounds.
    pub fn reject_round(&mut self, round: u32, rule: impl Into<String>) {
        self.reject_things(round, rule, &[]);
    }

    /// As [`reject_round`](Self::reject_round), and names the things at `slots` for it.
    pub fn reject_things(&mut self, round: u32, rule: impl Into<String>, slots: &[usize]) {
        self.broken_rules.push((round, rule.into(), slots.into()));
    }

    /// A proven bound for each round, where otherwise only a few rounds get one.
    pub fn bounds(&mut self, by_round: impl IntoIterator<Item = f64>) {
        self.bounds = by_round.into_iter().collect();
    }

    /// Where something that is no robot was in each round, for the map and `rounds.csv`.
    pub fn path(&mut self, label: &'static str, by_round: impl IntoIterator<Item = Option<Point>>) {
        self.path = Some((label, by_round.into_iter().collect()));
    }

    /// A further column of `rounds.csv`.
    pub fn column(&mut self, name: &'static str, by_round: impl IntoIterator<Item: Serialize>) {
        self.columns
            .push((name, by_round.into_iter().map(json).collect()));
    }
}

fn json(value: impl Serialize) -> Value {
    serde_json::to_value(value).expect("findings can be written as JSON")
}
