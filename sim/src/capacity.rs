//! Refuses a swarm that would take too much memory or work, judging by a sample of its robots.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use swarmlet_agents::{Protocol, Sensed, Surroundings};

use crate::engine::{Boot, Robot, Scene};
use crate::radio::{needs_mailboxes, visit_heard};
use crate::{EngineKind, Id, Point, Profile, RunError, Settings, World, available_memory};

const SAMPLES: usize = 64;
/// By default a round may have this much work, and [`WORK_PER_THING`] more for each thing.
const WORK_FOR_ANY_SWARM: f64 = 1e8;
const WORK_PER_THING: f64 = 2000.0;
/// An actor's task and its channel.
const BYTES_PER_ACTOR: usize = 360;
const BYTES_PER_LINK: usize = 4;
const BYTES_PER_WAITING_LETTER: usize = 20;

/// Slots from all over the world, each with the number of slots that it stands for.
fn sample(world: &World) -> impl Iterator<Item = (usize, f64)> {
    let slots = (0..SAMPLES).map(|number| (2 * number + 1) * world.len() / (2 * SAMPLES));
    let weight = world.len() as f64 / SAMPLES as f64;
    slots
        .filter(|&slot| world.present().get(slot) == Some(&true))
        .map(move |slot| (slot, weight))
}

/// Estimates how often in one round a robot meets another, and stops as soon as that is too often.
pub(crate) fn check_work(
    world: &World,
    settings: &Settings,
    meets: impl Fn(usize) -> usize,
) -> Result<(), RunError> {
    let things = world.len() as f64;
    let limit = settings
        .schedule
        .max_work
        .unwrap_or(WORK_FOR_ANY_SWARM + WORK_PER_THING * things);
    if things * things <= limit {
        return Ok(());
    }
    let (mut work, mut covered) = (0.0, 0.0);
    for (slot, weight) in sample(world) {
        work += weight * meets(slot).min(world.len()) as f64;
        covered += weight;
        // A few robots in a crowd say little of the rest, so the estimate waits for more.
        if work > limit && covered >= things / 8.0 {
            break;
        }
    }
    match work > limit {
        true => Err(RunError::TooMuchWork {
            work: work * things / covered,
            limit,
        }),
        false => Ok(()),
    }
}

/// The most things that a robot senses in one look as it starts, or then hears.
pub(crate) fn met_at_start<P: Protocol>(
    protocol: &P,
    scene: &Scene,
    settings: &Settings,
    slot: usize,
) -> usize {
    let counter = LookCounter {
        scene,
        most: AtomicUsize::new(0),
    };
    let robot = Robot {
        surroundings: &counter,
        ..scene.robot(protocol, slot)
    };
    let listening = robot.boot(Boot::Fresh, 0).1.listening;
    let (range, mut heard) = (
        listening.min(settings.network.range.unwrap_or(listening)),
        0,
    );
    visit_heard(&scene.world, slot, range, |_| heard += 1);
    counter.most.into_inner().max(heard)
}

struct LookCounter<'a> {
    scene: &'a Scene,
    most: AtomicUsize,
}

impl Surroundings for LookCounter<'_> {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.scene.profile(id)
    }

    fn attribute(&self, id: Id, name: &str) -> Option<f64> {
        self.scene.attribute(id, name)
    }

    fn position(&self, me: Id) -> Option<Point> {
        self.scene.position(me)
    }

    fn places(&self, things: &[Sensed<'_>]) -> Option<Vec<Point>> {
        self.scene.places(things)
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        self.scene.distance_within(a, b, range)
    }

    fn visit_within<'a>(
        &'a self,
        centre: Id,
        radius: f64,
        visit: &mut dyn FnMut(&'a Profile, f64),
    ) {
        let mut seen = 0;
        self.scene
            .visit_within(centre, radius, &mut |profile, distance| {
                seen += 1;
                visit(profile, distance);
            });
        self.most.fetch_max(seen, Relaxed);
    }
}

/// Estimates the memory for links from a sample of robots, and stops as soon as it is too much.
pub(crate) fn check_memory<P: Protocol>(
    protocol: &P,
    scene: &Scene,
    settings: &Settings,
) -> Result<(), RunError> {
    let world = &scene.world;
    let robots = world.len() as f64;
    let actor = if settings.engine == EngineKind::Actors {
        BYTES_PER_ACTOR
    } else {
        0
    };
    let states = robots * (size_of::<P::State>() + size_of::<P::Message>() + actor) as f64;
    let available = settings.memory.unwrap_or_else(available_memory);
    if states > available {
        return Err(RunError::TooLarge {
            needed: states,
            available,
        });
    }
    let available = available - states;
    let per_sensed = protocol.bytes_per_neighbour() as f64;
    let per_heard = if needs_mailboxes(settings) {
        BYTES_PER_WAITING_LETTER as f64 * f64::from(1 + settings.network.delay[1].min(16))
    } else {
        BYTES_PER_LINK as f64
    };
    if robots * robots * (per_sensed + per_heard) <= available {
        return Ok(());
    }
    let count = |slot: usize, range: f64| {
        let mut neighbours = 0.0;
        visit_heard(world, slot, range, |_| neighbours += 1.0);
        neighbours
    };
    let reach = settings.network.range.unwrap_or(f64::INFINITY);
    let (mut neighbours, mut bytes) = (0.0, 0.0);
    let fits = |bytes: f64| bytes * robots / SAMPLES as f64 <= available;
    for ((slot, _), seen) in sample(world).zip(1..) {
        let robot = scene.robot(protocol, slot);
        let (mut sensed, mut heard) = (0.0, 0.0);
        if per_sensed > 0.0 {
            sensed = count(slot, protocol.range(robot.me).min(reach.max(scene.sight)));
        }
        if fits(bytes + sensed * per_sensed) {
            heard = count(slot, robot.boot(Boot::Fresh, 0).1.listening.min(reach));
        }
        neighbours += sensed.max(heard);
        bytes += sensed * per_sensed + heard * per_heard;
        if !fits(bytes) {
            return Err(RunError::TooDense {
                neighbours: neighbours / f64::from(seen),
                needed: bytes * robots / f64::from(seen),
                available,
            });
        }
    }
    Ok(())
}
