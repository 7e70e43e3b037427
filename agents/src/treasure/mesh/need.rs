//! Which robots can lift a treasure, and which of them do so most cheaply.

use super::status::Offer;
use crate::treasure::team::strength_needed;
use crate::{Id, Profile};

const SKILL_A: u8 = 1;
const SKILL_B: u8 = 2;
const BOTH_SKILLS: u8 = SKILL_A | SKILL_B;

/// A robot that a treasure could use.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub id: Id,
    pub offer: Offer,
    /// What taking it costs the others.
    pub price: f64,
}

/// What some robots have between them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Supply {
    strength: f64,
    /// How many have each set of skills.
    by_skills: [u32; 4],
}

impl Supply {
    pub fn with(mut self, offer: &Offer) -> Self {
        self.strength += offer.strength;
        self.by_skills[usize::from(offer.skills & BOTH_SKILLS)] += 1;
        self
    }

    /// Takes out a robot that is part of it.
    pub fn without(mut self, offer: &Offer) -> Self {
        self.strength -= offer.strength;
        self.by_skills[usize::from(offer.skills & BOTH_SKILLS)] -= 1;
        self
    }
}

/// What it takes to lift a treasure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Need {
    Strength(f64),
    /// A robot of its own for each of these.
    Skills(u8),
}

impl Need {
    pub fn of(treasure: &Profile, skills: bool) -> Self {
        if skills {
            Self::Skills(treasure.skills & BOTH_SKILLS)
        } else {
            Self::Strength(strength_needed(treasure))
        }
    }

    pub fn weight(self) -> f32 {
        match self {
            Self::Strength(strength) => strength as f32,
            Self::Skills(skills) => skills.count_ones() as f32,
        }
    }

    pub fn is_met_by(self, supply: Supply) -> bool {
        match self {
            Self::Strength(needed) => supply.strength >= needed,
            Self::Skills(needed) => {
                let [_, only_a, only_b, both] = supply.by_skills;
                let lacks =
                    |skill: u8, experts: u32| u32::from(needed & skill != 0 && experts == 0);
                lacks(SKILL_A, only_a) + lacks(SKILL_B, only_b) <= both
            }
        }
    }

    /// A cheap team with no robot to spare, if these robots hold any team.
    pub fn cheap_team(self, robots: impl Iterator<Item = Candidate>) -> Option<Vec<Candidate>> {
        match self {
            Self::Strength(..=0.0) | Self::Skills(0) => Some(Vec::new()),
            Self::Strength(needed) => strong_team(needed, robots.collect()),
            Self::Skills(needed) => skilled_team(needed, robots.collect()),
        }
    }
}

/// Takes robots by their price for each unit of strength. One that would complete the team is only
/// noted, since a later one may do that for less.
fn strong_team(needed: f64, mut robots: Vec<Candidate>) -> Option<Vec<Candidate>> {
    robots.retain(|robot| robot.offer.strength > 0.0);
    let unit_price = |robot: &Candidate| robot.price / robot.offer.strength;
    robots.sort_by(|a, b| unit_price(a).total_cmp(&unit_price(b)));
    let (mut team, mut strength, mut price) = (Vec::new(), 0.0, 0.0);
    let mut best: Option<(f64, usize, Candidate)> = None;
    for robot in robots {
        if strength + robot.offer.strength < needed {
            strength += robot.offer.strength;
            price += robot.price;
            team.push(robot);
        } else if best.is_none_or(|(least, ..)| price + robot.price < least) {
            best = Some((price + robot.price, team.len(), robot));
        }
    }
    let (_, others, last) = best?;
    team.truncate(others);
    team.push(last);

    let mut spare = team.iter().map(|robot| robot.offer.strength).sum::<f64>() - needed;
    team.sort_by(|a, b| b.price.total_cmp(&a.price));
    team.retain(|robot| {
        let is_needed = robot.offer.strength > spare;
        if !is_needed {
            spare -= robot.offer.strength;
        }
        is_needed
    });
    Some(team)
}

fn skilled_team(needed: u8, mut robots: Vec<Candidate>) -> Option<Vec<Candidate>> {
    robots.sort_by(|a, b| a.price.total_cmp(&b.price));
    let able = |skill: u8| robots.iter().filter(move |r| r.offer.skills & skill != 0);
    if needed != BOTH_SKILLS {
        return able(needed).next().map(|&robot| vec![robot]);
    }
    // The cheapest for both skills may be the same robot, but then one of the next will do.
    let pairs = able(SKILL_A)
        .take(2)
        .flat_map(|a| able(SKILL_B).take(2).map(move |b| [*a, *b]));
    let price = |[a, b]: &[Candidate; 2]| a.price + b.price;
    let pairs = pairs.filter(|[a, b]| a.id != b.id);
    pairs
        .min_by(|p, q| price(p).total_cmp(&price(q)))
        .map(Vec::from)
}
