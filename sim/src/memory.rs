//! Refuses a swarm whose links cannot fit in memory, before any are made.

use std::fs::read_to_string;

use swarmlet_agents::Protocol;

use crate::engine::{Boot, Scene};
use crate::radio::{needs_mailboxes, visit_heard};
use crate::{RunError, Settings};

const SAMPLES: usize = 64;
/// Assumed where the system does not say.
const FALLBACK_BYTES: f64 = 16e9;
const BYTES_PER_LINK: usize = 4;
const BYTES_PER_WAITING_LETTER: usize = 32;

/// The bytes that this process can still expect to get, within its container's limit.
pub fn available_memory() -> f64 {
    let free = read_to_string("/proc/meminfo").ok().and_then(|text| {
        let line = text
            .lines()
            .find(|line| line.starts_with("MemAvailable:"))?;
        Some(line.split_whitespace().nth(1)?.parse::<f64>().ok()? * 1024.0)
    });
    let limits = [
        "/sys/fs/cgroup/memory.max",
        "/sys/fs/cgroup/memory/memory.limit_in_bytes",
    ];
    let limits = limits.map(|path| read_to_string(path).ok()?.trim().parse::<f64>().ok());
    limits
        .into_iter()
        .flatten()
        .fold(free.unwrap_or(FALLBACK_BYTES), f64::min)
}

/// Estimates the memory for links from a sample of robots, and stops as soon as it is too much.
pub(crate) fn check_density<P: Protocol>(
    protocol: &P,
    scene: &Scene,
    settings: &Settings,
) -> Result<(), RunError> {
    let world = &scene.world;
    let robots = world.len() as f64;
    let available = settings.memory.unwrap_or_else(available_memory);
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
    let sample = (0..SAMPLES).map(|number| (2 * number + 1) * world.len() / (2 * SAMPLES));
    let (mut neighbours, mut bytes) = (0.0, 0.0);
    let fits = |bytes: f64| bytes * robots / SAMPLES as f64 <= available;
    for (slot, seen) in sample.filter(|&slot| world.present()[slot]).zip(1..) {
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
