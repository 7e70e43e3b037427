//! The published protocol: Degener's Algorithm 8.

#[cfg(test)]
mod theorems;
#[cfg(test)]
mod thesis_model;

use std::collections::HashSet;

use foldhash::fast::FixedState;
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::radius::Radius;
use crate::{Activation, Id, Profile, Protocol, Senses, Stream, Timing, Turn, in_range, tie_break};

/// One facility justifies a robot's role. The spares bridge the loss of a few.
const FACILITIES_KEPT: usize = 12;

/// Every robot repairs its own invariant. Its output says whether it is open.
///
/// A stable swarm costs at most 17 times the optimum.
#[derive(Clone, Copy, Debug)]
pub struct Classic {
    timing: Timing,
}

/// What an open robot says every round, and a robot that closes says once.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Role {
    open: bool,
    radius: Radius,
}

/// A robot's memory.
#[derive(Clone, Debug)]
pub struct State {
    role: Role,
    /// Nearby robots that were open when last heard.
    facilities: Vec<Heard>,
    /// Rounds until every facility in listening range has had a chance to be heard.
    attuning: u32,
    /// False if the radius may not fit the surroundings.
    measured: bool,
}

#[derive(Clone, Copy, Debug)]
struct Heard {
    id: Id,
    role: Role,
    distance: f64,
    age: u32,
}

impl Classic {
    /// Robots that forget a facility after `timing.lease` rounds of silence.
    pub fn new(timing: Timing) -> Self {
        Self { timing }
    }

    /// The facilities of at most this robot's radius r, within 4r, that it hears or remembers.
    fn listen(&self, state: &State, now: &Activation<'_, Role>) -> Vec<Heard> {
        let radius = state.role.radius;
        let mut known = Vec::with_capacity(state.facilities.len() + now.inbox.len());
        known.extend(state.facilities.iter().map(|&heard| Heard {
            age: heard.age.saturating_add(now.elapsed),
            ..heard
        }));
        known.extend(now.inbox.iter().map(|letter| Heard {
            id: letter.from,
            role: letter.message,
            distance: f64::INFINITY,
            age: 0,
        }));
        // Of all that one robot has said, the last counts.
        known.reverse();
        let mut seen = HashSet::with_capacity_and_hasher(known.len(), FixedState::default());
        let reach = 4.0 * radius.length();
        known.retain_mut(|heard| {
            let is_current = seen.insert(heard.id) && heard.age <= self.timing.lease;
            if !is_current || !heard.role.open || heard.role.radius > radius {
                return false;
            }
            heard.distance = now.senses.distance_to(heard.id).unwrap_or(f64::INFINITY);
            in_range(heard.distance, reach)
        });
        known
    }
}

impl State {
    /// Lines 2 to 7.
    fn should_be_open(&self, me: Id, facilities: &[Heard]) -> bool {
        let radius = self.role.radius;
        if self.role.open {
            !facilities.iter().any(|other| {
                precedence(other.role.radius, other.id) < precedence(radius, me)
                    && in_range(other.distance, 2.0 * radius.length())
            })
        } else {
            facilities.is_empty() && self.attuning == 0
        }
    }

    fn remember_nearest(&mut self, mut facilities: Vec<Heard>) {
        if facilities.len() > FACILITIES_KEPT {
            let by_distance = |heard: &Heard| (heard.distance.to_bits(), heard.id);
            facilities.select_nth_unstable_by_key(FACILITIES_KEPT, by_distance);
            facilities.truncate(FACILITIES_KEPT);
        }
        // A copy, since the list may have had room for hundreds.
        self.facilities.clone_from(&facilities);
    }
}

/// Without a tie-break, equal neighbours that act together would open and close for ever. A hash
/// keeps sorted ids from forming a chain that settles one link a round.
fn precedence(radius: Radius, id: Id) -> (Radius, u64) {
    (radius, tie_break(id))
}

impl Protocol for Classic {
    type State = State;
    type Message = Role;
    type Output = bool;

    const SLEEPS: bool = true;

    /// A radius is less than 4 × cost / demand, and a robot looks four radii far.
    fn range(&self, me: &Profile) -> f64 {
        16.0 * me.cost / me.demand
    }

    fn listening_range(&self, _me: &Profile, state: &State) -> f64 {
        4.0 * state.role.radius.length()
    }

    fn start(&self, senses: &Senses<'_>) -> State {
        State {
            role: Role {
                open: false,
                radius: Radius::measure(senses, None),
            },
            facilities: Vec::new(),
            attuning: 2,
            measured: true,
        }
    }

    fn activate(&self, state: &mut State, now: &Activation<'_, Role>) -> Turn<Role> {
        let before = state.role;
        state.attuning = state.attuning.saturating_sub(now.elapsed);
        if now.senses_changed || !state.measured {
            state.role.radius = Radius::measure(&now.senses, Some(before.radius));
            state.measured = true;
        }
        if state.role.radius > before.radius && state.attuning == 0 {
            state.attuning = 2;
        }
        let facilities = self.listen(state, now);
        state.role.open = state.should_be_open(now.senses.me().id, &facilities);
        state.remember_nearest(facilities);
        match (before.open, state.role.open) {
            (false, false) if state.attuning > 0 => Turn::wait(),
            (false, false) => Turn::rest(),
            _ if state.role == before => Turn::repeat(state.role),
            _ => Turn::announce(state.role),
        }
    }

    fn output(&self, state: &State) -> bool {
        state.role.open
    }

    fn is_dormant(&self, state: &State) -> bool {
        state.attuning == 0 && state.facilities.iter().all(|heard| heard.age == 0)
    }

    fn corrupt(&self, senses: &Senses<'_>, random: &mut Stream) -> State {
        let true_radius = Radius::measure(senses, None);
        let role = |random: &mut Stream| Role {
            open: random.random(),
            radius: Radius(true_radius.0.saturating_add(random.random_range(-3..=3))),
        };
        let near = senses.within(4.0 * true_radius.length());
        let invent = |random: &mut Stream| Heard {
            id: near
                .get(random.random_range(0..=near.len() as u32) as usize)
                .map_or_else(|| Id::new(random.random()), |other| other.profile.id),
            role: role(random),
            distance: random.random(),
            age: random.random_range(0..=self.timing.lease),
        };
        let invented = random.random_range(0..=FACILITIES_KEPT as u32);
        State {
            facilities: (0..invented).map(|_| invent(random)).collect(),
            role: role(random),
            attuning: random.random_range(0..=2),
            measured: false,
        }
    }
}
