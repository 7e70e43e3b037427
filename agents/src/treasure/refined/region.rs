//! The treasures and robots that one treasure may rearrange.

use super::site::{is_task, trim};
use super::{Candidate, Force, Members, ORDER_REACH, TreasureRules, claimed};
use crate::{Id, Kind, Survey, View, in_range, tie_break_for};

/// In a crowd, only this many of the nearest treasures take part.
const MOST_TREASURES: usize = 48;

/// The searching treasure is the first in its region.
pub const ME: usize = 0;

pub struct Region {
    pub treasures: Vec<Treasure>,
    /// Ascending by id.
    pub robots: Vec<Robot>,
}

pub struct Treasure {
    pub id: Id,
    pub need: Force,
    /// The robots that can reach it, strongest first.
    pub near: Vec<usize>,
    pub lifted: bool,
}

#[derive(Clone, Copy)]
pub struct Robot {
    pub candidate: Candidate,
    pub owner: Option<usize>,
    /// Whether it must stay where it is.
    pub fixed: bool,
}

impl Region {
    /// Gives nothing if no team could lift the treasure itself.
    pub fn around(rules: &TreasureRules, view: &View<'_, Members>) -> Option<Self> {
        let survey = view
            .senses
            .survey((ORDER_REACH + 1.0) * rules.viewing_range);
        let things = survey.things();
        let (places, robots): (Vec<usize>, Vec<Robot>) = things
            .iter()
            .enumerate()
            .filter(|(_, thing)| thing.profile.kind == Kind::Robot)
            .map(|(at, thing)| (at, Robot::free(rules.candidate(thing.profile))))
            .unzip();
        let mut region = Self {
            treasures: Vec::new(),
            robots,
        };
        for at in nearest_treasures(&survey, ORDER_REACH * rules.viewing_range) {
            let reaches = |&robot: &usize| survey.within(at, places[robot], rules.viewing_range);
            let mut near: Vec<usize> = (0..places.len()).filter(reaches).collect();
            let force = |&robot: &usize| region.robots[robot].candidate.force;
            near.sort_by(|a, b| force(b).size().total_cmp(&force(a).size()));
            let need = rules.need(things[at].profile);
            if is_task(need, near.iter().map(force).sum()) {
                region.treasures.push(Treasure {
                    id: things[at].profile.id,
                    need,
                    near,
                    lifted: false,
                });
            }
        }
        region.note_teams(view);
        (region.treasures.first()?.id == view.senses.me().id).then_some(region)
    }

    fn note_teams(&mut self, view: &View<'_, Members>) {
        for holder in view.holders() {
            let owner = self
                .treasures
                .iter()
                .position(|treasure| treasure.id == holder.id);
            if let Some(owner) = owner {
                self.treasures[owner].lifted = true;
            }
            for id in claimed(holder.choice) {
                if let Ok(at) = self
                    .robots
                    .binary_search_by_key(id, |robot| robot.candidate.id)
                {
                    let robot = &mut self.robots[at];
                    robot.fixed |= owner.is_none() || robot.owner.is_some() || !holder.hears_me;
                    robot.owner = owner;
                }
            }
        }
    }

    /// The robots that a treasure owns.
    pub fn members(&self, treasure: usize) -> impl Iterator<Item = usize> {
        let near = self.treasures[treasure].near.iter().copied();
        near.filter(move |&robot| self.robots[robot].owner == Some(treasure))
    }

    /// Those of them that it needs.
    pub fn team(&self, treasure: usize) -> Members {
        let members = self
            .members(treasure)
            .map(|robot| self.robots[robot].candidate);
        trim(&members.collect::<Vec<_>>(), self.treasures[treasure].need)
    }
}

impl Robot {
    fn free(candidate: Candidate) -> Self {
        Self {
            candidate,
            owner: None,
            fixed: false,
        }
    }
}

/// The surveying treasure, and then the others by distance. Each breaks ties in its own way.
fn nearest_treasures(survey: &Survey<'_>, reach: f64) -> Vec<usize> {
    let things = survey.things();
    let me = things[survey.me()].profile.id;
    let mut near: Vec<usize> = (0..things.len())
        .filter(|&at| things[at].profile.kind == Kind::Treasure)
        .filter(|&at| in_range(things[at].distance, reach))
        .collect();
    near.sort_by_cached_key(|&at| {
        let tie = tie_break_for(me, things[at].profile.id);
        (at != survey.me(), things[at].distance.to_bits(), tie)
    });
    near.truncate(MOST_TREASURES);
    near
}
