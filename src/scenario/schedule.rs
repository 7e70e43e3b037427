//! The `[schedule]` section.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Length, Mode, Order, Schedule};

use crate::Result;
use crate::keys::Scope;

const PERIODS_MS: [f64; 2] = [1.0, 60_000.0];
pub(crate) const DEFAULT_MAX_ROUNDS: u32 = 10_000;
pub(crate) const MOST_ROUNDS: u32 = 1_000_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ScheduleSection {
    mode: Option<Mode>,
    order: Option<Order>,
    pub turns: Option<Vec<Vec<toml::Value>>>,
    pub max_rounds: Option<u32>,
    rounds: Option<u32>,
    settle_rounds: Option<u32>,
    period_ms: Option<f64>,
    max_work: Option<f64>,
}

impl ScheduleSection {
    pub fn resolve(&mut self, scope: &Scope) -> Result<Schedule> {
        let mut schedule = Schedule::default();
        schedule.mode = *self.mode.get_or_insert_default();
        if schedule.mode == Mode::Async {
            schedule.order = *self.order.get_or_insert_default();
        } else {
            scope.rule_out("order", &mut self.order, "schedule.mode")?;
            scope.rule_out("turns", &mut self.turns, "schedule.mode")?;
        }
        if schedule.mode == Mode::Free {
            let default = schedule.period.as_secs_f64() * 1e3;
            let (period, [least, most]) = (*self.period_ms.get_or_insert(default), PERIODS_MS);
            let period = scope.between("period_ms", period, least, most)?;
            schedule.period = Duration::from_secs_f64(period / 1e3);
        } else {
            scope.rule_out("period_ms", &mut self.period_ms, "schedule.mode")?;
        }
        schedule.settle_rounds = self
            .settle_rounds
            .map(|rounds| scope.count("settle_rounds", rounds, MOST_ROUNDS))
            .transpose()?;
        schedule.max_work = self
            .max_work
            .map(|work| scope.positive("max_work", work))
            .transpose()?;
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
