//! What happens as a round ends: robots take their steps, and a referee sees where they stand.

use std::fmt::Debug;

use swarmlet_agents::Key;

use crate::{Id, Point, RunError, Settings, World, in_range};

/// The attribute that limits a robot's step.
pub const SPEED: &str = "speed";
/// The attribute that says in which round a treasure appears.
pub const RELEASE: &str = "release";

/// Follows a run from outside the swarm, and may change its course.
pub trait Referee: Debug + Send + Sync {
    /// Sees the world before the first round, as round 0, and then at the end of each.
    fn observe(&self, round: u32, world: &World) -> Ruling;
}

/// What a problem makes of a round. By default, nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ruling {
    /// The slots that leave the swarm for good, such as treasures that were served.
    pub leaving: Vec<usize>,
    /// Whether nothing is left to do. The swarm then counts as stable, however busy its robots are,
    /// unless a fault or a treasure is still to come.
    pub is_over: bool,
}

/// The first round in which a slot takes part; 0 if it does from the start.
pub(crate) fn release_round(world: &World, slot: usize) -> u32 {
    let is_treasure = world.profiles()[slot].kind == crate::Kind::Treasure;
    let release = world.attribute(slot, RELEASE).filter(|_| is_treasure);
    release.map_or(0, |release| release.ceil() as u32)
}

/// The world after these steps, and a hash of who went where. `None` if nobody got anywhere.
pub(crate) fn take_steps(
    world: &World,
    steps: &[(u32, Point)],
    settings: &Settings,
) -> Result<Option<(World, u64)>, RunError> {
    if steps.is_empty() {
        return Ok(None);
    }
    let refuse = |why: &str| Err(RunError::Unsupported(format!("a robot steers, but {why}")));
    let (Some(before), Some(dimensions)) = (world.points(), world.dimensions()) else {
        return refuse("the swarm has no coordinates");
    };
    if settings.motion.is_some() {
        return refuse("`mobility` moves the robots already");
    } else if world.links().is_some() {
        return refuse("`network.links` were measured where the robots stand");
    } else if world.is_globe() {
        return refuse("the swarm is too wide for a flat map");
    }
    let mut points = before.to_vec();
    for &(slot, step) in steps {
        let slot = slot as usize;
        let Some(speed) = world.attribute(slot, SPEED) else {
            return refuse(
                "it has no `speed`; its problem or its variant must declare Attribute::SPEED",
            );
        };
        if step.iter().any(|part| !part.is_finite()) {
            return Err(RunError::Failed(format!(
                "a robot steers by {step:?}, which is no direction"
            )));
        }
        let step = within(
            speed.max(0.0),
            std::array::from_fn(|axis| if axis < dimensions { step[axis] } else { 0.0 }),
        );
        points[slot] = [0, 1, 2].map(|axis| before[slot][axis] + step[axis]);
    }
    let moved = (0..world.len()).filter(|&slot| points[slot] != before[slot]);
    let hashes = moved.map(|slot| place_hash(world.profiles()[slot].id, points[slot]));
    Ok(hashes
        .reduce(u64::wrapping_add)
        .map(|hash| (world.moved(points), hash)))
}

/// A step that is too long only by rounding is taken whole, so that the robot arrives.
fn within(speed: f64, step: Point) -> Point {
    let longest = step
        .iter()
        .fold(0.0, |longest: f64, part| longest.max(part.abs()));
    if longest == 0.0 {
        return step;
    }
    // Scaled, since the squares of a very long or short step would not be finite.
    let unit = step.map(|part| part / longest);
    let length = unit.iter().map(|part| part * part).sum::<f64>().sqrt();
    match in_range(length * longest, speed) {
        true => step,
        false => unit.map(|part| part * (speed / length)),
    }
}

fn place_hash(id: Id, place: Point) -> u64 {
    const ROOT: Key = Key::new(0, "step");
    let parts = place.map(|part| (part + 0.0).to_bits());
    parts
        .into_iter()
        .fold(ROOT.with(id.number().into()), Key::with)
        .bits()
}
