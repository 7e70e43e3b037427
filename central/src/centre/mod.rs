//! The mobile centre of Bereg, Bhattacharya, Kirkpatrick and Segal: one vehicle of bounded speed
//! stays near the centre of the swarm.

mod log;
mod strategy;
#[cfg(test)]
mod tests;

use std::array::from_fn;

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Central, Kind, Point, World};

pub use log::{Stop, Voyage};
pub use strategy::Strategy;

/// A vehicle that follows a swarm, and the log of how well it did.
///
/// It starts at its target as soon as there is a robot. In each round it then flies straight at the
/// target, no farther than its speed times the longest flight of a robot in any round so far.
#[derive(Debug)]
pub struct Vehicle {
    strategy: Strategy,
    speed: f64,
    place: Option<Point>,
    /// The world a round ago.
    world: Option<World>,
    fastest_robot: f64,
    catching_up: bool,
    log: Vec<Stop>,
}

impl Vehicle {
    /// A vehicle whose speed is this multiple of the fastest robot's.
    pub fn new(strategy: Strategy, speed: f64) -> Self {
        Self {
            strategy,
            speed,
            place: None,
            world: None,
            fastest_robot: 0.0,
            catching_up: false,
            log: Vec::new(),
        }
    }

    /// A stop for each round, from round 0.
    pub fn log(&self) -> &[Stop] {
        &self.log
    }

    /// The log in sum.
    pub fn voyage(&self) -> Voyage {
        Voyage::of(&self.log, self.speed, self.fastest_robot)
    }

    /// Learns how fast robots fly, and whether they did anything else.
    fn watch(&mut self, world: &World, jumped: &[usize]) {
        let Some(before) = self.world.replace(world.clone()) else {
            return;
        };
        self.catching_up |= !jumped.is_empty() || before.present() != world.present();
        let (from, to) = (places(&before), places(world));
        let flew = |slot: &usize| before.present()[*slot] && jumped.binary_search(slot).is_err();
        let flights = world
            .present_slots()
            .filter(flew)
            .map(|s| distance(&from[s], &to[s]));
        self.fastest_robot = flights.fold(self.fastest_robot, f64::max);
    }

    fn fly(&mut self, target: Point, rounding: f64) {
        let from = self.place.unwrap_or(target);
        let (gap, reach) = (distance(&from, &target), self.speed * self.fastest_robot);
        if gap <= reach + rounding {
            (self.place, self.catching_up) = (Some(target), false);
        } else {
            self.place = Some(towards(&from, &target, reach / gap));
        }
    }
}

impl Central for Vehicle {
    type Output = Option<Point>;

    const PER_ROBOT: bool = false;

    /// `jumped` must ascend. On a graph the vehicle has no place.
    fn advance(&mut self, world: &World, jumped: &[usize]) -> &[Option<Point>] {
        let Some(dimensions) = world.dimensions() else {
            return &[None];
        };
        self.watch(world, jumped);
        let (robots, from) = (robots(world), self.place);
        let rounding = rounding(&robots, from);
        if let Some(target) = self.strategy.target(self.speed, dimensions, &robots) {
            self.fly(target, rounding);
        }
        let mut stop = Stop::measure(&robots, from, self.place, self.fastest_robot);
        stop.catching_up = self.catching_up && !robots.is_empty();
        stop.factor = self.strategy.factor(self.speed, dimensions, robots.len());
        stop.judge(self.speed * self.fastest_robot, 2.0 * rounding);
        self.log.push(stop);
        std::slice::from_ref(&self.place)
    }
}

fn farthest(robots: &[Point], vehicle: Option<Point>) -> f64 {
    let away = |robot| vehicle.map_or(f64::INFINITY, |place| distance(robot, &place));
    robots.iter().map(away).fold(0.0, f64::max)
}

fn places(world: &World) -> &[Point] {
    world.points().unwrap_or_default()
}

/// Where the present robots are, in the order of their ids.
fn robots(world: &World) -> Vec<Point> {
    let counts =
        |&slot: &usize| world.present()[slot] && world.profiles()[slot].kind == Kind::Robot;
    let slots = world.slots_by_id().filter(counts);
    slots
        .filter_map(|slot| places(world).get(slot).copied())
        .collect()
}

/// How far rounding can displace a point that is computed from these.
fn rounding(robots: &[Point], vehicle: Option<Point>) -> f64 {
    let coordinates = robots.iter().chain(&vehicle).flatten();
    let largest = coordinates.fold(0.0, |largest, x| x.abs().max(largest));
    largest * f64::EPSILON * (16.0 + (robots.len() as f64).sqrt())
}

fn distance(a: &Point, b: &Point) -> f64 {
    squared_distance(a, b).sqrt()
}

fn towards(from: &Point, to: &Point, share: f64) -> Point {
    from_fn(|axis| from[axis] + (to[axis] - from[axis]) * share)
}
