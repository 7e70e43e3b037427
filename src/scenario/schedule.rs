//! The `[schedule]` section.

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Length, Mode, Order, Schedule};

use super::Scope;
use crate::Result;

const DEFAULT_MAX_ROUNDS: u32 = 10_000;
const MOST_ROUNDS: u32 = 1_000_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ScheduleSection {
    mode: Option<Mode>,
    order: Option<Order>,
    max_rounds: Option<u32>,
    rounds: Option<u32>,
}

impl ScheduleSection {
    pub fn resolve(&mut self, scope: &Scope) -> Result<Schedule> {
        let mut schedule = Schedule::default();
        schedule.mode = *self.mode.get_or_insert_default();
        if schedule.mode == Mode::Async {
            schedule.order = *self.order.get_or_insert_default();
        } else {
            scope.rule_out("order", &mut self.order, "schedule.mode")?;
        }
        scope.either(
            ("max_rounds", &mut self.max_rounds),
            ("rounds", &mut self.rounds),
        )?;
        schedule.length = match self.rounds {
            Some(rounds) => Length::Exactly(scope.count("rounds", rounds, MOST_ROUNDS)?),
            None => {
                let most = *self.max_rounds.get_or_insert(DEFAULT_MAX_ROUNDS);
                Length::UntilStable(scope.count("max_rounds", most, MOST_ROUNDS)?)
            }
        };
        Ok(schedule)
    }
}
