//! Cluster heads, which `facility` and `mwis` have once the radio is limited.

use serde_json::{Map, json};
use swarmlet::oracle::facility::Reach;
use swarmlet::{Findings, Hardware, Mark, Part, Role, Swarm, World};

/// By slot: the head's slot, and how far away it is.
type Heads = [Option<(usize, f64)>];

const HEADLESS: Role = Role::new("unreached", Mark::Failed);

/// Whom a head can serve.
pub fn reach(hardware: Hardware) -> Reach {
    match hardware.radio_range {
        _ if hardware.measured_links => Reach::Linked,
        Some(range) => Reach::Within(range),
        None => Reach::Unlimited,
    }
}

pub fn roles(world: &World, heads: &Heads, [head, member]: [&'static Role; 2]) -> Vec<Part> {
    let part = |(slot, own): (usize, &Option<(usize, f64)>)| match *own {
        Some((own, _)) => if own == slot { head } else { member }.with(world.profiles()[own].id),
        None => HEADLESS.alone(),
    };
    heads.iter().enumerate().map(part).collect()
}

pub fn describe(swarm: &Swarm, heads: &Heads, findings: &mut Findings) {
    let name = |slot: usize| swarm.name_of(swarm.world.profiles()[slot].id);
    let head =
        |(robot, slot): (String, usize)| (robot, json!(heads[slot].map(|(head, _)| name(head))));
    findings.detail("heads", Map::from_iter(swarm.named(|_| true).map(head)));
}
