//! What there is to sense in one round.

use rayon::prelude::*;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Surroundings, in_range, range_limit};

use crate::world::KdTree;
use crate::{Id, Profile, World};

/// The world in one round, as the robots' sensors show it.
#[derive(Debug)]
pub struct Scene {
    /// Where everything truly is.
    pub world: World,
    /// The round; 0 before the first.
    pub round: u32,
    /// The root of the robots' own random draws.
    pub key: Key,
    noise: f64,
    noise_key: Key,
    changed: Changed,
}

/// Whose senses show something other than a round ago.
#[derive(Debug)]
pub(crate) enum Changed {
    Nobody,
    Everybody,
    Slots(Vec<bool>),
}

impl Scene {
    pub(crate) fn new(world: World, round: u32, seed: u64, noise: f64, changed: Changed) -> Self {
        Self {
            world,
            round,
            key: Self::robot_key(seed),
            noise,
            noise_key: Key::new(seed, "noise").with(round.into()),
            changed: if noise > 0.0 {
                Changed::Everybody
            } else {
                changed
            },
        }
    }

    /// The root of the robots' own random draws under this seed.
    pub fn robot_key(seed: u64) -> Key {
        Key::new(seed, "robot")
    }

    /// The source of every robot's senses.
    #[inline]
    pub fn surroundings(&self) -> &dyn Surroundings {
        if self.noise > 0.0 { self } else { &self.world }
    }

    /// Whether this slot may sense something other than in the round before.
    #[inline]
    pub fn senses_changed(&self, slot: usize) -> bool {
        match &self.changed {
            Changed::Nobody => false,
            Changed::Everybody => true,
            Changed::Slots(changed) => changed[slot],
        }
    }

    /// Both ends of a pair get the same error, which is drawn anew each round.
    fn blur(&self, a: Id, b: Id, distance: f64) -> f64 {
        let pair = u64::from(a.min(b).number()) << 32 | u64::from(a.max(b).number());
        distance * (1.0 + self.noise * (2.0 * self.noise_key.with(pair).unit() - 1.0))
    }
}

impl Surroundings for Scene {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.world.profile(id)
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        Surroundings::attribute(&self.world, id, name)
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        let distance = Surroundings::distance_within(&self.world, a, b, range / (1.0 - self.noise));
        Some(self.blur(a, b, distance?)).filter(|&distance| in_range(distance, range))
    }

    fn visit_within<'a>(
        &'a self,
        centre: Id,
        radius: f64,
        visit: &mut dyn FnMut(&'a Profile, f64),
    ) {
        let widest = radius / (1.0 - self.noise);
        Surroundings::visit_within(&self.world, centre, widest, &mut |profile, distance| {
            let distance = self.blur(centre, profile.id, distance);
            if in_range(distance, radius) {
                visit(profile, distance);
            }
        });
    }
}

impl Changed {
    /// Marks only the robots that have a change in range, so that none learns of a distant one.
    pub(crate) fn between(
        before: &World,
        after: &World,
        range: impl Fn(&Profile) -> f64 + Sync,
    ) -> Self {
        let places = before.points().zip(after.points());
        let differs = |slot: usize| {
            let moved = || places.is_some_and(|(from, to)| from[slot] != to[slot]);
            before.present()[slot] != after.present()[slot] || (after.present()[slot] && moved())
        };
        let slots = 0..after.len();
        if !slots.clone().any(differs) {
            return Self::Nobody;
        }
        if slots
            .clone()
            .into_par_iter()
            .all(|slot| differs(slot) || !after.present()[slot])
        {
            return Self::Everybody;
        }
        let traces = places.map(|(from, to)| {
            let ends = |slot: usize| {
                [(before, from), (after, to)]
                    .into_iter()
                    .filter(move |(world, _)| world.present()[slot])
                    .map(move |(_, points)| (points[slot], 0))
            };
            let differing = slots.clone().filter(|&slot| differs(slot));
            (KdTree::new(differing.flat_map(ends).collect()), to)
        });
        let notices = |slot: usize| {
            let range = range(&after.profiles()[slot]);
            let mut noticed = false;
            if let Some((traces, points)) = &traces {
                let nearest = traces.nearest(&points[slot]);
                noticed = nearest.is_some_and(|(_, gap)| in_range(gap, range_limit(range)));
            } else if let Some(graph) = after.graph() {
                graph.visit_within(slot, range, |other, _| noticed |= differs(other));
            }
            noticed
        };
        let marks = slots.into_par_iter();
        Self::Slots(marks.map(|slot| differs(slot) || notices(slot)).collect())
    }
}
