//! The kinetic data structure for facility location, from chapter 8 of Degener's thesis.
//!
//! Each robot has a flight plan and three certificates: for its [`safe_region`], its [`radius`] and
//! its role ([`restore`]). `docs/protocols/kinetic.md` says where this departs from the thesis,
//! and why.

mod flight;
mod index;
mod queue;
mod radius;
mod restore;
mod safe_region;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use serde::Serialize;
use swarmlet_sim::{Kind, Point, World};

use flight::{Flight, MOMENT, Passage};
use index::{Index, Item};
use queue::{Certificate, Queue};
use radius::Tally;
use restore::{SEARCH, SPACING};
use safe_region::SafeRegion;

/// What a [`Kinetic`] has done since its first solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct KineticCounts {
    /// Certificates that failed, arrivals and departures.
    pub events: u64,
    /// How often a robot changed its velocity, setting off included.
    pub flight_plan_updates: u64,
    /// How often a robot opened or closed, within rounds too. An open one that departs closes.
    pub role_changes: u64,
    /// The most role changes that one event caused.
    pub most_role_changes: u64,
}

/// Keeps open robots that cost at most 64d + 1 times the optimum while a swarm moves in d
/// dimensions. They keep the oracle's `Invariant::Kinetic`.
#[derive(Debug)]
pub struct Kinetic {
    /// The time in rounds.
    now: f64,
    /// The world at the last end of a round.
    world: World,
    robots: Vec<Robot>,
    open: Vec<bool>,
    /// 2^⌈log₂ 4√d⌉, which makes a radius at least that of Mettu and Plaxton.
    cubes_per_radius: f64,
    everyone: Index,
    facilities: Index,
    /// Each facility with each closed robot whose certificate names it.
    services: BTreeSet<(usize, usize)>,
    queue: Queue,
    /// What RESTORE has yet to look at: the bits of a cube, whether closed, and the slot.
    in_doubt: BTreeSet<(u64, bool, usize)>,
    /// The role changes of the event at hand.
    fresh_role_changes: u64,
    counts: KineticCounts,
}

#[derive(Debug, Default)]
struct Robot {
    cost: f64,
    demand: f64,
    flight: Flight,
    region: SafeRegion,
    /// The least power of two that, times the demand in the cube of that radius, pays the cost.
    cube: f64,
    /// The demand in the cube of half that radius, and in the cube itself.
    small: Tally,
    large: Tally,
    facility: Option<usize>,
}

fn points_of(world: &World) -> &[Point] {
    world.points().expect("a kinetic world has coordinates")
}

impl Kinetic {
    /// The first solution, for robots at rest.
    ///
    /// # Panics
    /// If the world is a graph.
    pub fn new(world: &World) -> Self {
        let mut kinetic = Self {
            now: 0.0,
            world: world.clone(),
            robots: (0..world.len()).map(|_| Robot::default()).collect(),
            open: vec![false; points_of(world).len()],
            cubes_per_radius: if world.dimensions() == Some(1) {
                4.0
            } else {
                8.0
            },
            everyone: Index::new(&mut []),
            facilities: Index::new(&mut []),
            services: BTreeSet::new(),
            queue: Queue::new(world.len()),
            in_doubt: BTreeSet::new(),
            fresh_role_changes: 0,
            counts: KineticCounts::default(),
        };
        let slots = world.slots_of(Kind::Robot);
        let mut items: Vec<Item> = slots.iter().map(|&slot| kinetic.enrol(slot)).collect();
        kinetic.everyone = Index::new(&mut items);
        for slot in slots {
            kinetic.certify_radius(slot);
            kinetic.doubt(slot);
        }
        // With every robot closed and in doubt, this is MODIFIED-METTU-PLAXTON.
        kinetic.restore(SPACING);
        kinetic.counts = KineticCounts::default();
        kinetic
    }

    /// Plays one round, in which every robot flies straight to where `next` has it. Robots that
    /// `next` lacks depart at the start of the round, and new ones arrive at its end.
    ///
    /// # Panics
    /// Unless `next` has coordinates, and as many slots as the first world.
    pub fn advance(&mut self, next: &World) {
        self.advance_watched(next, |_| {});
    }

    /// Roughly the robots in a slot's cube, which each of its events looks at.
    pub fn robots_in_cube(world: &World, slot: usize) -> usize {
        let robot = &world.profiles()[slot];
        let mut cube = robot.cost / robot.demand / world.len() as f64;
        loop {
            let (mut count, mut demand) = (0, robot.demand);
            world.visit_within(slot, cube, |other, _| {
                count += 1;
                demand += world.profiles()[other].demand;
            });
            if demand * cube >= robot.cost || cube == 0.0 {
                return count;
            }
            cube *= 2.0;
        }
    }

    /// Whether each slot is an open robot.
    pub fn open(&self) -> &[bool] {
        &self.open
    }

    /// The work done so far.
    pub fn counts(&self) -> KineticCounts {
        self.counts
    }

