//! Teams by local search. Light treasures claim the least contested robots, and a treasure that
//! finds too few looks for a chain of exchanges that frees them.

mod chain;
mod force;
mod region;
mod site;

use std::sync::Arc;

use rand::Rng;

use crate::{Id, Kind, Move, Profile, Rules, Search, Senses, Stream, Timing, View, tie_break};
use force::Force;
use region::Region;
use site::{Candidate, Site};

/// How far away a treasure may rearrange others' teams, in viewing ranges.
const ORDER_REACH: f64 = 3.0;
/// Those treasures' robots are one viewing range farther, and whoever else claims them two.
const RANGE: f64 = ORDER_REACH + 2.0;

/// The robots of a treasure's team, ascending, if it has one.
type Members = Option<Arc<[Id]>>;

/// Teams that lift nearly as many treasures as any could.
///
/// A robot's output is the treasure that it goes to, at most one viewing range away. A treasure's
/// output is always `None`.
pub type Refined = Search<TreasureRules>;

impl Refined {
    /// `range` is the viewing range v. With `skills`, a treasure needs one robot for each of its
    /// skills, and weights and strengths do not count.
    pub fn new(range: f64, skills: bool, timing: Timing) -> Self {
        let rules = TreasureRules {
            viewing_range: range,
            skills,
        };
        Self::with_rules(rules, timing)
    }
}

/// The rules of [`Refined`].
#[derive(Clone, Copy, Debug)]
pub struct TreasureRules {
    viewing_range: f64,
    skills: bool,
}

/// What a robot or a treasure keeps.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// The treasure that a robot follows.
    goal: Option<Id>,
    site: Site,
    /// Rounds until a treasure claims free robots.
    countdown: Option<u32>,
    /// Whether a treasure has no team, and too few robots are free.
    stuck: bool,
}

fn claimed(team: &Members) -> &[Id] {
    team.as_deref().unwrap_or_default()
}

impl TreasureRules {
    fn need(&self, treasure: &Profile) -> Force {
        Force::needed_by(treasure, self.skills)
    }

    fn candidate(&self, robot: &Profile) -> Candidate {
        Candidate {
            id: robot.id,
            force: Force::of(robot, self.skills),
        }
    }

    /// Of treasures that claim one robot, the least in rank keeps it.
    fn rank(&self, treasure: &Profile) -> (u64, u64) {
        // Numbers that are not negative are in the order of their bits.
        let size = self.need(treasure).size().abs().to_bits();
        (size, tie_break(treasure.id))
    }

    /// The best of the other treasures that claim any of these robots.
    fn claimant<'a>(&self, robots: &[Id], view: &View<'a, Members>) -> Option<&'a Profile> {
        let is_listed = |id| robots.binary_search(id).is_ok();
        view.holders()
            .filter(|holder| claimed(holder.choice).iter().any(is_listed))
            .filter_map(|holder| Some(view.senses.find(holder.id)?.profile))
            .filter(|thing| thing.kind == Kind::Treasure)
            .min_by_key(|treasure| self.rank(treasure))
    }

    /// What remains of a treasure's team, unless it is too weak or a better treasure wants part of it.
    fn keep(&self, site: &Site, team: &[Id], view: &View<'_, Members>) -> Members {
        site.confirm(team).filter(|team| {
            self.claimant(team, view)
                .is_none_or(|rival| self.rank(view.senses.me()) < self.rank(rival))
        })
    }
}

impl Memory {
    /// Free robots for a treasure, once the better treasures around have had time to choose.
    fn claim(&mut self, view: &View<'_, Members>) -> Members {
        let taken = view.holders().flat_map(|holder| claimed(holder.choice));
        let team = self.site.recruit(taken.copied());
        self.stuck = team.is_none();
        let left = match self.countdown {
            Some(left) => left.saturating_sub(view.elapsed),
            None => (self.site.betters as u64 + 1)
                .pow(2)
                .ilog2()
                .saturating_mul(view.patience),
        };
        self.countdown = (left > 0 && !self.stuck).then_some(left);
        team.filter(|_| left == 0)
    }
}

impl Rules for TreasureRules {
    type Choice = Members;
    type Memory = Memory;
    type Output = Option<Id>;

    #[inline]
    fn range(&self, me: &Profile) -> f64 {
        match me.kind {
            Kind::Treasure => RANGE * self.viewing_range,
            _ => self.viewing_range,
        }
    }

    #[inline]
    fn listening_range(&self, me: &Profile, memory: &Memory, _team: &Members) -> f64 {
        match me.kind {
            Kind::Treasure if memory.site.is_empty() => 0.0,
            Kind::Treasure if !memory.stuck => ORDER_REACH * self.viewing_range,
            _ => self.range(me),
        }
    }

    fn sense(&self, memory: &mut Memory, senses: &Senses<'_>) {
        if senses.me().kind == Kind::Treasure {
            memory.site = Site::around(self, senses);
        }
    }

    fn repair(&self, memory: &mut Memory, team: &mut Members, view: &View<'_, Members>) -> bool {
        let me = view.senses.me();
        if me.kind == Kind::Robot {
            memory.goal = self.claimant(&[me.id], view).map(|treasure| treasure.id);
        }
        if let Some(robots) = team {
            let kept = self.keep(&memory.site, robots, view);
            // An equal team stays as it is, so that listeners can compare it by address.
            if kept != *team {
                *team = kept;
            }
        }
        if team.is_some() || memory.site.is_empty() {
            (memory.countdown, memory.stuck) = (None, false);
            return false;
        }
        if view.attuned {
            *team = memory.claim(view);
        }
        team.is_none() && !(view.attuned && memory.stuck)
    }

    fn improve(
        &self,
        memory: &Memory,
        _team: &Members,
        view: &View<'_, Members>,
    ) -> Option<Move<Members>> {
        memory
            .stuck
            .then(|| chain::best_move(Region::around(self, view)?))?
    }

    #[inline]
    fn output(&self, memory: &Memory, _team: &Members) -> Option<Id> {
        memory.goal
    }

    fn arbitrary(&self, senses: &Senses<'_>, random: &mut Stream) -> Members {
        let near = senses.within(2.0 * self.viewing_range);
        let ids = near.iter().map(|thing| thing.profile.id);
        let team: Arc<[Id]> = ids.filter(|_| random.random_ratio(1, 4)).collect();
        random.random::<bool>().then_some(team)
    }
}
