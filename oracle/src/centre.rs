//! The mobile centre: place a vehicle so that the farthest robot is nearest.

use swarmlet_sim::world::{Ball, squared_distance};
use swarmlet_sim::{Kind, Point, World};

use crate::{Bound, Verdict};

/// Judges the vehicle's place. Any is valid at one moment. The objective is the distance to the
/// farthest robot, infinite if there are robots and the vehicle has no place.
pub fn check(world: &World, place: Option<Point>) -> Verdict {
    let away = |robot| place.map_or(f64::INFINITY, |at| squared_distance(&robot, &at).sqrt());
    Verdict::new(robots(world).map(away).fold(0.0, f64::max))
}

/// The radius of the smallest ball around the robots.
pub fn bound(world: &World) -> Bound {
    let robots: Vec<Point> = robots(world).collect();
    match Ball::around(&robots) {
        Some(ball) => Bound::new(ball.radius(), ball.encloses(&robots)),
        None => Bound::new(0.0, true),
    }
}

/// Where the present robots are, in the order of their ids.
fn robots(world: &World) -> impl Iterator<Item = Point> {
    let slots = world.slots_by_id().filter(|&slot| world.present()[slot]);
    slots
        .filter(|&slot| world.profiles()[slot].kind == Kind::Robot)
        .filter_map(|slot| Some(world.points()?[slot]))
}
