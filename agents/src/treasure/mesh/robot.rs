//! A robot's part: pledge to one treasure, and go there once its team is complete.

use super::Mesh;
use super::status::{Notice, Offer, Pledge, Status, arbitrary_choice};
use crate::mesh::{Neighbour, Neighbours};
use crate::{Id, Profile, Stream, in_range, tie_break};

/// The demand from a treasure that a robot could lift alone.
const FULL_DEMAND: f64 = 16.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Robot {
    pledged_to: Option<Id>,
    pub goal: Option<Id>,
}

impl Robot {
    pub fn act(&mut self, mesh: &Mesh, me: &Profile, heard: &Neighbours<Status>) -> Offer {
        let notice_of = |treasure: Id| notice(heard.get(treasure)?);
        let keeps_me =
            |treasure: &Id| notice_of(*treasure).is_some_and(|n| !n.call.releases(me.id));
        let is_lifted = |treasure: &Id| notice_of(*treasure).is_some_and(|n| n.is_lifted);
        let pledge_to = |treasure: Id| {
            let Notice { weight, call, .. } = notice_of(treasure)?;
            Some(Pledge {
                treasure,
                weight: *weight,
                is_replaceable: call.can_replace(me.id),
            })
        };

        let staying = self.pledged_to.filter(keeps_me);
        self.pledged_to = lightest_inviter(me.id, staying.and_then(pledge_to), heard).or(staying);

        // A robot that changes teams serves the old one until either treasure has heard of it. So
        // the two teams change in the same round.
        let old_goal = self.pledged_to.and(self.goal).filter(keeps_me);
        let new_goal = self.pledged_to.filter(is_lifted);
        self.goal = new_goal.or(old_goal.filter(is_lifted));

        Offer {
            strength: me.strength,
            skills: me.skills,
            demand: demand(mesh, me, heard),
            pledge: self.pledged_to.and_then(pledge_to),
        }
    }

    pub fn arbitrary(me: Id, random: &mut Stream) -> Self {
        Self {
            pledged_to: arbitrary_choice(me, random),
            goal: arbitrary_choice(me, random),
        }
    }
}

/// What a neighbour says, if it is a treasure that hears us too.
fn notice(neighbour: &Neighbour<Status>) -> Option<&Notice> {
    match &neighbour.status {
        Status::Treasure(notice) if neighbour.is_two_way() => Some(notice),
        _ => None,
    }
}

/// All robots rank treasures alike, so two that want the same robots do not get half each.
fn lightest_inviter(me: Id, pledge: Option<Pledge>, heard: &Neighbours<Status>) -> Option<Id> {
    let notices = heard.iter().filter_map(|n| Some((n.id, notice(n)?)));
    let inviters = notices.filter(|(_, notice)| notice.call.invites(me, pledge));
    // The bits of floats that are not negative sort as the floats do.
    let lightest = inviters.min_by_key(|(id, notice)| (notice.weight.to_bits(), tie_break(*id)));
    lightest.map(|(id, _)| id)
}

/// Adds up, over the treasures in range, the share of each that this robot could lift.
fn demand(mesh: &Mesh, me: &Profile, heard: &Neighbours<Status>) -> u8 {
    // A robot with both skills is of more use than one with either, but fills only one place.
    let strength = if mesh.skills {
        f64::from(me.skills.count_ones()).sqrt()
    } else {
        me.strength
    };
    let near = heard
        .iter()
        .filter(|n| in_range(n.distance.least(), mesh.range));
    let wanting = near.filter_map(notice).filter(|notice| notice.weight > 0.0);
    let share = |notice: &Notice| (strength / f64::from(notice.weight)).min(1.0);
    (FULL_DEMAND * wanting.map(share).sum::<f64>()) as u8
}
