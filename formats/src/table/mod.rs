//! Tables, however they were saved.

mod header;
mod headerless;
pub(super) mod layout;
pub(super) mod names;
pub(super) mod numbers;
pub(super) mod records;
mod roles;

use std::collections::BTreeMap;

use super::source::{Quantity, Source, shown};
use super::{Dataset, Decimal, Geometry, MAX_THINGS, parse_skills};
use crate::Result;
use layout::Layout;
use numbers::DecimalEvidence;
use records::Record;
use roles::{AXES, Role};

const AMOUNTS: [Role; 4] = [Role::Cost, Role::Demand, Role::Weight, Role::Strength];

pub(super) fn read(source: &Source) -> Result<Dataset> {
    let layout = layout::find(source)?;
    let mut table = Table {
        source,
        layout,
        decimal: Decimal::Point,
    };
    table.decimal = table.find_decimal()?;
    let mut values = Values::default();
    let last = table.for_each_row(|row| table.read_row(row, &mut values))?;
    if let Some(label) = last.filled().next().filter(|label| is_summary(label)) {
        let cause = format!("the row {} sums up the others", shown(label));
        return Err(source
            .error(last.line, cause)
            .help("delete it, or start it with `# `"));
    }
    table.finish(values)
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

struct Table<'a> {
    source: &'a Source<'a>,
    layout: Layout<'a>,
    decimal: Decimal,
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

impl<'a> Table<'a> {
    /// Visits each row that is not a comment, and returns the last.
    fn for_each_row(&self, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<Record<'a>> {
        let mut rows = self.layout.rows.clone();
        let (mut row, mut last) = (Record::default(), Record::default());
        while rows.read(&mut row) {
            if row.is_marked && !self.may_be_marked_id(&row) {
                continue;
            }
            if last.line > 0 && last.is_marked != row.is_marked {
                let marked = if row.is_marked { &row } else { &last };
                let cause = format!("{} may start a comment or a row", shown(marked.field(0)));
                let help =
                    "put a space after a comment's mark, or quotes around a row's first field";
                return Err(self.source.error(marked.line, cause).help(help));
            }
            self.check_width(&row)?;
            visit(&row)?;
            std::mem::swap(&mut row, &mut last);
        }
        Ok(last)
    }

    /// Whether a line such as `#7,1.5,2.5` has the shape of a row.
    fn may_be_marked_id(&self, row: &Record) -> bool {
        let after_mark = row.field(0).strip_prefix('#');
        after_mark.is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
            && self.check_width(row).is_ok()
            && row.filled().any(numbers::is_number)
    }

    fn check_width(&self, row: &Record) -> Result<()> {
        let first = &self.layout.first;
        let (found, wanted, verdict) = if row.fields.len() < first.width() {
            (row.fields.len(), first.width(), "short")
        } else if row.width() > first.fields.len() {
            (row.width(), first.fields.len(), "long")
        } else {
            return Ok(());
        };
        let model = if self.layout.has_header {
            "the header"
        } else {
            "the first row"
        };
        let line = first.line;
        let cause = format!(
            "the row is too {verdict}: {model} on line {line} has {wanted} fields, this has {found}"
        );
        let error = self.source.error(row.line, cause);
        Err(match found > wanted {
            true => error.help("put quotes around a field that holds the separator"),
            false => error,
        })
    }

    fn find_decimal(&self) -> Result<Decimal> {
        let text = self.source.text;
        if let Some(decimal) = self.source.options.decimal {
            return Ok(decimal);
        }
        // Spares most tables a pass: none of their fields can hold a comma.
        if !text.contains(if self.layout.rows.separator == ',' {
            '"'
        } else {
            ','
        }) {
            return Ok(Decimal::Point);
        }
        let own = self.source.options.own_attributes.iter().copied();
        let numeric = AXES.into_iter().chain(AMOUNTS).chain(own.map(Role::Own));
        let columns: Vec<_> = numeric
            .filter_map(|role| self.layout.roles.get(role))
            .collect();
        let mut evidence = DecimalEvidence::default();
        self.for_each_row(|row| {
            columns
                .iter()
                .for_each(|&column| evidence.note(row.line, row.field(column)));
            Ok(())
        })?;
        evidence.decide(self.source)
    }

    fn field<'r>(&self, row: &'r Record, role: Role) -> Option<&'r str> {
        Some(row.field(self.layout.roles.get(role)?))
    }

    fn number(&self, row: &Record, role: Role, kind: Quantity) -> Result<Option<f64>> {
        let read = |text| {
            let value = numbers::parse(text, self.decimal);
            self.source
                .check(row.line, role.key(), text, value, kind)
                .map_err(|error| match value.is_none() && numbers::is_number(text) {
                    true => error.help(format!("check {}", self.source.key("decimal"))),
                    false => error,
                })
        };
        self.field(row, role).map(read).transpose()
    }

    fn read_row(&self, row: &Record, values: &mut Values) -> Result<()> {
        let fail = |cause| self.source.error(row.line, cause);
        if values.lines.len() == MAX_THINGS {
            return Err(fail(format!("the table has more than {MAX_THINGS} rows")));
        }
        values.lines.push(row.line);
        values.points.push(self.point(row)?);
        match self.field(row, Role::Id) {
            Some("") => return Err(fail("the id is empty".to_owned()).help(self.id_advice())),
            id => values.names.extend(id.map(str::to_owned)),
        }
        for (role, column) in AMOUNTS.into_iter().zip(&mut values.amounts) {
            let kind = if role == Role::Demand {
                Quantity::Demand
            } else {
                Quantity::Amount
            };
            column.extend(self.number(row, role, kind)?);
        }
        for &name in &self.source.options.own_attributes {
            if let Some(value) = self.number(row, Role::Own(name), Quantity::Coordinate)? {
                values.own.entry(name).or_default().push(value);
            }
        }
        if let Some(text) = self.field(row, Role::Skills) {
            let unknown = || {
                fail(format!(
                    "skills {} are not `a`, `b`, `ab` or none",
                    shown(text)
                ))
            };
            values.skills.push(parse_skills(text).ok_or_else(unknown)?);
        }
        Ok(())
    }

    fn point(&self, row: &Record) -> Result<[f64; 3]> {
        let mut point = [0.0; 3];
        for (value, axis) in point.iter_mut().zip(AXES) {
            *value = self.number(row, axis, Quantity::Coordinate)?.unwrap_or(0.0);
        }
        if let Some([latitude, longitude]) = self.degrees(row)? {
            let read = |what, text, kind| {
                self.source
                    .check(row.line, what, text, numbers::parse_degrees(text), kind)
            };
            point[0] = read("latitude", latitude, Quantity::Latitude)?;
            point[1] = read("longitude", longitude, Quantity::Longitude)?;
        }
        Ok(point)
    }

    /// The text of a row's latitude and longitude.
    fn degrees<'r>(&self, row: &'r Record) -> Result<Option<[&'r str; 2]>> {
        let Some(text) = self.field(row, Role::Position) else {
            let pair = self
                .field(row, Role::Latitude)
                .zip(self.field(row, Role::Longitude));
            return Ok(pair.map(Into::into));
        };
        let mut pair = numbers::split_pair(text).ok_or_else(|| {
            let cause = format!("the position {} is not `latitude, longitude`", shown(text));
            let help = format!("for other coordinates set {}", Role::X.setting(self.source));
            self.source.error(row.line, cause).help(help)
        })?;
        if self.layout.roles.longitude_first {
            pair.reverse();
        }
        Ok(Some(pair))
    }

    fn id_advice(&self) -> String {
        let setting = Role::Id.setting(self.source);
        format!(
            "if this column is not the id, set {setting} to another, or to 0 to number the rows"
        )
    }

    fn finish(&self, values: Values) -> Result<Dataset> {
        let Values {
            lines,
            names,
            points,
            amounts,
            skills,
            own,
        } = values;
        if lines.is_empty() {
            return Err(self.source.nothing());
        }
        self.source
            .distinct(&names, &lines)
            .map_err(|error| error.help(self.id_advice()))?;
        let roles = &self.layout.roles;
        let geometry = match AXES.iter().filter_map(|&axis| roles.get(axis)).count() {
            _ if roles.is_geographic() => Geometry::Geographic(points),
            dimensions => Geometry::Points { dimensions, points },
        };
        let things = match names.is_empty() {
            true => Dataset::numbered(lines.len(), geometry),
            false => Dataset::new(names, geometry),
        };
        let [cost, demand, weight, strength] = amounts.map(filled);
        Ok(Dataset {
            cost,
            demand,
            weight,
            strength,
            skills: filled(skills),
            own,
            ..things
        })
    }
}

fn filled<T>(column: Vec<T>) -> Option<Vec<T>> {
    (!column.is_empty()).then_some(column)
}
