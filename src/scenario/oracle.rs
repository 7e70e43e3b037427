//! The `[oracle]` section.

use serde::{Deserialize, Serialize};
use swarmlet_oracle::Effort;

use crate::Result;
use crate::keys::Scope;
use crate::registry::Choice;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OracleSection {
    bound: Option<bool>,
    effort: Option<u32>,
    check_every: Option<u32>,
}

/// What the oracle does beyond checking validity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OracleSettings {
    pub bound: bool,
    /// The passes of an [`Effort`].
    pub effort: u32,
    /// Rounds from one check to the next, where rounds are checked at all; 0 for none.
    pub check_every: u32,
}

impl OracleSection {
    pub fn resolve(&mut self, scope: &Scope, choice: Option<&Choice>) -> Result<OracleSettings> {
        let bound = *self.bound.get_or_insert(true);
        let mut effort = Effort::default().passes();
        if bound {
            effort = scope.count("effort", *self.effort.get_or_insert(effort), u32::MAX)?;
        } else {
            scope.rule_out("effort", &mut self.effort, "oracle.bound")?;
        }
        let each_round = choice.is_none_or(|choice| choice.problem.checks_each_round);
        let check_every = *self.check_every.get_or_insert(each_round.into());
        Ok(OracleSettings {
            bound,
            effort,
            check_every,
        })
    }
}
