//! A treasure with the robots that are sent to it.

use serde::{Deserialize, Serialize};

use crate::{Id, Profile, Senses};

/// The robots that are to lift one treasure.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Team {
    pub(super) treasure: Id,
    pub(super) robots: Vec<Id>,
}

impl Team {
    /// Whether the treasure is still there, and the robots that are left can lift it.
    pub(super) fn is_able(&self, senses: &Senses<'_>, skills: bool) -> bool {
        let Some(treasure) = senses.find(self.treasure) else {
            return false;
        };
        let left = self.robots.iter().filter_map(|&robot| senses.find(robot));
        if skills {
            // A team has one robot for each skill, and none to spare.
            left.count() == self.robots.len()
        } else {
            suffices(
                left.map(|robot| robot.profile.strength).sum(),
                treasure.profile,
            )
        }
    }
}

pub(super) fn suffices(strength: f64, treasure: &Profile) -> bool {
    strength >= strength_needed(treasure)
}

/// The margin lets ten strengths of 0.1 lift a weight of 1, though their sum rounds below it.
pub(super) fn strength_needed(treasure: &Profile) -> f64 {
    treasure.weight * (1.0 - 1e-10)
}
