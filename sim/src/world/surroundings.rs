//! The world as perfect sensors show it.

use swarmlet_agents::{Id, Profile, Sensed, Surroundings};

use super::{Point, World};

impl World {
    #[inline]
    fn present_slot_of(&self, id: Id) -> Option<usize> {
        self.slot_of(id).filter(|&slot| self.present[slot])
    }
}

impl Surroundings for World {
    fn places(&self, things: &[Sensed<'_>]) -> Option<Vec<Point>> {
        let points = self.euclidean_points()?;
        let mut places = Vec::with_capacity(things.len());
        for thing in things {
            places.push(points[self.slot_of(thing.profile.id)?]);
        }
        Some(places)
    }

    fn profile(&self, id: Id) -> Option<&Profile> {
        self.present_slot_of(id).map(|slot| &self.profiles[slot])
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        self.attribute(self.slot_of(id)?, name)
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        self.distance_within(self.present_slot_of(a)?, self.present_slot_of(b)?, range)
    }

    fn visit_within<'a>(
        &'a self,
        centre: Id,
        radius: f64,
        visit: &mut dyn FnMut(&'a Profile, f64),
    ) {
        if let Some(centre) = self.present_slot_of(centre) {
            self.visit_within(centre, radius, |slot, distance| {
                visit(&self.profiles[slot], distance)
            });
        }
    }
}
