//! Runs one case, and decides whether it is a failure.

use std::collections::BTreeMap;
use std::time::Duration;

use swarmlet_sim::{Length, Offer};
use toml::Table;

use super::FailureKind;
use super::case::Case;
use super::keys::section;
use super::template::Template;
use super::workers::{Ending, Pulse, Worker};
use crate::run::{Engine, Finished, run};
use crate::scenario::{DEFAULT_MAX_ROUNDS, MOST_ROUNDS};
use crate::words::{counted, listed, number};
use crate::{Error, ErrorKind, Result, Scenario, interrupt};

/// After its last disturbance a swarm gets this many rounds, and its settling time this often.
const SPARE_ROUNDS: u32 = 400;
const SETTLING_TIMES: u32 = 30;
/// Robots that drive also get the time to cross their area this often, up to this many rounds.
const CROSSINGS: f64 = 20.0;
const MOST_DRIVING: f64 = 1e6;
/// A run that seems to fail gets this many times the rounds, or the quiet rounds.
const PATIENCE: u32 = 10;
/// Enough for a stored scenario to show a difference that only some runs have.
const RERUNS_TO_SHOW: u32 = 20;

#[derive(Clone, Copy, Default)]
pub(super) struct Manner {
    /// Whether a swarm that has not settled gets much longer. That is most of a failure's cost.
    pub is_patient: bool,
    pub reruns: u32,
    /// Whether the result lists the radio's offers.
    pub logs_offers: bool,
}

impl Manner {
    /// The least that tells a failure of this kind for sure.
    pub fn to_show(kind: FailureKind) -> Self {
        Self {
            is_patient: true,
            reruns: if kind == FailureKind::Irreproducible {
                RERUNS_TO_SHOW
            } else {
                0
            },
            logs_offers: false,
        }
    }
}

pub(super) enum Trial {
    Passed,
    /// It ended invalid, and mended itself when the run went on.
    Paused,
    Failed(Symptom),
    /// The problem or the variant does not take this scenario.
    Refused(Error),
    Interrupted,
}

#[derive(Clone)]
pub(super) struct Symptom {
    pub kind: FailureKind,
    /// The main clause of a sentence.
    pub words: String,
    /// The last whole round.
    pub round: u32,
}

pub(super) struct Tried {
    pub trial: Trial,
    /// Whether each offer arrived, if they were logged.
    pub offers: BTreeMap<Offer, bool>,
    pub lease: u32,
}

impl Trial {
    pub fn symptom(&self) -> Option<&Symptom> {
        match self {
            Self::Failed(symptom) => Some(symptom),
            _ => None,
        }
    }

    pub fn ends_search(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::Interrupted)
    }
}

pub(super) struct Examiner<'a> {
    pub template: &'a Template<'a>,
    /// The time after which a round in this process counts as hung.
    pub stall: Duration,
}

