//! What each thing is in a solution, and how the map draws that.

use serde::{Deserialize, Serialize};
use swarmlet_oracle::nearest_other;
use swarmlet_sim::{Id, World};

/// How the map draws a role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mark {
    /// A red diamond, for the few that a solution picks.
    Chosen,
    /// A blue dot.
    Ordinary,
    /// A grey triangle, for those that have no part.
    Idle,
    /// A red square, for a task that is taken on.
    Taken,
    /// A hollow square, for a task that is not.
    Waiting,
    /// A small green square, for a task that is finished.
    Done,
    /// Nothing, for a task that is yet to appear.
    Unseen,
    /// A red cross.
    Failed,
    /// A grey cross.
    Absent,
    /// A colour and a shape that differ from one such role to the next.
    Distinct,
}

/// One thing that a robot or treasure can be. Define each as a constant.
///
/// ```
/// use swarmlet::{Id, Mark, Part, Role};
///
/// const HEAD: Role = Role::new("head", Mark::Chosen).dependants("Members");
/// const MEMBER: Role = Role::new("member", Mark::Ordinary).partner("reports to");
///
/// let parts: [Part; 2] = [HEAD.alone(), MEMBER.with(Id::new(0))];
/// ```
#[derive(Debug, PartialEq, Eq)]
#[must_use]
pub struct Role {
    pub(crate) name: &'static str,
    pub(crate) mark: Mark,
    pub(crate) partner: Option<&'static str>,
    pub(crate) dependants: Option<&'static str>,
    nearest: Option<&'static str>,
    pub(crate) has_distance: bool,
}

impl Role {
    /// The role of whatever has crashed, or has yet to join.
    pub(crate) const ABSENT: Self = Self::new("absent", Mark::Absent);

    /// The name stands in the legend and in `robots.csv`.
    pub const fn new(name: &'static str, mark: Mark) -> Self {
        Self {
            name,
            mark,
            partner: None,
            dependants: None,
            nearest: None,
            has_distance: true,
        }
    }

    /// The words before a partner's name, such as "goes to".
    pub const fn partner(mut self, words: &'static str) -> Self {
        self.partner = Some(words);
        self
    }

    /// The heading over those whose partner it is, such as "Team".
    pub const fn dependants(mut self, heading: &'static str) -> Self {
        self.dependants = Some(heading);
        self
    }

    /// Makes the nearest thing of another role the partner.
    pub const fn served_by_nearest(mut self, role: &Self) -> Self {
        self.nearest = Some(role.name);
        self
    }

    /// Leaves the distance to the partner out of `robots.csv`. On a graph, far ones are slow to find.
    pub const fn without_distance(mut self) -> Self {
        self.has_distance = false;
        self
    }

    /// A thing in this role.
    pub const fn alone(&'static self) -> Part {
        Part {
            role: self,
            partner: None,
        }
    }

    /// A thing in this role, which the map joins to its partner.
    pub const fn with(&'static self, partner: Id) -> Part {
        Part {
            role: self,
            partner: Some(partner),
        }
    }
}

/// One thing's [`Role`], and its partner in it.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Part {
    pub(crate) role: &'static Role,
    pub(crate) partner: Option<Id>,
}

// A recording compares every part in every round, and nearly all have the very same role.
impl PartialEq for Part {
    fn eq(&self, other: &Self) -> bool {
        self.partner == other.partner
            && (std::ptr::eq(self.role, other.role) || self.role == other.role)
    }
}

/// The partner of each of `slots`, with its distance if finding the partner took that.
pub(crate) fn partners(
    world: &World,
    parts: &[Part],
    slots: &[usize],
) -> Vec<Option<(Id, Option<f64>)>> {
    let given = |&slot: &usize| Some((parts[slot].partner?, None));
    let mut partners: Vec<_> = slots.iter().map(given).collect();
    let served_by = |slot: usize| {
        parts[slot]
            .role
            .nearest
            .filter(|_| parts[slot].partner.is_none())
    };
    let mut serving_roles = Vec::new();
    for role in slots.iter().filter_map(|&slot| served_by(slot)) {
        if !serving_roles.contains(&role) {
            serving_roles.push(role);
        }
    }
    for role in serving_roles {
        let servers =
            Vec::from_iter((0..parts.len()).filter(|&slot| parts[slot].role.name == role));
        let clients = slots.iter().copied().enumerate();
        let (places, clients): (Vec<_>, Vec<_>) = clients
            .filter(|&(_, slot)| served_by(slot) == Some(role))
            .unzip();
        let nearest = nearest_other(world, &servers, &clients, f64::INFINITY);
        for (place, server) in places.into_iter().zip(nearest) {
            partners[place] = server.map(|(slot, away)| (world.profiles()[slot].id, Some(away)));
        }
    }
    partners
}
