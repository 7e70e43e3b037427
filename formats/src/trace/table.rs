//! Tables with a row for each sample, and the ONE simulator's, which start with a line of bounds.

use std::collections::HashSet;

use super::samples::{Sample, Samples};
use super::{Source, Trace};
use crate::Result;
use crate::ids::whole;
use crate::source::shown;
use crate::table::records::Record;
use crate::table::times::{DAY, Times};
use crate::table::{Role, Subject, Table};

/// The name of the robot in a log that has only one.
const ONLY_ROBOT: &str = "1";

pub(super) fn read(source: &Source) -> Result<Trace> {
    let table = Table::open(source, Subject::Trace)?.with_decimal()?;
    check_columns(&table)?;
    let (times, mut samples) = (table.times()?, Samples::default());
    table.for_each_row(|row| {
        let time = table.time(row, times)?;
        match table.field(row, Role::Id).unwrap_or(ONLY_ROBOT) {
            "" if table.lacks_position(row) => samples.note_moment(time),
            "" => return Err(source.error(row.line, "the id is empty")),
            id => {
                let (line, point) = (row.line, table.point(row)?);
                let way = samples.way_of(id);
                if times == Times::Clock
                    && way.last().is_some_and(|last| last.time - time > DAY / 2.0)
                {
                    let error = source.error(line, "the clock goes back, as it does at midnight");
                    return Err(error.help("add the date to each time, or sort the rows by time"));
                }
                way.push(Sample { line, time, point });
            }
        }
        Ok(())
    })?;
    if let Times::Dates { .. } = times {
        samples.count_from_midnight();
    }
    for name in samples.names() {
        *name = whole(name).into_owned();
    }
    let trace = samples
        .into_trace(source)
        .map_err(|error| match table.has(Role::Id) {
            true => error,
            false => error.help(id_advice(source)),
        });
    let mut trace = Trace {
        format: if table.has_bounds() { "ONE" } else { "table" },
        legend: table.legend(),
        robots_come_and_go: !table.has_bounds(),
        ..trace?
    };
    if table.is_geographic() {
        trace.project();
    }
    Ok(trace)
}

/// Whether a robot has a second row. With no column of ids, all rows are one robot's.
pub(super) fn repeats_a_robot(table: &Table) -> bool {
    let mut seen = HashSet::new();
    let id = |row: Record| table.field(&row, Role::Id).unwrap_or(ONLY_ROBOT).to_owned();
    table.rows().map(id).any(|id| !seen.insert(id))
}

fn id_advice(source: &Source) -> String {
    let setting = Role::Id.setting(source);
    format!("set {setting} to the column that names the robots, or to 0 if there is only one")
}

/// Refuses a table whose first rows show that the ids are not where they were looked for.
fn check_columns(table: &Table) -> Result<()> {
    let source = table.source;
    let top: Vec<_> = table.rows().take(crate::table::layout::SAMPLE).collect();
    let is_fraction = |text: &str| text.parse::<f64>().is_ok_and(|value| value.fract() != 0.0);
    if source.options.columns.id.is_some() {
        return Ok(());
    }
    if !table.has(Role::Id) {
        let takes_turns = |&column: &usize| {
            let values: Vec<_> = top.iter().map(|row| row.field(column)).collect();
            let changes = values.windows(2).filter(|pair| pair[0] != pair[1]).count();
            let distinct = values.iter().collect::<HashSet<_>>().len();
            let is_measured = values.iter().any(|value| is_fraction(value));
            !is_measured && 2 * changes > values.len() && 2 * distinct <= values.len()
        };
        if let Some(column) = table.free_columns().find(takes_turns) {
            let cause = format!(
                "no column is called `id`, but column {} may name robots",
                column + 1
            );
            return Err(source.file_error(cause).help(id_advice(source)));
        }
    } else if !table.has_header() {
        let has = |row: &Record, role| table.field(row, role).is_some_and(is_fraction);
        let swapped = top.iter().find(|row| has(row, Role::Id));
        if let Some(row) = swapped.filter(|_| !top.iter().any(|row| has(row, Role::Time))) {
            let id = shown(table.field(row, Role::Id).unwrap_or_default());
            let [time, key] = [Role::Time, Role::Id].map(|role| role.setting(source));
            let cause = format!("the table has no header, and the id {id} looks like a time");
            let help = format!("add a header, or number the columns with {time} and {key}");
            return Err(source.error(row.line, cause).help(help));
        }
    }
    Ok(())
}