    /// Calls `watch` after the events of each moment within the round.
    fn advance_watched(&mut self, next: &World, mut watch: impl FnMut(&Self)) {
        assert_eq!(next.len(), self.robots.len(), "the same slots each round");
        let end = self.now + 1.0;
        let (staying, mut departing): (Vec<_>, Vec<_>) = self
            .world
            .slots_of(Kind::Robot)
            .into_iter()
            .partition(|&slot| next.present()[slot]);
        let mut arriving = next.slots_of(Kind::Robot);
        arriving.retain(|&slot| !self.world.present()[slot]);

        // Closed robots go first, so that none opens only to depart.
        departing.sort_by_key(|&slot| self.open[slot]);
        departing.into_iter().for_each(|slot| self.depart(slot));
        self.handle_events();
        self.update_flight_plans(staying, points_of(next));
        while self.queue.next_time() + MOMENT < end {
            self.now = self.queue.next_time() + MOMENT;
            self.handle_events();
            watch(self);
        }
        (self.now, self.world) = (end, next.clone());
        self.handle_events();
        self.arrive(&arriving);
        self.handle_events();
    }

    /// Handles the certificates that fail now. Those that replace them fail strictly later.
    fn handle_events(&mut self) {
        // RESTORE waits for all radii, or a pair whose radii change together would swap roles.
        let mut doubts = Vec::new();
        while let Some((slot, certificate)) = self.queue.pop(self.now) {
            match certificate {
                Certificate::SafeRegion => {
                    self.certify_region(slot);
                    self.announce(slot, |_| false);
                    self.certify_radius(slot);
                    if self.open[slot] {
                        self.doubt_rivals(slot);
                    }
                }
                Certificate::Radius => self.certify_radius(slot),
                Certificate::Role => self.doubt(slot),
            }
            doubts.push(std::mem::take(&mut self.in_doubt));
        }
        for in_doubt in doubts {
            self.in_doubt = in_doubt;
            self.finish_event();
        }
    }

    fn finish_event(&mut self) {
        self.counts.events += 1;
        self.restore(SEARCH);
    }

    fn update_flight_plans(&mut self, mut slots: Vec<usize>, goals: &[Point]) {
        let end = self.now + 1.0;
        slots.retain(|&slot| !self.robots[slot].flight.predicts(&goals[slot], end));
        self.counts.flight_plan_updates += slots.len() as u64;
        let mut updated = vec![false; goals.len()];
        for &slot in &slots {
            updated[slot] = true;
            self.robots[slot].flight = Flight::new(self.place(slot), goals[slot], self.now);
            self.certify_region(slot);
        }
        for slot in slots {
            self.announce(slot, |watcher| updated[watcher]);
            self.certify_radius(slot);
            self.doubt(slot);
            if self.open[slot] {
                self.doubt_rivals(slot);
                self.doubt_clients(slot);
            }
        }
        self.restore(SEARCH);
    }

    /// Sets up a robot at rest, with a first guess at its cube.
    fn enrol(&mut self, slot: usize) -> Item {
        let (profile, place) = (self.world.profiles()[slot], self.place(slot));
        // A guess that is too large would have the robot look at a crowd.
        let share = profile.cost / profile.demand / self.robots.len() as f64;
        let exponent = share.log2().clamp(-1000.0, 1000.0) as i32;
        self.robots[slot] = Robot {
            cost: profile.cost,
            demand: profile.demand,
            flight: Flight::new(place, place, self.now),
            region: SafeRegion::at(place),
            cube: if profile.cost > 0.0 {
                2f64.powi(exponent)
            } else {
                0.0
            },
            ..Robot::default()
        };
        self.item(slot)
    }

    fn arrive(&mut self, slots: &[usize]) {
        // All are in place before any takes a role, so that none opens for want of the others.
        for &slot in slots {
            let item = self.enrol(slot);
            self.everyone.insert(item);
            self.announce_presence(slot, true);
        }
        for &slot in slots {
            self.announce(slot, |_| false);
            self.certify_radius(slot);
            self.doubt(slot);
            self.finish_event();
        }
    }

    fn depart(&mut self, slot: usize) {
        self.everyone.remove(self.item(slot));
        self.announce_presence(slot, false);
        self.queue.cancel(slot);
        self.assign(slot, None);
        if self.open[slot] {
            self.close(slot);
        }
        self.finish_event();
    }

    /// Where a robot is: by its plan within a round, and exactly at either end.
    fn place(&self, slot: usize) -> Point {
        if self.now == (self.now as u64) as f64 {
            points_of(&self.world)[slot]
        } else {
            self.robots[slot].flight.at(self.now)
        }
    }

    fn item(&self, slot: usize) -> Item {
        let robot = &self.robots[slot];
        Item {
            slot,
            region: robot.region.bounds(),
            reach: robot.cube,
        }
    }

    /// How another robot passes this one.
    fn passage(&self, slot: usize, other: usize) -> Passage {
        let flight = &self.robots[slot].flight;
        self.robots[other].flight.seen_from(flight, self.now)
    }

    /// The time at which a pair is looked at again, because one of them leaves its safe region.
    fn horizon(&self, slot: usize, other: usize) -> f64 {
        f64::min(
            self.robots[slot].region.until,
            self.robots[other].region.until,
        )
    }
}
