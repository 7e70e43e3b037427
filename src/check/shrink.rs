//! Makes a failing case simpler, for as long as it fails in the same way.

use super::case::{CHANCES, Case};
use super::draw::Cases;
use super::simpler::{STEPS, size};
use super::trial::{Manner, Symptom, Trial};
use super::workers::in_order;
use super::{Checker, FailureKind, Hazard, ROBOTS, Stage};
use crate::{Kind, Result, interrupt};

/// Listed losses replace a chance of loss only if they come down to this few.
const MOST_LISTED: usize = 8;
/// More than this are not worth the attempt.
const MOST_TO_SHRINK: usize = 1000;
/// The reruns that tell whether a failure is one of chance.
const RERUNS: u32 = 5;

#[derive(Clone)]
pub(super) struct Found {
    pub case: Case,
    pub symptom: Symptom,
}

impl Checker<'_> {
    pub fn shrink(&mut self, mut found: Found) -> Result<Found> {
        // Each further hang would leave another thread spinning.
        if found.symptom.kind == FailureKind::Hang {
            return Ok(found);
        }
        let again = Manner {
            reruns: RERUNS,
            ..Manner::default()
        };
        if let Some(flaky) =
            self.first_failing(&[found.case.clone()], FailureKind::Irreproducible, again)?
        {
            found = flaky;
        }
        found = self.shrink_surely(found)?;
        while let Some(smaller) = self.search_below(&found)? {
            found = self.shrink_surely(smaller)?;
        }
        Ok(found)
    }

    /// Small steps can end in a case that is far from the smallest, so smaller ones are drawn too.
    fn search_below(&mut self, found: &Found) -> Result<Option<Found>> {
        let Some(most_robots @ 2..) = found.case.count(Kind::Robot).checked_sub(1) else {
            return Ok(None);
        };
        let cases = Cases::new(
            self.examiner.template,
            self.hazards,
            most_robots.min(ROBOTS),
        );
        let numbers = (0..self.usual_runs()).map(|number| u64::MAX - number);
        let cases = Vec::from_iter(numbers.map(|number| cases.draw_like(&found.case, number)));
        let kind = found.symptom.kind;
        self.first_failing(&cases, kind, Manner::to_show(kind))
    }

    /// Only the result of a hasty descent is given the rounds that prove it never settles.
    fn shrink_surely(&mut self, found: Found) -> Result<Found> {
        let (kind, sure) = (found.symptom.kind, Manner::to_show(found.symptom.kind));
        let hasty = Manner {
            is_patient: kind != FailureKind::Unstable,
            ..sure
        };
        let small = self.descend_twice(found.clone(), hasty)?;
        if hasty.is_patient {
            return Ok(small);
        }
        match self.first_failing(&[small.case], kind, sure)? {
            Some(confirmed) => Ok(confirmed),
            None => self.descend_twice(found, sure),
        }
    }

    /// The second time is with the very messages that chance lost, of which few may matter.
    fn descend_twice(&mut self, found: Found, manner: Manner) -> Result<Found> {
        let found = self.descend(found, manner)?;
        let logged = Manner {
            logs_offers: true,
            ..manner
        };
        let is_loss = |key: &str| CHANCES.contains(&(key, Hazard::Loss));
        if !found.case.chances.keys().any(|key| is_loss(key)) {
            return Ok(found);
        }
        let tried = self
            .examiner
            .examine(&mut self.workers[0], &found.case, logged)?;
        let mut listed = found.case.clone();
        listed.chances.retain(|key, _| !is_loss(key));
        listed.lease = Some(tried.lease);
        let lost = tried.offers.into_iter().filter(|&(_, arrived)| !arrived);
        listed.lost = lost.map(|(offer, _)| offer).take(MOST_TO_SHRINK).collect();
        let Some(listed) = self.first_failing(&[listed], found.symptom.kind, manner)? else {
            return Ok(found);
        };
        let listed = self.descend(listed, manner)?;
        Ok(if listed.case.lost.len() <= MOST_LISTED {
            listed
        } else {
            found
        })
    }

    fn descend(&mut self, mut found: Found, manner: Manner) -> Result<Found> {
        let template = self.examiner.template;
        // A step is repeated while it helps, and the last to help is followed by all the others.
        let (mut step, mut failed_steps) = (0, 0);
        while failed_steps < STEPS.len() && !interrupt::requested() {
            (self.progress)(Stage::Shrinking {
                things: found.case.things.len(),
            });
            let (limit, mut cases) = (
                size(template, &found.case),
                STEPS[step](template, &found.case),
            );
            let keeps_to = |case: &Case| {
                let mut left_out = self.hazards.left_out.keys();
                !left_out.any(|&hazard| match hazard {
                    Hazard::Values => template.has_new_values(case),
                    _ => case.has(hazard),
                })
            };
            cases.retain(|case| {
                let is_smaller =
                    case.things.len() < found.case.things.len() || size(template, case) < limit;
                is_smaller && keeps_to(case) && template.holds(case)
            });
            match self.first_failing(&cases, found.symptom.kind, manner)? {
                Some(smaller) => (found, failed_steps) = (smaller, 0),
                None => (step, failed_steps) = ((step + 1) % STEPS.len(), failed_steps + 1),
            }
        }
        Ok(found)
    }

    fn first_failing(
        &mut self,
        cases: &[Case],
        kind: FailureKind,
        manner: Manner,
    ) -> Result<Option<Found>> {
        let examiner = &self.examiner;
        let fails = |trial: &Trial| trial.symptom().is_some_and(|symptom| symptom.kind == kind);
        let trials = in_order(
            &mut self.workers,
            cases.len(),
            |worker, number| Ok(examiner.examine(worker, &cases[number], manner)?.trial),
            |trial| fails(trial) || matches!(trial, Trial::Interrupted),
        )?;
        let last = trials.last().filter(|trial| fails(trial));
        Ok(last.and_then(Trial::symptom).map(|symptom| Found {
            case: cases[trials.len() - 1].clone(),
            symptom: symptom.clone(),
        }))
    }
}
