//! A table with a row for each robot or treasure.

use std::collections::BTreeMap;

use super::names;
use super::records::Record;
use super::{Role, Subject, Table};
use crate::source::{Quantity, Source, shown};
use crate::{Dataset, Geometry, MAX_THINGS, Result, parse_skills};

const AMOUNTS: [Role; 4] = [Role::Cost, Role::Demand, Role::Weight, Role::Strength];
/// A name, a point and the search for repeats, in lists that grow by doubling.
const BYTES_PER_ROW: usize = 160;

pub(crate) fn read(source: &Source) -> Result<Dataset> {
    source.check_memory(BYTES_PER_ROW)?;
    let table = Table::open(source, Subject::Things)?.with_decimal()?;
    let mut values = Values::default();
    let last = table.for_each_row(|row| values.add(&table, row))?;
    if let Some(label) = last.filled().next().filter(|label| is_summary(label)) {
        let cause = format!("the row {} sums up the others", shown(label));
        return Err(source
            .error(last.line, cause)
            .help("delete it, or start it with `# `"));
    }
    values.finish(&table)
}

fn is_summary(label: &str) -> bool {
    const LABELS: [&str; 7] = [
        "total",
        "totals",
        "grand total",
        "sum",
        "summe",
        "mean",
        "average",
    ];
    LABELS.contains(&names::words(label).join(" ").as_str())
}

/// The columns read so far. Those that the table lacks stay empty.
#[derive(Default)]
struct Values {
    lines: Vec<usize>,
    names: Vec<String>,
    points: Vec<[f64; 3]>,
    amounts: [Vec<f64>; AMOUNTS.len()],
    skills: Vec<u8>,
    own: BTreeMap<&'static str, Vec<f64>>,
}

impl Values {
    fn add(&mut self, table: &Table, row: &Record) -> Result<()> {
        let source = table.source;
        let fail = |cause| source.error(row.line, cause);
        if self.lines.len() == MAX_THINGS {
            return Err(fail(format!("the table has more than {MAX_THINGS} rows")));
        }
        self.lines.push(row.line);
        self.points.push(table.point(row)?);
        match table.field(row, Role::Id) {
            Some("") => return Err(fail("the id is empty".to_owned()).help(id_advice(source))),
            id => self.names.extend(id.map(str::to_owned)),
        }
        for (role, column) in AMOUNTS.into_iter().zip(&mut self.amounts) {
            let kind = if role == Role::Demand {
                Quantity::Demand
            } else {
                Quantity::Amount
            };
            column.extend(table.number(row, role, kind)?);
        }
        for &name in &source.options.own_attributes {
            if let Some(value) = table.number(row, Role::Own(name), Quantity::Coordinate)? {
                self.own.entry(name).or_default().push(value);
            }
        }
        if let Some(text) = table.field(row, Role::Skills) {
            let unknown = || {
                fail(format!(
                    "skills {} are not `a`, `b`, `ab` or none",
                    shown(text)
                ))
            };
            self.skills.push(parse_skills(text).ok_or_else(unknown)?);
        }
        Ok(())
    }

    fn finish(self, table: &Table) -> Result<Dataset> {
        let (source, points) = (table.source, self.points);
        if self.lines.is_empty() {
            return Err(source.nothing());
        }
        source.distinct(&self.names, &self.lines).map_err(|error| {
            match Table::open(source, Subject::Trace).is_ok_and(|trace| trace.has_header()) {
                true => error.help("the table has times: a trace belongs in `mobility.file`"),
                false => error.help(id_advice(source)),
            }
        })?;
        let geometry = match table.dimensions() {
            _ if table.is_geographic() => Geometry::Geographic(points),
            dimensions => Geometry::Points { dimensions, points },
        };
        let things = match self.names.is_empty() {
            true => Dataset::numbered(self.lines.len(), geometry),
            false => Dataset::new(self.names, geometry),
        };
        let [cost, demand, weight, strength] = self.amounts.map(filled);
        Ok(Dataset {
            legend: table.legend(),
            cost,
            demand,
            weight,
            strength,
            skills: filled(self.skills),
            own: self.own,
            ..things
        })
    }
}

fn id_advice(source: &Source) -> String {
    let setting = Role::Id.setting(source);
    format!("if this column is not the id, set {setting} to another, or to 0 to number the rows")
}

fn filled<T>(column: Vec<T>) -> Option<Vec<T>> {
    (!column.is_empty()).then_some(column)
}
