//! The `[mobility]` section.

mod random;
mod recorded;
mod section;

use std::sync::Arc;

use swarmlet_sim::mobility::Motion;
use swarmlet_sim::{Length, Schedule};

use super::population::Population;
use super::schedule::{DEFAULT_MAX_ROUNDS, MOST_ROUNDS, ScheduleSection};
use crate::Result;
use crate::keys::Scope;
pub(super) use recorded::Playback;
pub(super) use section::MobilitySection;
use section::ModelName;

impl MobilitySection {
    /// Checks which keys go together, and reads the trace if there is one.
    pub fn read(&mut self, top: &Scope) -> Result<Option<Playback>> {
        let scope = &top.within("mobility");
        let default = if self.file.is_some() {
            ModelName::Trace
        } else {
            ModelName::Direction
        };
        let model = *self.model.get_or_insert(default);
        self.rule_out_other_models(scope, model)?;
        (model == ModelName::Trace)
            .then(|| self.read_trace(scope))
            .transpose()
    }

    fn rule_out_other_models(&mut self, scope: &Scope, model: ModelName) -> Result<()> {
        let by = "mobility.model";
        if model == ModelName::Trace {
            scope.rule_out("speed", &mut self.speed, by)?;
            scope.rule_out("area", &mut self.area, by)?;
        } else {
            scope.rule_out("file", &mut self.file, by)?;
            scope.rule_out("columns", &mut self.columns, by)?;
            scope.rule_out("decimal", &mut self.decimal, by)?;
            scope.rule_out("start_time", &mut self.start_time, by)?;
            scope.rule_out("time_per_round", &mut self.time_per_round, by)?;
            scope.rule_out("presence", &mut self.presence, by)?;
        }
        if !matches!(model, ModelName::Waypoint | ModelName::Group) {
            scope.rule_out("pause", &mut self.pause, by)?;
        }
        if model != ModelName::Waypoint {
            scope.rule_out("steady", &mut self.steady, by)?;
        }
        if model != ModelName::GaussMarkov {
            scope.rule_out("memory", &mut self.memory, by)?;
            scope.rule_out("deviation", &mut self.deviation, by)?;
        }
        if model != ModelName::Group {
            scope.rule_out("groups", &mut self.groups, by)?;
            scope.rule_out("spread", &mut self.spread, by)?;
        }
        Ok(())
    }

    /// The motion, given what [`Self::read`] returned.
    pub fn resolve(
        &mut self,
        top: &Scope,
        playback: Option<Playback>,
        population: &Population,
    ) -> Result<Arc<dyn Motion>> {
        let scope = &top.within("mobility");
        let Some(area) = population.robots().places.area() else {
            return Err(scope.error(
                "model",
                "needs positions, but `robots.file` gives a graph or distances",
            ));
        };
        Ok(match playback {
            Some(playback) => Arc::new(playback.replay(scope, population, self.until_round)?),
            None => Arc::new(self.roaming(scope, area, population.robots().names.len())?),
        })
    }

    /// Checks that the run outlasts the motion. The default limit counts from the motion's end.
    pub fn fit(
        &self,
        top: &Scope,
        motion: &dyn Motion,
        section: &mut ScheduleSection,
        schedule: &mut Schedule,
    ) -> Result<()> {
        let key = if self.until_round.is_some() {
            "mobility.until_round"
        } else {
            "mobility.file"
        };
        let beyond = |last: u32, limit: &str, most: u32| {
            let complaint =
                format!("has robots move until round {last}, beyond `schedule.{limit}` = {most}");
            Err(top.error(key, complaint).help(format!(
                "raise `schedule.{limit}`, or end the motion sooner with `mobility.until_round`"
            )))
        };
        match (schedule.length, motion.last_round()) {
            (Length::Exactly(rounds), Some(last))
                if self.until_round.is_some() && last > rounds =>
            {
                beyond(last, "rounds", rounds)
            }
            (Length::UntilStable(_), None) => Err(top
                .error(
                    "mobility.until_round",
                    "or `schedule.rounds` is needed: robots that move for ever never settle",
                )
                .help("set one of the two")),
            (Length::UntilStable(mut most), Some(last)) => {
                if top.draft.get("schedule.max_rounds").is_none() {
                    most = last
                        .saturating_add(DEFAULT_MAX_ROUNDS)
                        .clamp(most, MOST_ROUNDS);
                    section.max_rounds = Some(most);
                    schedule.length = Length::UntilStable(most);
                }
                if last > most {
                    beyond(last, "max_rounds", most)
                } else {
                    Ok(())
                }
            }
            _ => Ok(()),
        }
    }
}