impl Examiner<'_> {
    pub fn examine(&self, worker: &mut Worker, case: &Case, manner: Manner) -> Result<Tried> {
        let mut scenario = match self.scenario(case, manner) {
            Ok((scenario, _)) => scenario,
            Err(refusal) => {
                let (trial, offers) = (Trial::Refused(refusal), BTreeMap::new());
                return Ok(Tried {
                    trial,
                    offers,
                    lease: 0,
                });
            }
        };
        scenario.oracle.bound = scenario.oracle.worst_ratio.is_some();
        scenario.oracle.check_every = 0;
        // Asking the system would take longer than a tiny run.
        scenario.settings.memory = Some(f64::INFINITY);
        let mut first = scenario.clone();
        if !manner.is_patient {
            first.settings.schedule.length =
                Length::UntilStable(usual_rounds(self.template, case, &scenario));
        }
        if manner.logs_offers {
            first.settings.losses.start_log();
        }
        let log = first.settings.losses.clone();
        let mut trial = self.play(worker, first, &Pulse::default())?;
        let kind = trial.symptom().map(|symptom| symptom.kind);
        let is_verdict = matches!(kind, Some(FailureKind::Invalid | FailureKind::Ratio));
        let lease = scenario.timing().lease;
        if case.ends_divided() && (is_verdict || kind == Some(FailureKind::Unstable)) {
            trial = Trial::Passed;
        } else if is_verdict {
            let quiet = scenario.settings.settle_rounds(true);
            scenario.settings.schedule.settle_rounds = Some(quiet.saturating_mul(PATIENCE));
            match self.play(worker, scenario, &Pulse::default())? {
                Trial::Passed => trial = Trial::Paused,
                Trial::Interrupted => trial = Trial::Interrupted,
                _ => {}
            }
        }
        let offers = log.take_log();
        Ok(Tried {
            trial,
            offers,
            lease,
        })
    }

    /// The scenario as it would be stored, and its keys.
    pub fn scenario(&self, case: &Case, manner: Manner) -> Result<(Scenario, Table)> {
        let (template, mut keys) = (self.template, self.template.keys_of(case));
        let oracle = section(&mut keys, "oracle");
        oracle.remove("reruns");
        oracle.extend((manner.reruns > 0).then(|| ("reruns".into(), manner.reruns.into())));
        // Only the resolved scenario tells how long the run must be, and its faults must fit in it.
        section(&mut keys, "schedule").insert("max_rounds".into(), MOST_ROUNDS.into());
        let mut scenario = template.scenario.sibling(keys.clone())?;
        let schedule = section(&mut keys, "schedule");
        if let Some(own) = template.scenario.settings.schedule.settle_rounds
            && own > scenario.settings.settle_rounds(true)
        {
            scenario.settings.schedule.settle_rounds = Some(own);
            schedule.insert("settle_rounds".into(), own.into());
        }
        let patient = usual_rounds(self.template, case, &scenario).saturating_mul(PATIENCE);
        let rounds = patient
            .max(template.max_rounds())
            .clamp(DEFAULT_MAX_ROUNDS, MOST_ROUNDS);
        scenario.settings.schedule.length = Length::UntilStable(rounds);
        schedule.remove("max_rounds");
        schedule
            .extend((rounds > DEFAULT_MAX_ROUNDS).then(|| ("max_rounds".into(), rounds.into())));
        Ok((scenario, keys))
    }

    /// A hub has timeouts of its own.
    pub fn stall(&self) -> Option<Duration> {
        self.template.scenario.agent.is_none().then_some(self.stall)
    }

    /// An error is one that no other case would escape, such as a program that does not start.
    pub fn play(&self, worker: &mut Worker, scenario: Scenario, pulse: &Pulse) -> Result<Trial> {
        let (has_agent, mut watcher) = (scenario.agent.is_some(), pulse.clone());
        let play = move || {
            Ok(symptom(&run(
                &scenario,
                &Engine::batch().threads(1),
                &mut watcher,
            )?))
        };
        let ending: Ending<Result<_>> = worker.run(pulse, self.stall(), play)?;
        let round = pulse.round();
        let when = match pulse.is_judging() {
            true => "after the last round".into(),
            false if round == 0 => "at the start".into(),
            false => format!("in round {}", number(f64::from(round) + 1.0)),
        };
        let (kind, words) = match ending {
            _ if interrupt::requested() => return Ok(Trial::Interrupted),
            Ending::Returned(Ok(None)) => return Ok(Trial::Passed),
            Ending::Returned(Ok(Some(symptom))) => symptom,
            Ending::Returned(Err(error)) if error.kind() == ErrorKind::BadInput => {
                return Ok(Trial::Refused(error));
            }
            Ending::Returned(Err(error)) if has_agent && pulse.declared().is_none() => {
                return Err(error);
            }
            Ending::Returned(Err(error)) => (
                FailureKind::Panic,
                format!("the run fails: {}", error.cause()),
            ),
            Ending::Panicked(words) => (
                FailureKind::Panic,
                format!("there is a panic {when}: {words}"),
            ),
            Ending::Hung => (
                FailureKind::Hang,
                format!("a robot's turn {when} has not ended after {:?}", self.stall),
            ),
        };
        Ok(Trial::Failed(Symptom { kind, words, round }))
    }
}

fn usual_rounds(template: &Template, case: &Case, scenario: &Scenario) -> u32 {
    let settling = scenario
        .settings
        .settle_rounds(true)
        .saturating_mul(SETTLING_TIMES);
    let driving = (CROSSINGS * template.crossing_rounds(case)).min(MOST_DRIVING) as u32;
    template
        .last_event(case)
        .saturating_add(settling)
        .saturating_add(driving)
        .saturating_add(SPARE_ROUNDS)
}

fn symptom(run: &Finished) -> Option<(FailureKind, String)> {
    let result = &run.result;
    let violation = result.oracle.violations.first();
    Some(if !run.reproduces {
        (
            FailureKind::Irreproducible,
            "two runs of the same scenario differ".into(),
        )
    } else if !result.stabilized {
        let recent = run.rounds.iter().rev().take(run.quiet_rounds[1] as usize);
        let sign = match recent.clone().any(|round| round.changes > 0) {
            true => "robots still change their decisions",
            false => "robots are still busy",
        };
        let rounds = counted(result.rounds_run.into(), "round");
        (
            FailureKind::Unstable,
            format!("the swarm does not settle: after {rounds}, {sign}"),
        )
    } else if run.keeps_rules {
        (FailureKind::Ratio, violation?.rule.clone())
    } else {
        let rule = violation.map_or("the problem rejects it".into(), |broken| {
            match broken.ids.is_empty() {
                true => broken.rule.clone(),
                false => format!("{} ({})", broken.rule, listed(&broken.ids)),
            }
        });
        (
            FailureKind::Invalid,
            format!("the swarm ends invalid: {rule}"),
        )
    })
}
