//! What each thing ended up as, in terms that no longer depend on the protocol's types.

use swarmlet_oracle::{Decisions, Problem};
use swarmlet_sim::{Id, Kind, World};

/// One thing's part in a solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Open,
    Closed,
    Selected,
    Unselected,
    /// A robot that goes to this treasure.
    Assigned(Id),
    Idle,
    /// A treasure that some robot goes to.
    Claimed,
    Unclaimed,
    Leader,
    /// A robot that follows this one.
    Follower(Id),
    /// A robot that a vehicle stays near.
    Served,
    Absent,
}

impl Role {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "open",
            Self::Closed => "closed",
            Self::Selected => "selected",
            Self::Unselected => "unselected",
            Self::Assigned(_) => "assigned",
            Self::Idle => "idle",
            Self::Claimed => "claimed",
            Self::Unclaimed => "unclaimed",
            Self::Leader => "leader",
            Self::Follower(_) => "follower",
            Self::Served => "served",
            Self::Absent => "absent",
        }
    }
}

/// Every thing's role, by slot.
pub(crate) fn roles(world: &World, problem: &Problem, decisions: Decisions<'_>) -> Vec<Role> {
    let mut roles = match (problem, decisions) {
        (Problem::Facility { .. }, Decisions::Flags(open)) => {
            either(open, Role::Open, Role::Closed)
        }
        (_, Decisions::Flags(selected)) => either(selected, Role::Selected, Role::Unselected),
        (_, Decisions::Assigned(goals)) => teams(world, goals),
        (_, Decisions::Leaders(leaders)) => followers(world, leaders),
        (_, Decisions::Vehicle(_)) => vec![Role::Served; world.len()],
        _ => unreachable!("every registered protocol's decisions have roles"),
    };
    for (role, &present) in roles.iter_mut().zip(world.present()) {
        if !present {
            *role = Role::Absent;
        }
    }
    roles
}

fn either(flags: &[bool], yes: Role, no: Role) -> Vec<Role> {
    flags.iter().map(|&on| if on { yes } else { no }).collect()
}

fn teams(world: &World, goals: &[Option<Id>]) -> Vec<Role> {
    let mut roles: Vec<Role> = (world.profiles().iter().zip(goals))
        .map(|(thing, goal)| match thing.kind {
            Kind::Treasure => Role::Unclaimed,
            _ => goal.map_or(Role::Idle, Role::Assigned),
        })
        .collect();
    for goal in world
        .present_slots()
        .filter_map(|slot| world.slot_of(goals[slot]?))
    {
        if roles[goal] == Role::Unclaimed {
            roles[goal] = Role::Claimed;
        }
    }
    roles
}

fn followers(world: &World, leaders: &[Id]) -> Vec<Role> {
    (world.profiles().iter().zip(leaders))
        .map(|(robot, &leader)| {
            if leader == robot.id {
                Role::Leader
            } else {
                Role::Follower(leader)
            }
        })
        .collect()
}
