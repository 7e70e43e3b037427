//! The robots around a treasure as it knows them, and the teams that it could form of them.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Mesh;
use super::drift::Drifts;
use super::need::{Candidate, Need, Supply};
use super::status::{Offer, Pledge, Status};
use crate::mesh::Neighbours;
use crate::{Id, Key, Profile, Stream, in_range};

/// A member counts for as long as it is in range when it hears that it should go.
const ROUNDS_TO_HEAR: u32 = 2;
/// A robot is replaced so many rounds before that, and more on a radio that loses frames.
const ROUNDS_TO_REPLACE: u32 = 1;

/// By what a robot's demand is multiplied to give its price.
const MEMBER_PRICE: f64 = 0.5;
const FREE_PRICE: f64 = 1.0;
const REPLACEABLE_PRICE: f64 = 2.0;
const RIVAL_PRICE: f64 = 3.0;
/// Prices vary at random by this share, so that a second try differs from the first.
const PRICE_SPREAD: f64 = 0.5;

/// A team to invite, and from where its robots may be taken besides the free ones.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// Ascending, with no robot to spare.
    pub team: Vec<Id>,
    /// The one team that may be broken up.
    pub rival: Option<Id>,
    /// Whether it takes robots that their teams can replace.
    pub borrows: bool,
}

pub(super) struct Market {
    me: Id,
    pub need: Need,
    /// The robots that hear this treasure and will stay in range, by ascending id.
    robots: Vec<(Id, Offer)>,
    /// All that have pledged to it, and whether each is still in range.
    members: Vec<(Id, Offer, bool)>,
}

impl Market {
    pub fn new(mesh: &Mesh, me: &Profile, heard: &Neighbours<Status>, drifts: &Drifts) -> Self {
        let horizon = ROUNDS_TO_HEAR + ROUNDS_TO_REPLACE + mesh.radio.timing.lease / 4;
        let (mut robots, mut members) = (Vec::new(), Vec::new());
        for robot in heard.iter() {
            let Status::Robot(offer) = robot.status else {
                continue;
            };
            let stays =
                |rounds| robot.is_two_way() && in_range(drifts.forecast(robot, rounds), mesh.range);
            if stays(horizon) {
                robots.push((robot.id, offer));
            }
            if offer.treasure() == Some(me.id) {
                members.push((robot.id, offer, stays(ROUNDS_TO_HEAR)));
            }
        }
        let need = Need::of(me, mesh.skills);
        Self {
            me: me.id,
            need,
            robots,
            members,
        }
    }

    /// A team of members and free robots.
    pub fn hire(&self, random: &mut Stream) -> Option<Plan> {
        self.plan(None, false, random)
    }

    /// A team that also takes robots which their teams can replace.
    pub fn borrow(&self, random: &mut Stream) -> Option<Plan> {
        self.plan(None, true, random)
    }

    /// A team that borrows, and breaks up any one rival. That lifts as many treasures as before,
    /// and one more if the rival finds other robots.
    pub fn raid(&self, random: &mut Stream) -> Option<Plan> {
        let mut rivals = self.sufficient_rivals(true);
        rivals.shuffle(random);
        self.plan(Some(rivals.first()?.treasure), true, random)
    }

    /// A team that breaks up the heaviest rival, if that is heavier. This cannot go round in circles.
    pub fn displace(&self, random: &mut Stream) -> Option<Plan> {
        let rivals = self.sufficient_rivals(false).into_iter();
        let heavier = rivals.filter(|rival| rival.weight > self.need.weight());
        let heaviest = heavier.max_by(|a, b| a.weight.total_cmp(&b.weight))?;
        self.plan(Some(heaviest.treasure), false, random)
    }

    /// The rivals whose robots would make up for what is lacking.
    fn sufficient_rivals(&self, borrows: bool) -> Vec<Pledge> {
        let offers = self.robots.iter().map(|(_, offer)| offer);
        let taken = offers.filter(|offer| self.price(offer, None, borrows).is_none());
        let mut taken: Vec<_> = taken
            .filter_map(|offer| Some((offer.pledge?, offer)))
            .collect();
        taken.sort_by_key(|(pledge, _)| pledge.treasure);
        let at_hand = self.supply(borrows);
        let suffices = |team: &&[(Pledge, &Offer)]| {
            let offers = team.iter().map(|(_, offer)| *offer);
            self.need.is_met_by(offers.fold(at_hand, Supply::with))
        };
        let teams = taken.chunk_by(|a, b| a.0.treasure == b.0.treasure);
        teams.filter(suffices).map(|team| team[0].0).collect()
    }

