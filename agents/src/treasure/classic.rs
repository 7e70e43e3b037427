//! The published protocol: Degener's Algorithm 1, LocalUnearthTreasures.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::cluster::{Cluster, ROBOT_REACH, TREASURE_REACH};
use super::team::Team;
use crate::mwis::log_star::Contest;
use crate::mwis::selection::{Selection, rank};
use crate::{Id, Kind, Lockstep, Profile, Senses};

/// Treasures form clusters, each cluster plans its teams, and clusters that share no robot go ahead.
///
/// A robot's output is the treasure that it goes to, at most five viewing ranges away. A
/// treasure's output is always `None`.
#[derive(Clone, Copy, Debug)]
pub struct Classic {
    viewing_range: f64,
    skills: bool,
}

/// A node's part in the algorithm.
pub enum Role {
    /// A treasure that may become a centre, with the treasures that it would have in its cluster.
    Candidate(Contest, Vec<Id>),
    /// A centre whose cluster is not chosen so far.
    Centre(Selection, Box<Cluster>),
    /// A centre whose cluster has just been chosen.
    Chosen(Box<Cluster>),
    /// A centre that has sent out these teams.
    Leader(Arc<[Team]>),
    /// A robot that this centre has put in this team.
    Member(Id, Team),
    /// A treasure that is no centre, or a robot without a team.
    Idle,
}

/// What a treasure says in one pulse.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Announcement {
    /// It may become a centre.
    Candidate(Contest),
    /// It is a centre, and its cluster lifts this many treasures.
    Centre(Selection, u32),
    /// Its cluster is chosen, and claims these treasures.
    Chosen(Arc<[Id]>),
    /// It sends out these teams.
    Teams(Arc<[Team]>),
    /// It is no centre.
    Idle,
}

/// Electing centres counts as iteration 0 of the selection, so centres wait for candidates nearby.
const ELECTING: Selection = Selection::Undecided(0, Contest::Ruled);
const ELECTED: Selection = Selection::Undecided(1, Contest::Ruled);

impl Classic {
    /// `range` is the viewing range v. With `skills`, a treasure needs one robot for each of its
    /// skills, and weights and strengths do not count.
    pub fn new(range: f64, skills: bool) -> Self {
        Self {
            viewing_range: range,
            skills,
        }
    }

    /// Lines 2 to 10: the centres are a maximal independent set of the treasures at 2v.
    fn elect<'a>(
        &self,
        contest: Contest,
        near: Vec<Id>,
        senses: &Senses<'_>,
        heard: impl Iterator<Item = (Id, &'a Announcement)> + Clone,
    ) -> Role {
        let neighbours = heard.filter(|(id, _)| near.binary_search(id).is_ok());
        if neighbours
            .clone()
            .any(|(_, said)| matches!(said, Announcement::Centre(..)))
        {
            return Role::Idle;
        }
        let contestants = neighbours.filter_map(|(_, said)| match said {
            Announcement::Candidate(contest) => Some(*contest),
            _ => None,
        });
        match contest.next(senses.me().id, contestants) {
            Some(contest) => Role::Candidate(contest, near),
            None => Role::Centre(
                ELECTED,
                Box::new(Cluster::around(senses, self.viewing_range, self.skills)),
            ),
        }
    }
}

/// Lines 11 and 12: LocalMWIS on the cluster graph.
fn select<'a>(
    selection: Selection,
    mut cluster: Box<Cluster>,
    senses: &Senses<'_>,
    heard: impl Iterator<Item = (Id, &'a Announcement)>,
) -> Role {
    let me = senses.me().id;
    let (mut rivals, mut heaviest) = (Vec::new(), true);
    for (id, said) in heard {
        match said {
            Announcement::Candidate(_) => rivals.push(ELECTING),
            Announcement::Centre(theirs, weight) if cluster.conflicts_with(id, senses) => {
                rivals.push(*theirs);
                heaviest &= theirs.is_decided() || rank(cluster.weight, me) > rank(*weight, id);
            }
            Announcement::Chosen(_) if cluster.conflicts_with(id, senses) => {
                rivals.push(Selection::Joined)
            }
            Announcement::Chosen(claim) => cluster.give_up(claim),
            _ => {}
        }
    }
    match selection.next(me, rivals.into_iter(), || heaviest) {
        Selection::Joined => Role::Chosen(cluster),
        selection => Role::Centre(selection, cluster),
    }
}

