//! What a centre knows of its cluster, and of the clusters around it.

use std::collections::BTreeMap;

use super::all_to_all;
use super::team::Team;
use crate::{Id, Kind, Senses, in_range};

/// How far from its centre a cluster's treasures lie, in viewing ranges.
pub(super) const TREASURE_REACH: f64 = 2.0;
/// How far from its centre a cluster's robots lie, in viewing ranges.
pub(super) const ROBOT_REACH: f64 = 3.0;

/// A centre's plan.
pub struct Cluster {
    pub(super) teams: Vec<Team>,
    /// How many treasures the plan lifted when it was made.
    pub(super) weight: u32,
    robots: Vec<Id>,
    robot_reach: f64,
    /// For each other centre heard so far, whether its cluster shares a robot with this one.
    conflicts: BTreeMap<Id, bool>,
}

impl Cluster {
    /// Lines 7 to 10 of Algorithm 1.
    pub(super) fn around(senses: &Senses<'_>, viewing_range: f64, skills: bool) -> Self {
        let robot_reach = ROBOT_REACH * viewing_range;
        let (mut treasures, mut robots) = (vec![senses.me()], Vec::new());
        for thing in senses.within(robot_reach) {
            if thing.profile.kind == Kind::Robot {
                robots.push(thing.profile);
            } else if in_range(thing.distance, TREASURE_REACH * viewing_range) {
                treasures.push(thing.profile);
            }
        }
        let ids = robots.iter().map(|robot| robot.id).collect();
        let solve = if skills {
            all_to_all::by_skills
        } else {
            all_to_all::by_strength
        };
        let teams = solve(treasures, robots);
        Self {
            weight: teams.len() as u32,
            teams,
            robots: ids,
            robot_reach,
            conflicts: BTreeMap::new(),
        }
    }

    /// Whether the cluster around `centre` shares a robot with this one.
    pub(super) fn conflicts_with(&mut self, centre: Id, senses: &Senses<'_>) -> bool {
        *self.conflicts.entry(centre).or_insert_with(|| {
            let mut distances = self
                .robots
                .iter()
                .filter_map(|&robot| senses.distance_between(robot, centre));
            distances.any(|distance| in_range(distance, self.robot_reach))
        })
    }

    /// Sends no team to these treasures, which are in ascending order.
    pub(super) fn give_up(&mut self, treasures: &[Id]) {
        self.teams
            .retain(|team| treasures.binary_search(&team.treasure).is_err());
    }

    /// The treasures that it would send a team to, in ascending order.
    pub(super) fn claim(&self) -> Vec<Id> {
        let mut treasures: Vec<Id> = self.teams.iter().map(|team| team.treasure).collect();
        treasures.sort_unstable();
        treasures
    }
}
