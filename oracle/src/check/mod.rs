//! Whether a solution keeps the rules, and what it is worth.

mod cubes;
mod facility;
mod radii;
#[cfg(test)]
mod tests;
mod treasure;

use swarmlet_sim::{Id, Kind, World};

use crate::problem::{Decisions, Problem, slots_of};
use crate::space::{components, nearest_other};

const VIOLATIONS_KEPT: usize = 20;

/// The oracle's judgement of a solution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no rule is broken.
    pub valid: bool,
    /// The cost, weight, treasures lifted, or leaders. A cost is infinite if a robot is unserved.
    pub objective: f64,
    /// The first 20 violations.
    pub violations: Vec<Violation>,
    /// How many violations there are in all.
    pub violation_count: usize,
    /// For treasures, the longest way from a robot to its treasure; 0 if none has one.
    pub longest_trip: Option<f64>,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What is wrong.
    pub rule: &'static str,
    /// Who breaks the rule, in the order in which it mentions them.
    pub ids: Vec<Id>,
}

impl Verdict {
    fn new() -> Self {
        Self {
            valid: true,
            objective: 0.0,
            violations: Vec::new(),
            violation_count: 0,
            longest_trip: None,
        }
    }

    fn reject(&mut self, world: &World, rule: &'static str, slots: &[usize]) {
        self.valid = false;
        self.violation_count += 1;
        if self.violations.len() < VIOLATIONS_KEPT {
            let ids = slots
                .iter()
                .map(|&slot| world.profiles()[slot].id)
                .collect();
            self.violations.push(Violation { rule, ids });
        }
    }
}

/// Judges the robots' decisions.
///
/// # Panics
/// Unless the decisions are of the problem's kind, one for each slot.
pub fn check(world: &World, problem: &Problem, decisions: Decisions<'_>) -> Verdict {
    let (robots, slots) = (slots_of(world, Kind::Robot), world.len());
    match (*problem, decisions) {
        (Problem::Facility { invariant }, Decisions::Flags(open)) if open.len() == slots => {
            facility::check(world, &robots, open, invariant)
        }
        (Problem::Mwis { range }, Decisions::Flags(selected)) if selected.len() == slots => {
            check_independence(world, robots, selected, range)
        }
        (Problem::Treasure { travel, skills, .. }, Decisions::Assigned(goals))
            if goals.len() == slots =>
        {
            treasure::check(world, &robots, goals, travel, skills)
        }
        (Problem::Beacon { range, unchanged }, Decisions::Leaders(leaders))
            if leaders.len() == slots =>
        {
            check_leaders(world, &robots, leaders, range, unchanged)
        }
        (Problem::Centre, Decisions::Vehicle(place)) => Verdict {
            objective: crate::centre::objective(world, place),
            ..Verdict::new()
        },
        _ => panic!("{problem:?} needs decisions of its own kind, one for each slot"),
    }
}

fn check_independence(
    world: &World,
    mut robots: Vec<usize>,
    selected: &[bool],
    range: f64,
) -> Verdict {
    robots.retain(|&slot| selected[slot]);
    let mut verdict = Verdict::new();
    for (&slot, rival) in robots
        .iter()
        .zip(nearest_other(world, &robots, &robots, range))
    {
        verdict.objective += world.profiles()[slot].weight;
        if let Some((rival, _)) = rival {
            verdict.reject(
                world,
                "a selected robot has another in range",
                &[slot, rival],
            );
        }
    }
    verdict
}

fn check_leaders(
    world: &World,
    robots: &[usize],
    leaders: &[Id],
    range: f64,
    unchanged: bool,
) -> Verdict {
    let id = |slot: usize| world.profiles()[slot].id;
    let mut verdict = Verdict::new();
    for mut members in components(world, robots, range) {
        let least = members
            .iter()
            .copied()
            .min_by_key(|&slot| id(slot))
            .unwrap_or(0);
        let agreed = members
            .iter()
            .map(|&slot| leaders[slot])
            .fold(id(least), Id::min);
        for &slot in &members {
            if leaders[slot] > id(least) || (unchanged && leaders[slot] != id(least)) {
                let rule = "a robot does not follow the least id of its component";
                verdict.reject(world, rule, &[slot, least]);
            } else if leaders[slot] != agreed {
                let rule = "a robot follows a larger id than another in its component";
                verdict.reject(world, rule, &[slot]);
            }
        }
        members.sort_unstable_by_key(|&slot| leaders[slot]);
        members.dedup_by_key(|slot| leaders[*slot]);
        verdict.objective += members.len() as f64;
    }
    verdict
}
