//! The CSV of SUMO itself, with one set of columns, and of `xml2csv.py`, with a set for each kind.

use super::{KINDS, Recording, Sample, Source, Trace};
use crate::table::{Role, Subject, Table};
use crate::{Column, Columns, Legend, ReadOptions, Result};

fn header<'a>(source: &Source<'a>) -> Vec<&'a str> {
    let line = source.text.lines().next().unwrap_or_default();
    let names = line.split([';', ',', '\t']);
    names.map(|name| name.trim_matches(['"', ' '])).collect()
}

/// The kinds that have columns.
fn kinds(header: &[&str]) -> Vec<&'static str> {
    let has = |kind: &&str| {
        ["id", "x", "y"]
            .iter()
            .all(|name| header.contains(&&*format!("{kind}_{name}")))
    };
    KINDS.into_iter().filter(has).collect()
}

pub(in crate::trace) fn recognises(source: &Source) -> bool {
    let header = header(source);
    let is_left_to_us = source.options.columns == Columns::default();
    is_left_to_us && header.contains(&"timestep_time") && !kinds(&header).is_empty()
}

pub(in crate::trace) fn read(source: &Source) -> Result<Trace> {
    let header = header(source);
    let (kinds, mut recording, mut legend) = (kinds(&header), Recording::new(), Legend::default());
    for &kind in &kinds {
        let options = &ReadOptions {
            columns: columns(&header, kind, kinds.len() == 1),
            ..source.options.clone()
        };
        let source = &Source { options, ..*source };
        let table = Table::open(source, Subject::Trace)?.with_decimal()?;
        let times = table.times()?;
        table.for_each_row(|row| {
            let (line, time) = (row.line, table.time(row, times)?);
            recording.samples.note_moment(time);
            let field = |role| table.field(row, role);
            match field(Role::Id).unwrap_or_default() {
                "" if table.lacks_position(row) => {}
                "" => return Err(source.error(line, "the id is empty")),
                id => {
                    let (point, kind) = (table.point(row)?, field(TYPE).unwrap_or(kind));
                    recording.add((kind, id), Sample { line, time, point }, field(SPEED));
                }
            }
            Ok(())
        })?;
        add_legend(&mut legend, table.legend());
    }
    let trace = recording.into_trace(source, None)?;
    legend.unit = trace.legend.unit;
    Ok(Trace {
        format: "SUMO CSV",
        legend,
        ..trace
    })
}

const TYPE: Role = Role::Own("type");
const SPEED: Role = Role::Own("speed");

/// Where all kinds share the columns, only the type tells a person from a vehicle of the same id.
fn columns(header: &[&str], kind: &str, is_shared: bool) -> Columns {
    let column = |name: &str| {
        let name = format!("{kind}_{name}");
        header
            .contains(&name.as_str())
            .then_some(Column::Name(name))
    };
    let own = [SPEED].into_iter().chain(is_shared.then_some(TYPE));
    Columns {
        time: Some(Column::Name("timestep_time".into())),
        id: column("id"),
        x: column("x"),
        y: column("y"),
        z: column("z").or(Some(Column::Number(0))),
        own: own
            .filter_map(|role| Some((role.key(), column(role.key())?)))
            .collect(),
        ..Columns::default()
    }
}

/// Keeps the first kind's columns, and ignores only what every kind does.
fn add_legend(all: &mut Legend, more: Legend) {
    if all.columns.is_empty() {
        *all = more;
    } else {
        all.ignored.retain(|column| more.ignored.contains(column));
    }
}
