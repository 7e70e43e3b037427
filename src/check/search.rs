//! Tries many cases, and counts what they covered.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use swarmlet_sim::{Kind, Offer};

use super::case::Case;
use super::draw::Cases;
use super::shrink::Found;
use super::trial::{Manner, Trial};
use super::workers::in_order;
use super::{Checker, FailureKind, Hazard, Stage};
use crate::Result;

/// The cases whose results are held at once.
pub(super) const BATCH: usize = 4096;
/// One run in this many is repeated, to see that it comes out the same.
const RERUN_EVERY: u64 = 4;

impl Checker<'_> {
    /// Tries the scenario itself, if it is given, and then drawn cases.
    pub fn search(
        &mut self,
        own: Option<Case>,
        runs: u64,
        most_robots: usize,
    ) -> Result<Option<Found>> {
        let cases = Cases::new(self.examiner.template, self.hazards, most_robots);
        self.checked.own_swarm = own.is_some();
        while self.checked.runs < runs && !self.checked.interrupted {
            let numbers = (self.checked.runs..runs).take(BATCH);
            let case = |number| match &own {
                Some(own) if number == 0 => own.clone(),
                _ => cases.draw(number),
            };
            let batch: Vec<Case> = numbers.map(case).collect();
            if let Some(found) = self.try_all(&batch, runs, None)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Stops at the first failure. `total` is the runs that the whole check is expected to take.
    /// `logs` gets each passed run's offers.
    pub fn try_all(
        &mut self,
        cases: &[Case],
        total: u64,
        mut logs: Option<&mut Vec<BTreeMap<Offer, bool>>>,
    ) -> Result<Option<Found>> {
        let (examiner, progress, first) = (&self.examiner, self.progress, self.checked.runs);
        let (done, logs_offers) = (AtomicU64::new(first), logs.is_some());
        let examine = |worker: &mut _, place: usize| {
            let reruns = u32::from((first + place as u64).is_multiple_of(RERUN_EVERY));
            let manner = Manner {
                is_patient: false,
                reruns,
                logs_offers,
            };
            let mut tried = examiner.examine(worker, &cases[place], manner)?;
            if tried
                .trial
                .symptom()
                .is_some_and(|symptom| symptom.kind == FailureKind::Unstable)
            {
                let patient = Manner {
                    is_patient: true,
                    reruns: 0,
                    ..manner
                };
                tried = examiner.examine(worker, &cases[place], patient)?;
            }
            progress(Stage::Searching {
                done: done.fetch_add(1, Relaxed) + 1,
                total,
            });
            Ok(tried)
        };
        let all = in_order(&mut self.workers, cases.len(), examine, |tried| {
            tried.trial.ends_search()
        })?;
        for (case, tried) in cases.iter().zip(all) {
            self.count(case, &tried.trial);
            if let Some(logs) = &mut logs {
                logs.push(tried.offers);
            }
            if let Trial::Failed(symptom) = tried.trial {
                return Ok(Some(Found {
                    case: case.clone(),
                    symptom,
                }));
            }
        }
        Ok(None)
    }

    fn count(&mut self, case: &Case, trial: &Trial) {
        let checked = &mut self.checked;
        if matches!(trial, Trial::Interrupted) {
            checked.interrupted = true;
            return;
        }
        checked.runs += 1;
        if let Trial::Refused(error) = trial {
            checked.refused += 1;
            self.refusal.get_or_insert_with(|| error.clone());
            return;
        }
        checked.paused += u64::from(matches!(trial, Trial::Paused));
        if checked.runs > 1 || !checked.own_swarm {
            checked.most_robots = checked.most_robots.max(case.count(Kind::Robot));
        }
        for (&hazard, runs) in &mut checked.hazards {
            *runs += u64::from(match hazard {
                Hazard::Ties => !self.examiner.template.ties(case).is_empty(),
                Hazard::Values => self.examiner.template.has_new_values(case),
                _ => case.has(hazard),
            });
        }
    }
}
