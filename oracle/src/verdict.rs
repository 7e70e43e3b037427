//! Whether a solution keeps the rules, and what it is worth.

use std::borrow::Cow;
use std::collections::BTreeSet;

use swarmlet_sim::{Id, Kind, World};

const VIOLATIONS_KEPT: usize = 20;

/// The oracle's judgement of a solution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether no rule is broken.
    pub valid: bool,
    /// What the solution is worth, such as its cost or its weight. It may be infinite.
    pub objective: f64,
    /// The first 20 violations.
    pub violations: Vec<Violation>,
    /// How many violations there are in all.
    pub violation_count: usize,
    violators: BTreeSet<Id>,
}

/// One broken rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What is wrong.
    pub rule: Cow<'static, str>,
    /// Who breaks the rule, in the order in which it mentions them.
    pub ids: Vec<Id>,
}

impl Verdict {
    /// The verdict on a solution of this worth that has broken no rule so far.
    pub fn new(objective: f64) -> Self {
        Self {
            valid: true,
            objective,
            violations: Vec::new(),
            violation_count: 0,
            violators: BTreeSet::new(),
        }
    }

    /// How many robots are part of a broken rule, in all the violations and not only those kept.
    /// Treasures do not count.
    pub fn violators(&self) -> usize {
        self.violators.len()
    }

    /// Records that the things at `slots` break a rule, which makes the solution invalid.
    ///
    /// `rule` says what is wrong, as in "a selected robot has another in range".
    pub fn reject(&mut self, world: &World, rule: impl Into<Cow<'static, str>>, slots: &[usize]) {
        self.valid = false;
        self.violation_count += 1;
        let things = slots.iter().map(|&slot| &world.profiles()[slot]);
        let robots = things.clone().filter(|thing| thing.kind == Kind::Robot);
        self.violators.extend(robots.map(|robot| robot.id));
        if self.violations.len() < VIOLATIONS_KEPT {
            let ids = things.map(|thing| thing.id).collect();
            self.violations.push(Violation {
                rule: rule.into(),
                ids,
            });
        }
    }
}
