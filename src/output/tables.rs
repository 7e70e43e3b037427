//! `rounds.csv` and `robots.csv`.

use std::io::{self, Write};

use serde_json::Value;
use swarmlet_sim::Id;

use crate::problem::partners;
use crate::run::{Finished, RoundVerdict};
use crate::text::cell;

/// How every `robots.csv` begins. The coordinates follow.
pub(super) const ROBOT_COLUMNS: &str = "id,kind,role,partner,distance";

/// The fields of `RoundFigures`, then the oracle's, which are empty for a round that it skipped.
const ROUND_COLUMNS: &str =
    "round,activations,changes,busy,broadcasts,bytes,delivered,valid,objective,bound,ratio";
const AXES: [&str; 3] = ["x", "y", "z"];

pub(super) fn write_rounds(run: &Finished, out: &mut dyn Write) -> io::Result<()> {
    let (path, columns) = (run.findings.path.as_ref(), &run.findings.columns);
    let dimensions = run.swarm.world.dimensions().unwrap_or(0);
    let axes = if path.is_some() { &AXES[..] } else { &[] };
    let names = ROUND_COLUMNS.split(',').chain(axes.iter().copied());
    let names = names.chain(columns.iter().map(|&(name, _)| name));
    let loads = &run.usage.loads;
    let names = names.chain(loads.first().map(|_| "load"));
    let mut table = csv::WriterBuilder::new()
        .has_headers(false)
        .from_writer(out);
    table.write_record(names.map(|name| cell(name).into_owned()))?;
    let mut checks = run.checks.iter().peekable();
    for figures in &run.rounds {
        let check = checks.next_if(|check| check.round == figures.round);
        let judged = (
            check.map(|check| check.valid),
            check.and_then(|check| check.objective),
            check.and_then(|check| check.bound),
            check.and_then(RoundVerdict::ratio),
        );
        let round = figures.round as usize;
        let place = path.and_then(|(_, places)| *places.get(round)?);
        let place: Vec<_> = (0..axes.len())
            .map(|axis| place?[..dimensions].get(axis).copied())
            .collect();
        let own: Vec<_> = columns
            .iter()
            .map(|(_, values)| values.get(round).map(flat))
            .collect();
        table.serialize((
            figures,
            judged,
            place,
            own,
            loads.get(round - 1..round).unwrap_or_default(),
        ))?;
    }
    table.flush()
}

/// A value that fits one cell, and that no spreadsheet evaluates.
fn flat(value: &Value) -> Value {
    match value {
        Value::String(text) => cell(text).into(),
        Value::Array(_) | Value::Object(_) => value.to_string().into(),
        _ => value.clone(),
    }
}

pub(super) fn write_robots(run: &Finished, out: &mut dyn Write) -> io::Result<()> {
    let (swarm, world, parts) = (&run.swarm, &run.swarm.world, run.roles());
    let axes = &AXES[..world.dimensions().unwrap_or(0)];
    let slots: Vec<_> = world.slots_by_id().collect();
    let name = |id: Id| cell(&swarm.name_of(id)).into_owned();
    let mut table = csv::Writer::from_writer(out);
    let usage = &run.usage.columns;
    let names = ROBOT_COLUMNS.split(',').chain(axes.iter().copied());
    table.write_record(names.chain(usage.iter().map(|&(name, _)| name)))?;
    for (&slot, partner) in slots.iter().zip(partners(world, &parts, &slots)) {
        let (thing, role) = (&world.profiles()[slot], parts[slot].role);
        let distance = partner
            .filter(|_| role.has_distance)
            .and_then(|(id, known)| {
                known.or_else(|| world.distance_within(slot, world.slot_of(id)?, f64::INFINITY))
            });
        let point = world
            .points()
            .map_or(&[][..], |all| &all[slot][..axes.len()]);
        let partner = partner.map(|(id, _)| name(id));
        table.serialize((
            name(thing.id),
            thing.kind,
            cell(role.name),
            partner,
            distance,
            point,
            Vec::from_iter(usage.iter().map(|(_, values)| values[slot])),
        ))?;
    }
    table.flush()
}
