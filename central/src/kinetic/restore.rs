//! Role certificates, and RESTORE. With r a robot's radius, the invariant is:
//!
//! - (a) a closed robot has an open one of radius at most r in its cube of radius 4r;
//! - (b) an open robot has no other open one of radius at most r in its cube of radius 2r.

use swarmlet_sim::world::Bounds;

use super::Kinetic;
use super::flight::in_cube;
use super::index::{Item, Layer, widened};
use super::queue::Certificate;

/// Condition (a), in radii.
const SERVICE: f64 = 4.0;
/// Condition (b), in radii.
pub const SPACING: f64 = 2.0;
/// A robot that has lost its facility opens unless another is within this many radii. Halfway
/// between the two conditions, either choice lasts.
pub const SEARCH: f64 = 3.0;

impl Kinetic {
    /// RESTORE: mends the invariant at the robots in doubt, from the least radius upwards. A
    /// change of role casts doubt only on radii that are at least as large, so this ends.
    pub(super) fn restore(&mut self, search: f64) {
        while let Some((_, _, slot)) = self.in_doubt.pop_first() {
            if self.open[slot] {
                self.certify_open(slot);
            } else {
                self.certify_closed(slot, search);
            }
        }
        let changes = std::mem::take(&mut self.fresh_role_changes);
        self.counts.role_changes += changes;
        self.counts.most_role_changes = self.counts.most_role_changes.max(changes);
    }

    /// Has RESTORE look at a robot. Within one radius it closes first, and then opens.
    pub(super) fn doubt(&mut self, slot: usize) {
        let rank = self.robots[slot].cube.to_bits();
        self.in_doubt.insert((rank, !self.open[slot], slot));
    }

    pub(super) fn radius_changed(&mut self, slot: usize, grew: bool) {
        self.doubt(slot);
        if self.open[slot] {
            self.facilities.resize(self.facility_item(slot));
            if grew {
                self.doubt_clients(slot);
            } else {
                self.doubt_rivals(slot);
            }
        }
    }

    pub(super) fn doubt_clients(&mut self, slot: usize) {
        let services = self.services.range((slot, 0)..(slot + 1, 0));
        for client in services.map(|service| service.1).collect::<Vec<_>>() {
            self.doubt(client);
        }
    }

    /// Doubts the open robots which this open one may force to close, itself included.
    pub(super) fn doubt_rivals(&mut self, slot: usize) {
        let region = self.robots[slot].region.bounds();
        for rival in self.facilities.meeting(Layer::View, &region) {
            if self.radius(slot) <= self.radius(rival) {
                self.doubt(rival);
            }
        }
    }

    fn certify_open(&mut self, slot: usize) {
        let reach = SPACING * self.radius(slot);
        let mut due = f64::INFINITY;
        for rival in self.facilities_near(slot, widened(self.robots[slot].region.bounds(), reach)) {
            if self.is_within(slot, reach, rival) {
                self.close(slot);
                return self.doubt(slot);
            }
            let horizon = self.horizon(slot, rival);
            let entry = self.passage(slot, rival).entry(reach, horizon);
            due = entry.map_or(due, |entry| due.min(entry));
        }
        self.queue.schedule(slot, Certificate::Role, due);
    }

    fn certify_closed(&mut self, slot: usize, search: f64) {
        let radius = self.radius(slot);
        let still_serves = |&facility: &usize| {
            self.open[facility]
                && self.radius(facility) <= radius
                && self.is_within(slot, SERVICE * radius, facility)
        };
        let facility = self.robots[slot]
            .facility
            .filter(still_serves)
            .or_else(|| self.lasting_facility(slot, search * radius));
        self.assign(slot, facility);
        if let Some(facility) = facility {
            let passage = self.passage(slot, facility);
            let exit = passage.exit(SERVICE * radius, f64::INFINITY);
            let due = exit.unwrap_or(self.now.floor() + 1.0);
            self.queue.schedule(slot, Certificate::Role, due);
        } else {
            self.open[slot] = true;
            self.fresh_role_changes += 1;
            self.facilities.insert(self.facility_item(slot));
            self.doubt_rivals(slot);
        }
    }

    /// Of the facilities within `reach` that may serve a robot, the one that will do so longest.
    fn lasting_facility(&self, slot: usize, reach: f64) -> Option<usize> {
        let service = SERVICE * self.radius(slot);
        self.facilities_near(slot, widened(Bounds::at(self.place(slot)), reach))
            .into_iter()
            .filter(|&facility| self.is_within(slot, reach, facility))
            .max_by_key(|&facility| {
                let passage = self.passage(slot, facility);
                passage.surely_inside_until(service).to_bits()
            })
    }

    /// The other open robots of at most a robot's radius whose safe regions meet a box.
    fn facilities_near(&self, slot: usize, query: Bounds) -> Vec<usize> {
        let mut near = self.facilities.meeting(Layer::SafeRegion, &query);
        near.retain(|&other| other != slot && self.radius(other) <= self.radius(slot));
        near
    }

    pub(super) fn close(&mut self, slot: usize) {
        self.open[slot] = false;
        self.fresh_role_changes += 1;
        self.facilities.remove(self.facility_item(slot));
        self.doubt_clients(slot);
    }

    pub(super) fn assign(&mut self, slot: usize, facility: Option<usize>) {
        let old = std::mem::replace(&mut self.robots[slot].facility, facility);
        if old != facility {
            if let Some(old) = old {
                self.services.remove(&(old, slot));
            }
            self.services.extend(facility.map(|new| (new, slot)));
        }
    }

    pub(super) fn facility_item(&self, slot: usize) -> Item {
        Item {
            reach: SPACING * self.radius(slot),
            ..self.item(slot)
        }
    }

    fn radius(&self, slot: usize) -> f64 {
        self.cubes_per_radius * self.robots[slot].cube
    }

    fn is_within(&self, slot: usize, reach: f64, other: usize) -> bool {
        in_cube(&self.place(slot), reach, &self.place(other))
    }
}
