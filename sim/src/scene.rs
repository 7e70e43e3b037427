//! What there is to sense in one round.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;
use swarmlet_agents::random::Key;
use swarmlet_agents::{Sensed, Surroundings, in_range, range_limit};

use crate::world::KdTree;
use crate::{Id, Point, Profile, Settings, World};

/// The world in one round, as the robots' sensors show it.
#[derive(Debug)]
pub struct Scene {
    /// Where everything truly is.
    pub world: World,
    /// The round; 0 before the first.
    pub round: u32,
    /// The root of the robots' own random draws.
    pub key: Key,
    /// The farthest that anything is sensed. At 0 nothing is, not even in the same place.
    pub sight: f64,
    looked: FarthestLook,
    knows_position: bool,
    noise: f64,
    noise_key: Key,
    changed: Changed,
}

/// The farthest that any robot has looked. Its clones are one gauge.
#[derive(Clone, Debug, Default)]
pub struct FarthestLook(Arc<AtomicU64>);

impl FarthestLook {
    /// 0 if none has.
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    /// A robot has looked this far.
    #[inline]
    pub fn note(&self, radius: f64) {
        // Reading first keeps the threads from fighting over it. Positive floats sort as their bits.
        if radius > self.get() {
            self.0.fetch_max(radius.to_bits(), Relaxed);
        }
    }
}

/// Whose senses show something other than a round ago.
#[derive(Debug)]
pub(crate) enum Changed {
    Nobody,
    Everybody,
    Slots(Vec<bool>),
}

impl Scene {
    pub(crate) fn new(
        world: World,
        round: u32,
        settings: &Settings,
        changed: Changed,
        looked: &FarthestLook,
    ) -> Self {
        let (seed, noise) = (settings.seed, settings.sensing_noise);
        let sight = settings.sensing_range.unwrap_or(f64::INFINITY);
        Self {
            world,
            round,
            key: Self::robot_key(seed),
            sight,
            looked: looked.clone(),
            knows_position: settings.sensing_position,
            noise,
            noise_key: Key::new(seed, "noise").with(round.into()),
            changed: if sight == 0.0 && !settings.sensing_position {
                Changed::Nobody
            } else if noise > 0.0 && sight > 0.0 {
                Changed::Everybody
            } else {
                changed
            },
        }
    }

    /// A round that stands alone, for a robot whose runtime is elsewhere.
    pub fn alone(world: World, round: u32, settings: &Settings, looked: &FarthestLook) -> Self {
        Self::new(world, round, settings, Changed::Nobody, looked)
    }

    /// The root of the robots' own random draws under this seed.
    pub fn robot_key(seed: u64) -> Key {
        Key::new(seed, "robot")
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

    fn position(&self, me: Id) -> Option<Point> {
        let points = self.world.points().filter(|_| self.knows_position)?;
        Some(points[self.world.slot_of(me)?])
    }

    fn note_look(&self, radius: f64) {
        self.looked.note(radius.min(self.sight));
    }

    fn places(&self, things: &[Sensed<'_>]) -> Option<Vec<Point>> {
        if self.noise > 0.0 {
            None
        } else {
            self.world.places(things)
        }
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        if self.sight == 0.0 && a != b {
            return None;
        }
        if self.noise == 0.0 {
            return Surroundings::distance_within(&self.world, a, b, range);
        }
        let distance = Surroundings::distance_within(&self.world, a, b, range / (1.0 - self.noise));
        Some(self.blur(a, b, distance?)).filter(|&distance| in_range(distance, range))
    }

    fn visit_within<'a>(
        &'a self,
        centre: Id,
        radius: f64,
        visit: &mut dyn FnMut(&'a Profile, f64),
    ) {
        if self.sight == 0.0 {
            return;
        }
        if self.noise == 0.0 {
            return Surroundings::visit_within(&self.world, centre, radius, visit);
        }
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
        sight: f64,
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
        if sight == 0.0 {
            return Self::Slots(slots.map(differs).collect());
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
            let range = range(&after.profiles()[slot]).min(sight);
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
