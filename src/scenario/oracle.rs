//! The `[oracle]` section.

use serde::{Deserialize, Serialize};
use swarmlet_oracle::Effort;
use swarmlet_sim::Mode;

use crate::Result;
use crate::keys::Scope;
use crate::problem::Aim;
use crate::registry::Choice;

const MOST_RERUNS: u32 = 1000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OracleSection {
    bound: Option<bool>,
    effort: Option<u32>,
    check_every: Option<u32>,
    worst_ratio: Option<f64>,
    reruns: Option<u32>,
}

/// What the oracle does beyond checking validity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OracleSettings {
    pub bound: bool,
    /// The passes of an [`Effort`].
    pub effort: u32,
    /// Rounds from one check to the next, where rounds are checked at all; 0 for none.
    pub check_every: u32,
    /// A ratio beyond this makes the result invalid.
    pub worst_ratio: Option<f64>,
    /// How often the run is repeated, to see that it comes out the same.
    pub reruns: u32,
}

impl OracleSection {
    pub fn resolve(
        &mut self,
        scope: &Scope,
        choice: Option<&Choice>,
        mode: Mode,
    ) -> Result<OracleSettings> {
        let bound = *self.bound.get_or_insert(true);
        let mut effort = Effort::default().passes();
        if bound {
            effort = scope.count("effort", *self.effort.get_or_insert(effort), u32::MAX)?;
        } else {
            scope.rule_out("effort", &mut self.effort, "oracle.bound")?;
            scope.rule_out("worst_ratio", &mut self.worst_ratio, "oracle.bound")?;
        }
        let each_round = choice.is_none_or(|choice| choice.problem.checks_each_round);
        let check_every = *self.check_every.get_or_insert(each_round.into());
        if mode == Mode::Free {
            scope.rule_out("reruns", &mut self.reruns, "schedule.mode")?;
        }
        let worst_ratio = self
            .worst_ratio
            .map(|ratio| check_ratio(scope, ratio, choice));
        let reruns = self
            .reruns
            .map(|count| scope.count("reruns", count, MOST_RERUNS));
        Ok(OracleSettings {
            worst_ratio: worst_ratio.transpose()?,
            reruns: reruns.transpose()?.unwrap_or(0),
            bound,
            effort,
            check_every,
        })
    }
}

fn check_ratio(scope: &Scope, ratio: f64, choice: Option<&Choice>) -> Result<f64> {
    let ratio = scope.positive("worst_ratio", ratio)?;
    let (side, example) = match choice.and_then(|choice| choice.problem.objective.aim) {
        Some(Aim::Least) if ratio < 1.0 => ("at least 1, as less is better", 1.1),
        Some(Aim::Most) if ratio > 1.0 => ("at most 1, as more is better", 0.9),
        Some(_) => return Ok(ratio),
        None => return Err(scope.error("worst_ratio", "needs a problem with an optimum")),
    };
    let error = scope.error("worst_ratio", format!("must be {side}, but is {ratio}"));
    Err(error.help(format!("{example} allows a result 10% from the bound")))
}
