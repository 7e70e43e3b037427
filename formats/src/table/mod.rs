//! Tables of things, of samples and of links, however they were saved.

mod candidates;
pub(super) mod exports;
mod header;
mod headerless;
pub(super) mod layout;
pub(super) mod names;
pub(super) mod numbers;
mod position;
pub(super) mod records;
pub(super) mod roles;
mod things;
pub(super) mod times;
mod units;

use crate::source::{Quantity, Source, shown};
use crate::{Column, Decimal, Legend, Result};
use layout::Layout;
use numbers::DecimalEvidence;
use records::Record;
pub(crate) use roles::{Role, Subject};
pub(super) use things::read;
use units::Units;

/// A table whose columns are understood, ready to give its rows.
pub(crate) struct Table<'a> {
    pub source: &'a Source<'a>,
    subject: Subject,
    layout: Layout<'a>,
    units: Units,
    decimal: Decimal,
    /// How many coordinates share a field in the first row.
    parts: usize,
}

impl<'a> Table<'a> {
    /// Looks at the top of the table only.
    pub fn open(source: &'a Source<'a>, subject: Subject) -> Result<Self> {
        let layout = layout::find(source, subject)?;
        Ok(Self {
            parts: position::parts_in_first_row(&layout),
            source,
            subject,
            units: Units::of(&layout),
            layout,
            decimal: source.options.decimal.unwrap_or(Decimal::Point),
        })
    }

    /// Settles the decimal mark, for which every row counts.
    pub fn with_decimal(mut self) -> Result<Self> {
        let is_comma_separated = self.layout.rows.separator == ',';
        // Spares most tables a pass: none of their fields can hold a comma.
        let telltale = if is_comma_separated { '"' } else { ',' };
        if self.source.options.decimal.is_some() || !self.source.text.contains(telltale) {
            return Ok(self);
        }
        let numeric = self.layout.roles.iter().filter(|entry| entry.0.is_number());
        let columns: Vec<_> = numeric.map(|(_, column)| column).collect();
        let mut evidence = DecimalEvidence::default();
        self.for_each_row(|row| {
            for &column in &columns {
                evidence.note(row.line, row.field(column));
            }
            Ok(())
        })?;
        self.decimal = evidence.decide(self.source)?;
        Ok(self)
    }

    pub fn has_header(&self) -> bool {
        self.layout.has_header
    }

    /// Whether the ONE simulator's line of bounds stands above the rows.
    pub fn has_bounds(&self) -> bool {
        self.layout.has_bounds
    }

    pub fn has(&self, role: Role) -> bool {
        self.layout.roles.get(role).is_some()
    }

    /// The rows that are no comments, unchecked.
    pub fn rows(&self) -> impl Iterator<Item = Record<'a>> + use<'a> {
        self.layout.rows.clone().unmarked()
    }

    /// Visits each row that is not a comment, and returns the last.
    pub fn for_each_row(&self, mut visit: impl FnMut(&Record) -> Result<()>) -> Result<Record<'a>> {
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

    /// Whether a line such as `#7,1.5,2.5` has the shape of a row. In a log it is a row left out.
    fn may_be_marked_id(&self, row: &Record) -> bool {
        let after_mark = row.field(0).strip_prefix('#');
        self.subject == Subject::Things
            && after_mark.is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
            && self.check_width(row).is_ok()
            && row.filled().any(numbers::is_number)
    }

    fn check_width(&self, row: &Record) -> Result<()> {
        let first = &self.layout.first;
        // Recorders leave off the last fields of a sample where they have nothing to put there.
        let may_be_short = self.subject == Subject::Trace;
        let (found, wanted, verdict) = if row.fields.len() < first.width() && !may_be_short {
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

    pub fn field<'r>(&self, row: &'r Record, role: Role) -> Option<&'r str> {
        Some(row.field(self.layout.roles.get(role)?))
    }

    pub fn number(&self, row: &Record, role: Role, kind: Quantity) -> Result<Option<f64>> {
        let read = |text| {
            let value = numbers::parse(text, self.decimal);
            self.source
                .check(row.line, role.key(), text, value, kind)
                .map_err(|error| match value.is_none() && numbers::is_number(text) {
                    true => error.help(format!("check {}", self.source.key("decimal"))),
                    false if role == Role::Z => {
                        let setting = role.setting(self.source);
                        error.help(format!("to ignore heights, set {setting} to 0"))
                    }
                    false => error,
                })
        };
        self.field(row, role).map(read).transpose()
    }

    /// Whether the header says that deliveries are percentages.
    pub fn is_in_percent(&self) -> bool {
        self.units.is_percent
    }

    /// The columns that have no role.
    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        let Layout { first, roles, .. } = &self.layout;
        (0..first.fields.len()).filter(|&column| roles.is_free(column))
    }

    /// What was made of the columns.
    pub fn legend(&self) -> Legend {
        let Layout { first, roles, .. } = &self.layout;
        let label = |column| match first.field(column).trim_start_matches(['#', '%', '/', ' ']) {
            name if self.layout.has_header && !name.is_empty() => Column::Name(name.into()),
            _ => Column::Number(column + 1),
        };
        let top: Vec<_> = self.rows().take(layout::SAMPLE).collect();
        let is_filled = |column| {
            top.iter()
                .chain([first])
                .any(|row| !row.field(column).is_empty())
        };
        let mut used: Vec<_> = roles.iter().collect();
        used.sort_by_key(|&(_, column)| column);
        let free = self.free_columns().filter(|&column| is_filled(column));
        Legend {
            columns: used
                .iter()
                .map(|&(role, at)| (role.key(), label(at)))
                .collect(),
            ignored: free.map(label).collect(),
            unit: self.units.length,
        }
    }
}
