//! The cheapest team for a treasure, when each robot has a price.

use super::Link;

/// The skills a and b, as bits of [`Profile::skills`](swarmlet_sim::Profile::skills).
pub const SKILLS: [u8; 2] = [1, 2];

/// The branches that one search may take before it settles for a lower bound.
const BRANCHES: usize = 64;

/// A link's amount where two skills are needed: 1 for a robot with only a, −1 with only b, else 0.
pub fn lean(skills: u8) -> f64 {
    let [a, b] = SKILLS.map(|skill| f64::from(skills & skill != 0));
    a - b
}

/// Whether two robots can take one skill each.
pub fn complement(a: &Link, b: &Link) -> bool {
    a.resource() != b.resource() && (a.amount + b.amount).abs() < 2.0
}

#[derive(Clone, Copy)]
struct Candidate {
    /// The price of a unit of strength.
    rate: f64,
    strength: f64,
    price: f64,
    robot: u32,
}

/// Room for the search, and its last answer. A robot at an infinite price is not available.
#[derive(Default)]
pub struct Teams {
    /// By ascending rate.
    candidates: Vec<Candidate>,
    trial: Vec<u32>,
    team: Vec<u32>,
    team_price: f64,
    /// The least price that a branch which was left unexplored might reach.
    unexplored: f64,
    branches_left: usize,
}

impl Teams {
    /// The best team of the last search; empty if there is none.
    pub fn team(&self) -> &[u32] {
        &self.team
    }

    /// At most the price of any team with the needed strength.
    pub fn cheapest_load(&mut self, links: &[Link], need: f64, prices: &[f64]) -> f64 {
        let candidates = links.iter().map(|link| Candidate {
            rate: prices[link.resource()] / link.amount,
            strength: link.amount,
            price: prices[link.resource()],
            robot: link.resource() as u32,
        });
        self.candidates.clear();
        self.candidates
            .extend(candidates.filter(|robot| robot.price.is_finite()));
        self.candidates
            .sort_unstable_by(|a, b| a.rate.total_cmp(&b.rate));
        self.team.clear();
        (self.team_price, self.unexplored) = (f64::INFINITY, f64::INFINITY);
        self.branches_left = BRANCHES + links.len();
        self.extend(0, need, 0.0);
        self.team_price.min(self.unexplored)
    }

    fn extend(&mut self, first: usize, need: f64, paid: f64) {
        if need <= 0.0 {
            if paid < self.team_price {
                self.team_price = paid;
                self.team.clone_from(&self.trial);
            }
            return;
        }
        for next in first..self.candidates.len() {
            let robot = self.candidates[next];
            let least = paid + need * robot.rate;
            if least >= self.team_price {
                return;
            }
            // An equal robot at no higher price has just been tried.
            if next > first && robot.strength == self.candidates[next - 1].strength {
                continue;
            }
            if self.branches_left == 0 {
                let least = paid + fractional_price(&self.candidates[next..], need);
                self.unexplored = self.unexplored.min(least);
                return;
            }
            self.branches_left -= 1;
            self.trial.push(robot.robot);
            self.extend(next + 1, need - robot.strength, paid + robot.price);
            self.trial.pop();
        }
    }

    /// The least price of two robots that hold both skills.
    pub fn cheapest_pair(&mut self, links: &[Link], prices: &[f64]) -> f64 {
        let price = |link: &Link| prices[link.resource()];
        let by_price = |a: &&Link, b: &&Link| price(a).total_cmp(&price(b));
        self.team.clear();
        // The cheapest robot can replace one member of any pair.
        let pair = links.iter().min_by(by_price).and_then(|first| {
            let partners = links.iter().filter(|other| complement(first, other));
            Some([first, partners.min_by(by_price)?])
        });
        let Some(pair) = pair.filter(|pair| price(pair[1]).is_finite()) else {
            return f64::INFINITY;
        };
        self.team.extend(pair.map(|link| link.resource() as u32));
        price(pair[0]) + price(pair[1])
    }
}

/// The price if part of a robot could be hired.
fn fractional_price(candidates: &[Candidate], mut need: f64) -> f64 {
    let mut paid = 0.0;
    for robot in candidates {
        if robot.strength >= need {
            return paid + need * robot.rate;
        }
        need -= robot.strength;
        paid += robot.price;
    }
    f64::INFINITY
}
