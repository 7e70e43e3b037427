//! `rounds.csv` and `robots.csv`.

use std::io::{self, Write};

use serde::Serialize;
use swarmlet_central::Stop;
use swarmlet_oracle::nearest_other;
use swarmlet_sim::{Id, World};

use super::text::cell;
use crate::run::{Check, Finished, Role};

/// How every `robots.csv` begins. The coordinates follow.
pub(super) const ROBOT_COLUMNS: &str = "id,kind,role,partner,distance";

/// The oracle's columns of `rounds.csv`, which are empty for a round that it skipped.
#[derive(Serialize)]
struct Judged {
    valid: Option<bool>,
    objective: Option<f64>,
    bound: Option<f64>,
    ratio: Option<f64>,
}

/// The columns of `rounds.csv` that only a vehicle has.
#[derive(Serialize)]
struct Travelled {
    x: Option<f64>,
    y: Option<f64>,
    z: Option<f64>,
    speed: f64,
    catching_up: bool,
}

impl Travelled {
    fn new(stop: &Stop, dimensions: usize) -> Self {
        let [x, y, z] = [0, 1, 2].map(|axis| stop.place?[..dimensions].get(axis).copied());
        Self {
            x,
            y,
            z,
            speed: stop.speed,
            catching_up: stop.catching_up,
        }
    }
}

pub(super) fn write_rounds(run: &Finished, out: &mut dyn Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let mut checks = run.checks.iter().peekable();
    let dimensions = run.swarm.world.dimensions().unwrap_or(0);
    for figures in &run.rounds {
        let check = checks.next_if(|check| check.round == figures.round);
        let judged = Judged {
            valid: check.map(|check| check.valid),
            objective: check.and_then(|check| check.objective),
            bound: check.and_then(|check| check.bound),
            ratio: check.and_then(Check::ratio),
        };
        match run.path.get(figures.round as usize) {
            Some(stop) => table.serialize((figures, judged, Travelled::new(stop, dimensions)))?,
            None => table.serialize((figures, judged))?,
        }
    }
    table.flush()
}

pub(super) fn write_robots(run: &Finished, out: &mut dyn Write) -> io::Result<()> {
    let (swarm, world) = (&run.swarm, &run.swarm.world);
    let axes = &["x", "y", "z"][..world.dimensions().unwrap_or(0)];
    let partners = partners(world, &run.roles);
    let mut table = csv::Writer::from_writer(out);
    table.write_record(ROBOT_COLUMNS.split(',').chain(axes.iter().copied()))?;
    for slot in world.slots_by_id() {
        let (thing, (partner, distance)) = (&world.profiles()[slot], partners[slot]);
        let name = |id: Id| cell(&swarm.name_of(id)).into_owned();
        let point = world
            .points()
            .map_or(&[][..], |all| &all[slot][..axes.len()]);
        let role = run.roles[slot].name();
        table.serialize((
            name(thing.id),
            thing.kind,
            role,
            partner.map(name),
            distance,
            point,
        ))?;
    }
    table.flush()
}

/// For each slot, who serves it, where it goes or whom it follows, and how far away that is.
fn partners(world: &World, roles: &[Role]) -> Vec<(Option<Id>, Option<f64>)> {
    let id = |slot: usize| world.profiles()[slot].id;
    let all = |role| -> Vec<usize> {
        (0..roles.len())
            .filter(|&slot| roles[slot] == role)
            .collect()
    };
    let trip = |slot, goal| world.distance_within(slot, world.slot_of(goal)?, f64::INFINITY);
    let mut partners: Vec<_> = (roles.iter().enumerate())
        .map(|(slot, &role)| match role {
            Role::Open => (Some(id(slot)), Some(0.0)),
            Role::Assigned(treasure) => (Some(treasure), trip(slot, treasure)),
            Role::Leader => (Some(id(slot)), None),
            Role::Follower(leader) => (Some(leader), None),
            _ => (None, None),
        })
        .collect();
    let closed = all(Role::Closed);
    let servers = nearest_other(world, &all(Role::Open), &closed, f64::INFINITY);
    for (slot, server) in closed.into_iter().zip(servers) {
        partners[slot] = server
            .map(|(server, distance)| (id(server), distance))
            .unzip();
    }
    partners
}
