//! The search for a chain of exchanges that lifts one more treasure.
//!
//! A treasure that is short of force takes a robot. That may leave the robot's owner short, which
//! then does the same, or gives way to another treasure. Short chains are tried first.

use super::region::{ME, Region};
use super::{Force, Members, claimed};
use crate::Move;

/// How many treasures a chain may involve, in one attempt after another.
const LENGTHS: [usize; 7] = [2, 3, 4, 5, 7, 10, 14];
/// How often one search may look at a robot.
const BUDGET: usize = 20_000;

/// A move that lifts one more treasure, or else one that lifts a lighter in place of a heavier.
pub fn best_move(region: Region) -> Option<Move<Members>> {
    let mut chain = Chain {
        region,
        links: vec![ME],
        dropped: Vec::new(),
        barred: Vec::new(),
        most_links: 0,
        cut_short: false,
        budget: BUDGET,
        best: None,
    };
    for length in LENGTHS {
        (chain.most_links, chain.cut_short) = (length, false);
        if chain.extend() || !chain.cut_short {
            break;
        }
    }
    chain.best
}

struct Chain {
    region: Region,
    /// The treasures whose teams change.
    links: Vec<usize>,
    /// Those of them that give way.
    dropped: Vec<usize>,
    /// Pairs of treasure and robot with which every chain has been tried.
    barred: Vec<(usize, usize)>,
    most_links: usize,
    /// Whether a longer chain might succeed.
    cut_short: bool,
    budget: usize,
    best: Option<Move<Members>>,
}

/// A treasure whose team is too weak.
struct Shortage {
    treasure: usize,
    lacks: Force,
    /// How many robots it could take; 0 if all of them would not be enough.
    options: usize,
}

impl Chain {
    /// Tries every way to complete the chain, and says whether the search is over. If it is not,
    /// everything is as before.
    fn extend(&mut self) -> bool {
        let (mut tightest, mut looks) = (None::<Shortage>, 0);
        for &link in self
            .links
            .iter()
            .filter(|link| !self.dropped.contains(link))
        {
            looks += self.region.treasures[link].near.len();
            let shortages = self.shortage(link).into_iter().chain(tightest);
            tightest = shortages.min_by_key(|shortage| shortage.options);
        }
        self.budget = self.budget.saturating_sub(looks);
        match tightest {
            None => self.conclude(),
            Some(_) if self.budget == 0 => true,
            Some(shortage) => self.reinforce(&shortage) || self.give_way(shortage.treasure),
        }
    }

    fn may_take(&self, treasure: usize, robot: usize) -> bool {
        let state = &self.region.robots[robot];
        !state.fixed && state.owner != Some(treasure) && !self.barred.contains(&(treasure, robot))
    }

    fn shortage(&self, treasure: usize) -> Option<Shortage> {
        let force = |robot: usize| self.region.robots[robot].candidate.force;
        let own: Force = self.region.members(treasure).map(force).sum();
        let site = &self.region.treasures[treasure];
        if own.meets(site.need) {
            return None;
        }
        let (count, all) = site
            .near
            .iter()
            .filter(|&&robot| self.may_take(treasure, robot))
            .fold((0, own), |(count, all), &robot| {
                (count + 1, all + force(robot))
            });
        Some(Shortage {
            treasure,
            lacks: site.need - own,
            options: if all.meets(site.need) { count } else { 0 },
        })
    }

    /// Tries each robot that would help, the free ones first.
    fn reinforce(&mut self, shortage: &Shortage) -> bool {
        if shortage.options == 0 {
            return false;
        }
        let (treasure, barred) = (shortage.treasure, self.barred.len());
        for free in [true, false] {
            for at in 0..self.region.treasures[treasure].near.len() {
                let robot = self.region.treasures[treasure].near[at];
                let state = &self.region.robots[robot];
                if state.owner.is_none() == free
                    && self.may_take(treasure, robot)
                    && state.candidate.force.help(shortage.lacks) > 0.0
                {
                    if self.take(treasure, robot) {
                        return true;
                    }
                    self.barred.push((treasure, robot));
                }
            }
        }
        self.barred.truncate(barred);
        false
    }

    fn take(&mut self, treasure: usize, robot: usize) -> bool {
        let before = self.region.robots[robot];
        let state = &mut self.region.robots[robot];
        (state.owner, state.fixed) = (Some(treasure), true);
        let over = match before.owner.filter(|owner| !self.links.contains(owner)) {
            Some(owner) => self.involve(owner),
            None => self.extend(),
        };
        self.region.robots[robot] = before;
        over
    }

    fn involve(&mut self, treasure: usize) -> bool {
        if self.links.len() == self.most_links {
            self.cut_short = true;
            return false;
        }
        self.links.push(treasure);
        let over = self.extend();
        self.links.pop();
        over
    }

    /// The treasures that the chain lifts anew.
    fn raised(&self) -> impl Iterator<Item = &usize> {
        self.links
            .iter()
            .filter(|&&link| !self.region.treasures[link].lifted)
    }

    fn lifts_more(&self) -> bool {
        self.raised().count() > self.dropped.len()
    }

    /// Frees a treasure's robots, unless fewer treasures would then be lifted than at first.
    fn give_way(&mut self, treasure: usize) -> bool {
        let is_fixed = |robot: usize| self.region.robots[robot].fixed;
        if !self.region.treasures[treasure].lifted
            || !self.lifts_more()
            || self.region.members(treasure).any(is_fixed)
        {
            return false;
        }
        let members: Vec<usize> = self.region.members(treasure).collect();
        self.assign(&members, None);
        self.dropped.push(treasure);
        let over = self.extend();
        self.dropped.pop();
        self.assign(&members, Some(treasure));
        over
    }

    fn assign(&mut self, robots: &[usize], owner: Option<usize>) {
        for &robot in robots {
            self.region.robots[robot].owner = owner;
        }
    }

    /// Judges a chain in which no team is short. If it only breaks even, it goes on from a treasure
    /// that could use the robots of the last one dropped.
    fn conclude(&mut self) -> bool {
        let Some(&last) = self.dropped.last().filter(|_| !self.lifts_more()) else {
            self.record(1.0 + 1.0 / self.links.len() as f64);
            return true;
        };
        let size = |&link: &usize| self.region.treasures[link].need.size();
        let raised: f64 = self.raised().map(size).sum();
        let saving = 1.0 - raised / self.dropped.iter().map(size).sum::<f64>();
        // The least saving is well above rounding errors, which could lead in a circle.
        if saving > self.best.as_ref().map_or(0.0, |best| best.gain()) + 1e-3 {
            self.record(saving);
        }
        (0..self.region.treasures.len()).any(|heir| self.inherits(heir, last) && self.involve(heir))
    }

    fn inherits(&mut self, heir: usize, dropped: usize) -> bool {
        let Region { treasures, robots } = &self.region;
        if treasures[heir].lifted || self.links.contains(&heir) {
            return false;
        }
        self.budget = self.budget.saturating_sub(treasures[heir].near.len());
        let is_left = |robot: &usize| {
            robots[*robot].owner.is_none() && treasures[dropped].near.contains(robot)
        };
        self.budget > 0 && treasures[heir].near.iter().any(is_left)
    }

    fn record(&mut self, gain: f64) {
        let change = |&link: &usize| (self.region.treasures[link].id, self.region.team(link));
        let changes: Vec<_> = self.links.iter().map(change).collect();
        let robots = changes.iter().flat_map(|change| claimed(&change.1));
        let robots: Vec<_> = robots.copied().collect();
        self.best = Some(Move::new(gain, changes).touching(robots));
    }
}