    fn plan(&self, rival: Option<Id>, borrows: bool, random: &mut Stream) -> Option<Plan> {
        let candidate = |&(id, offer): &(Id, Offer)| {
            let price = self.price(&offer, rival, borrows)?;
            let price = price * (1.0 + PRICE_SPREAD * random.random::<f64>());
            Some(Candidate { id, offer, price })
        };
        let team = self
            .need
            .cheap_team(self.robots.iter().filter_map(candidate))?;
        let mut team: Vec<Id> = team.iter().map(|robot| robot.id).collect();
        team.sort_unstable();
        Some(Plan {
            team,
            rival,
            borrows,
        })
    }

    /// What taking a robot costs the others, if it may be taken.
    fn price(&self, offer: &Offer, rival: Option<Id>, borrows: bool) -> Option<f64> {
        let factor = match offer.pledge {
            None => FREE_PRICE,
            Some(pledge) if pledge.treasure == self.me => MEMBER_PRICE,
            Some(pledge) if Some(pledge.treasure) == rival => RIVAL_PRICE,
            Some(pledge) if pledge.is_replaceable && borrows => REPLACEABLE_PRICE,
            Some(_) => return None,
        };
        Some(factor * (2.0 + f64::from(offer.demand)))
    }

    /// What can be had without breaking up a rival.
    fn supply(&self, borrows: bool) -> Supply {
        let offers = self.robots.iter().map(|(_, offer)| offer);
        let available = offers.filter(|offer| self.price(offer, None, borrows).is_some());
        available.fold(Supply::default(), Supply::with)
    }

    fn offer_of(&self, robot: Id) -> Option<&Offer> {
        let place = self.robots.binary_search_by_key(&robot, |&(id, _)| id);
        place.ok().map(|place| &self.robots[place].1)
    }

    /// Whether a plan's robots can still be had.
    pub fn allows(&self, plan: &Plan) -> bool {
        let is_available = |&robot: &Id| {
            let offer = self.offer_of(robot);
            offer.is_some_and(|offer| self.price(offer, plan.rival, plan.borrows).is_some())
        };
        plan.team.iter().all(is_available) && self.is_just_enough(&plan.team)
    }

    /// Whether a team has pledged, will stay, and can lift the treasure.
    pub fn is_complete(&self, team: &[Id]) -> bool {
        self.missing(team).next().is_none() && self.is_just_enough(team)
    }

    /// Only a corrupted memory holds a team that is not.
    fn is_just_enough(&self, team: &[Id]) -> bool {
        let candidate = |&id: &Id| {
            Some(Candidate {
                id,
                offer: *self.offer_of(id)?,
                price: 1.0,
            })
        };
        let needed = self.need.cheap_team(team.iter().filter_map(candidate));
        team.is_sorted_by(|a, b| a < b) && needed.is_some_and(|needed| needed.len() == team.len())
    }

    /// Whether those that have pledged can lift the treasure for now.
    pub fn members_suffice(&self) -> bool {
        let near = self.members.iter().filter(|&&(.., is_near)| is_near);
        let supply = near.fold(Supply::default(), |supply, (_, offer, _)| {
            supply.with(offer)
        });
        self.need.is_met_by(supply)
    }

    /// Those of a team that have not pledged, or will not stay.
    pub fn missing(&self, team: &[Id]) -> impl Iterator<Item = Id> {
        let robots = team.iter().copied();
        robots.filter(|&robot| self.offer_of(robot).and_then(Offer::treasure) != Some(self.me))
    }

    /// Those that have pledged and are not of the team.
    pub fn surplus(&self, team: &[Id]) -> impl Iterator<Item = Id> {
        let members = self.members.iter().map(|&(id, ..)| id);
        members.filter(|robot| team.binary_search(robot).is_err())
    }

    /// Those of a team for each of which free robots could stand in.
    pub fn replaceable(&self, team: &[Id]) -> impl Iterator<Item = Id> {
        let at_hand = self.supply(false);
        let can_go = move |offer: &Offer| self.need.is_met_by(at_hand.without(offer));
        let robots = team.iter().copied();
        robots.filter(move |&robot| self.offer_of(robot).is_some_and(can_go))
    }

    /// A number that changes when a robot comes or goes.
    pub fn fingerprint(&self) -> u64 {
        let numbers = self.robots.iter().map(|(id, _)| u64::from(id.number()));
        numbers.fold(Key::new(0, "robots"), Key::with).bits()
    }
}
