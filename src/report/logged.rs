//! The page for nodes' logs: a map of the last decisions, with no rounds.

use super::Recording;
use super::map::{Map, Standing};
use super::recording::fact;
use crate::problem::partners;
use crate::run::Finished;
use crate::words::{counted, listed};
use crate::{Result, Scenario};

impl Recording {
    pub fn of_logs(scenario: &Scenario, run: &Finished) -> Result<Self> {
        let (result, oracle, world) = (&run.result, &run.result.oracle, &run.swarm.world);
        let (task, roles) = (scenario.task()?, run.roles());
        let radio = run.hardware.radio_range.unwrap_or(f64::INFINITY);
        let partners = partners(world, &roles, &Vec::from_iter(0..world.len()));
        let map = Map::still(&run.swarm, |slot| {
            let me = &world.profiles()[slot];
            Standing {
                role: roles[slot].role,
                partner: partners[slot].map(|(id, _)| id).filter(|&id| id != me.id),
                range: task.range(me).min(radio),
            }
        });

        let outcome = if oracle.valid { "valid" } else { "invalid" };
        let mut facts = vec![
            fact("nodes", world.present_slots().count() as f64),
            ("outcome".into(), outcome.into()),
            fact(
                run.objective.name,
                oracle.objective.unwrap_or(f64::INFINITY),
            ),
        ];
        let bound = match oracle.exact {
            Some(true) => "optimum",
            _ => "proven bound",
        };
        facts.extend(oracle.bound.map(|value| fact(bound, value)));
        facts.extend(
            oracle
                .ratio
                .map(|ratio| ("ratio".into(), format!("{ratio:.3}"))),
        );
        let figures = run.findings.figures.iter();
        facts.extend(figures.map(|&(name, value)| fact(name, value)));

        let mut notes = run.findings.notes.clone();
        if let Some(absent) = run.absent.as_ref().filter(|absent| !absent.is_empty()) {
            notes.push(format!("Absent, for lack of a log: {}.", listed(absent)));
        }
        if let Some(example) = oracle.violations.first() {
            let all = counted(oracle.violation_count as u64, "violation");
            let culprits = match listed(&example.ids) {
                ids if ids.is_empty() => ids,
                ids => format!(" ({ids})"),
            };
            let rule = &example.rule;
            notes.push(format!("The result has {all}, such as: {rule}{culprits}."));
        }
        let title = format!("{} ({})", result.protocol, result.variant);
        let subtitle = format!("the nodes' last decisions · seed {}", result.seed);
        let mut recording = Self::still(title, subtitle, facts, map);
        recording.notes = notes;
        Ok(recording)
    }
}
