//! Tries every order of turns, and every pattern of loss, in a tiny swarm's first rounds.
//!
//! Which messages there are depends on which were lost before. So each run logs its offers, and
//! is followed by one run for each offer after its own last loss, in which that is lost too. This
//! reaches every pattern once, and those with the fewest losses first.

use serde::Serialize;
use swarmlet_sim::{Id, Offer, Order};

use super::case::{Case, id};
use super::search::BATCH;
use super::shrink::Found;
use super::{Checker, Hazard};
use crate::words::counted;
use crate::{Error, Result, Timing};

const MOST_THINGS: usize = 8;

/// What an exhaustive check covered.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Coverage {
    pub depth: u32,
    /// The orders of the first `depth` rounds, taken together.
    pub orders: u64,
    /// Every pattern with up to this many losses was tried. `None` if not even that without any.
    pub most_lost: Option<usize>,
    /// Whether there is no further pattern.
    pub complete: bool,
    /// The runs in all with one more loss, if they are beyond the limit.
    pub runs_for_more: Option<u64>,
}

/// The synchronous schedule if `None`, or else the number of a sequence of orders.
type Schedule = Option<u64>;

struct Pattern {
    schedule: Schedule,
    lost: Vec<Offer>,
}

impl Checker<'_> {
    pub fn exhaust(&mut self, own: Option<Case>, depth: u32, runs: u64) -> Result<Option<Found>> {
        let Some(mut base) = own.filter(|own| own.things.len() <= MOST_THINGS) else {
            let cause = format!(
                "an exhaustive check needs at most {MOST_THINGS} robots and treasures, on a flat map or a graph, with no trace or measured links"
            );
            return Err(Error::input(cause).help("give a few robots, as with --set robots.count=3"));
        };
        (base.chances, base.lost) = Default::default();
        // One lease for all patterns, so that runs agree up to where their losses differ.
        base.lease = self
            .hazards
            .has(Hazard::Loss)
            .then(|| Timing::default().lease + depth);
        let orders = self.count_orders(base.things.len(), depth, runs)?;
        let schedules = self
            .hazards
            .has(Hazard::Sync)
            .then_some(None)
            .into_iter()
            .chain((0..orders).map(Some));
        let mut level: Vec<_> = schedules
            .map(|schedule| Pattern {
                schedule,
                lost: Vec::new(),
            })
            .collect();
        let mut coverage = Coverage {
            depth,
            orders,
            most_lost: None,
            complete: false,
            runs_for_more: None,
        };
        let mut found = None;
        'levels: for losses in 0.. {
            let total = self.checked.runs + level.len() as u64;
            let (mut next, mut next_total) = (Vec::new(), total);
            for patterns in level.chunks(BATCH) {
                let cases: Vec<Case> = patterns.iter().map(|one| one.case(&base, depth)).collect();
                let mut logs = Vec::new();
                found = self.try_all(
                    &cases,
                    total,
                    self.hazards.has(Hazard::Loss).then_some(&mut logs),
                )?;
                if found.is_some() || self.checked.interrupted {
                    break 'levels;
                }
                for ((pattern, case), log) in patterns.iter().zip(&cases).zip(logs) {
                    let offers = log.into_keys().take_while(|offer| offer.round <= depth);
                    let last = pattern.lost.last().map(|offer| moment(case, offer));
                    for offer in offers.filter(|offer| Some(moment(case, offer)) > last) {
                        next_total += 1;
                        let lost = [&pattern.lost[..], &[offer]].concat();
                        next.extend((next_total <= runs).then_some(Pattern { lost, ..*pattern }));
                    }
                }
            }
            coverage.most_lost = Some(losses);
            coverage.complete = next_total == total;
            coverage.runs_for_more = (next_total > runs).then_some(next_total);
            if coverage.complete || next_total > runs {
                break;
            }
            level = next;
        }
        self.checked.exhaustive = Some(coverage);
        Ok(found)
    }

    fn count_orders(&self, things: usize, depth: u32, runs: u64) -> Result<u64> {
        if !self.hazards.has(Hazard::Async) {
            return Ok(0);
        }
        let each_round: u64 = (1..=things as u64).product();
        let orders = each_round
            .checked_pow(depth)
            .filter(|&orders| orders < runs);
        orders.ok_or_else(|| {
            let (rounds, runs) = (counted(depth.into(), "round"), counted(runs, "run"));
            let cause = format!("{each_round} orders in each of {rounds} take more than {runs}");
            Error::input(cause).help("lower the depth, raise --runs, or give --without async")
        })
    }
}

impl Pattern {
    fn case(&self, base: &Case, depth: u32) -> Case {
        let mut number = self.schedule.unwrap_or(0);
        let rounds = (0..depth).filter(|_| self.schedule.is_some());
        Case {
            order: self.schedule.map(|_| Order::Id),
            turns: rounds
                .map(|_| permutation(base.things.len(), &mut number))
                .collect(),
            lost: self.lost.clone(),
            ..base.clone()
        }
    }
}

/// Takes one permutation's digits off a number in the factorial system.
fn permutation(things: usize, number: &mut u64) -> Vec<Id> {
    let mut waiting: Vec<Id> = (0..things).map(id).collect();
    let next = |left: usize| {
        let place = *number % left as u64;
        *number /= left as u64;
        waiting.remove(place as usize)
    };
    (1..=things).rev().map(next).collect()
}

/// Orders the offers so that losing one changes none before it.
fn moment(case: &Case, offer: &Offer) -> (u32, Option<usize>, Offer) {
    let turns = case.turns.get(offer.round as usize - 1);
    let turn = turns.and_then(|ids| ids.iter().position(|&id| id == offer.from));
    (offer.round, turn, *offer)
}