/// Line 14. Of the clusters that claim a treasure in the same pulse, the lowest id keeps it.
fn send_teams<'a>(
    mut cluster: Cluster,
    me: Id,
    heard: impl Iterator<Item = (Id, &'a Announcement)>,
) -> Role {
    for (id, said) in heard {
        if let Announcement::Chosen(claim) = said
            && id < me
        {
            cluster.give_up(claim);
        }
    }
    Role::Leader(cluster.teams.into())
}

/// A robot looks for itself in the teams that were sent out.
fn join_team<'a>(me: Id, mut heard: impl Iterator<Item = (Id, &'a Announcement)>) -> Role {
    let membership = heard.find_map(|(centre, said)| {
        let Announcement::Teams(teams) = said else {
            return None;
        };
        let team = teams.iter().find(|team| team.robots.contains(&me))?;
        Some(Role::Member(centre, team.clone()))
    });
    membership.unwrap_or(Role::Idle)
}

impl Lockstep for Classic {
    type State = Role;
    type Payload = Announcement;
    type Output = Option<Id>;

    /// Two centres that share a robot, like two robots of one team, can be 6v apart.
    fn range(&self, _me: &Profile) -> f64 {
        2.0 * ROBOT_REACH * self.viewing_range
    }

    fn listening_range(&self, me: &Profile) -> f64 {
        if self.speaks(me) {
            self.range(me)
        } else {
            ROBOT_REACH * self.viewing_range
        }
    }

    fn speaks(&self, node: &Profile) -> bool {
        node.kind == Kind::Treasure
    }

    fn start(&self, senses: &Senses<'_>) -> Role {
        if !self.speaks(senses.me()) {
            return Role::Idle;
        }
        let near = senses.within(TREASURE_REACH * self.viewing_range);
        let treasures = near.iter().filter(|other| self.speaks(other.profile));
        Role::Candidate(
            Contest::enter(senses.me().id),
            treasures.map(|other| other.profile.id).collect(),
        )
    }

    fn payload(&self, role: &Role) -> Announcement {
        match role {
            Role::Candidate(contest, _) => Announcement::Candidate(*contest),
            Role::Centre(selection, cluster) => Announcement::Centre(*selection, cluster.weight),
            Role::Chosen(cluster) => Announcement::Chosen(cluster.claim().into()),
            Role::Leader(teams) => Announcement::Teams(Arc::clone(teams)),
            Role::Member(..) | Role::Idle => Announcement::Idle,
        }
    }

    fn finished(&self, role: &Role) -> bool {
        match role {
            Role::Candidate(..) | Role::Chosen(_) => false,
            Role::Centre(selection, _) => selection.is_decided(),
            Role::Leader(_) | Role::Member(..) | Role::Idle => true,
        }
    }

    fn advance<'a>(
        &self,
        role: &mut Role,
        senses: &Senses<'_>,
        heard: impl Iterator<Item = (Id, &'a Announcement)> + Clone,
    ) {
        let me = senses.me().id;
        *role = match std::mem::replace(role, Role::Idle) {
            Role::Candidate(contest, near) => self.elect(contest, near, senses, heard),
            Role::Centre(selection, cluster) => select(selection, cluster, senses, heard),
            Role::Chosen(cluster) => send_teams(*cluster, me, heard),
            Role::Idle => join_team(me, heard),
            done @ (Role::Leader(_) | Role::Member(..)) => done,
        };
        self.reconsider(role, senses);
    }

    /// A team also breaks up with its centre, whose orders may not have reached every member.
    fn reconsider(&self, role: &mut Role, senses: &Senses<'_>) {
        if let Role::Member(centre, team) = role
            && (senses.find(*centre).is_none() || !team.is_able(senses, self.skills))
        {
            *role = Role::Idle;
        }
    }

    fn output(&self, role: &Role) -> Option<Id> {
        match role {
            Role::Member(_, team) => Some(team.treasure),
            _ => None,
        }
    }
}
