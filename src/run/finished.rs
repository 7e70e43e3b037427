//! A run that is over, and judged.

use std::fmt;

use swarmlet_oracle::{Baseline, Bound, Verdict};
use swarmlet_sim::{Messages, Recovery, RoundFigures};

use super::{RoundVerdict, RunResult, Usage};
use crate::problem::{Answer, Traits};
use crate::{Error, Findings, Hardware, Objective, Part, Swarm};

/// What a swarm decided, what that took, and what the oracle makes of it.
pub struct Finished {
    pub(crate) result: RunResult,
    /// The things without a log, if the decisions come from nodes' logs and not from a run.
    pub(crate) absent: Option<Vec<String>>,
    /// Whether it is valid by the problem's rules, whatever `[oracle]` asks besides.
    pub(crate) keeps_rules: bool,
    /// Whether every rerun came out the same.
    pub(crate) reproduces: bool,
    /// Whether any motion is the robots' own.
    pub(crate) may_steer: bool,
    pub(crate) objective: Objective,
    pub(crate) variant: Traits,
    /// Without the solution and the details, which are in the result.
    pub(crate) findings: Findings,
    pub(crate) usage: Usage,
    /// What ended the run early, if an agent did.
    pub(crate) failure: Option<Error>,
    /// How many of the last rounds were quiet, and how many make the swarm stable.
    pub(crate) quiet_rounds: [u32; 2],
    pub(crate) hardware: Hardware,
    pub(crate) rounds: Vec<RoundFigures>,
    /// The verdicts on the rounds that were checked, in order.
    pub(crate) checks: Vec<RoundVerdict>,
    pub(crate) swarm: Swarm,
    pub(super) digest: u64,
    pub(super) verdict: Verdict,
    pub(super) bound: Option<Bound>,
    pub(super) baselines: Vec<Baseline>,
    pub(super) answer: Box<dyn Answer>,
}

impl Finished {
    /// Whether the solution keeps the rules, and what it is worth.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// What no solution beats, unless the problem has no bound or `oracle.bound` is false.
    pub fn bound(&self) -> Option<Bound> {
        self.bound
    }

    /// The objective divided by the bound, if that is a finite number.
    pub fn ratio(&self) -> Option<f64> {
        self.result.oracle.ratio
    }

    /// What central methods reach.
    pub fn baselines(&self) -> &[Baseline] {
        &self.baselines
    }

    /// The last round in which a decision changed, if the swarm was stable at the end.
    pub fn rounds_to_stabilize(&self) -> Option<u32> {
        self.result
            .stabilized
            .then_some(self.result.rounds_to_stabilize)
    }

    /// Each round that ran.
    pub fn rounds(&self) -> &[RoundFigures] {
        &self.rounds
    }

    /// Totals over the run.
    pub fn messages(&self) -> Messages {
        self.result.messages
    }

    /// What followed each disturbance.
    pub fn recoveries(&self) -> &[Recovery] {
        &self.result.recoveries
    }

    /// A hash of every change of a decision, round by round.
    pub fn digest(&self) -> u64 {
        self.digest
    }

    /// The swarm at the end.
    pub fn swarm(&self) -> &Swarm {
        &self.swarm
    }

    /// The decisions by slot, if `D` is the problem's [`Decision`](crate::Problem::Decision).
    pub fn decisions<D: 'static>(&self) -> Option<&[D]> {
        self.answer.decisions_as()
    }

    /// The result as `run --json` prints it.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.stored()).expect("a result is strings and numbers")
    }

    /// By slot.
    pub(crate) fn roles(&self) -> Vec<Part> {
        self.answer.roles(&self.swarm.world)
    }

    /// The changes of all rounds.
    pub(crate) fn role_changes(&self) -> u64 {
        self.rounds.iter().map(|round| round.changes).sum()
    }
}

impl fmt::Debug for Finished {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.result.fmt(f)
    }
}
