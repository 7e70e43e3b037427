//! Which column holds what, and the roles that the scenario gives.

use super::names;
use super::records::Record;
use crate::source::{Source, shown};
use crate::{Column, Columns};
use crate::{Error, Result};

/// What a table has a row for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Things,
    Trace,
    Links,
}

impl Subject {
    pub(super) fn has(self, role: Role) -> bool {
        match role {
            From | To | Delivery => self == Self::Links,
            Length => false,
            Time | Date => self == Self::Trace,
            _ if ATTRIBUTES.contains(&role) => self == Self::Things,
            _ => self != Self::Links,
        }
    }

    /// The roles that it needs, besides a position.
    fn needs(self) -> &'static [Role] {
        match self {
            Self::Things => &[],
            Self::Trace => &[Time],
            Self::Links => &[From, To, Delivery],
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Things => "table of positions",
            Self::Trace => "trace",
            Self::Links => "table of links",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Id,
    X,
    Y,
    Z,
    Latitude,
    Longitude,
    /// Degrees in one field.
    Position,
    /// Plain coordinates in one field.
    Point,
    Time,
    Date,
    From,
    To,
    Delivery,
    /// Of an edge.
    Length,
    Cost,
    Demand,
    Weight,
    Strength,
    Skills,
    /// An attribute that the caller names.
    Own(&'static str),
}

use Role::*;

pub(super) const AXES: [Role; 3] = [X, Y, Z];
pub(super) const ATTRIBUTES: [Role; 5] = [Cost, Demand, Weight, Strength, Skills];

impl Role {
    /// Its key under `columns`.
    pub fn key(self) -> &'static str {
        match self {
            Id => "id",
            X => "x",
            Y => "y",
            Z => "z",
            Latitude => "latitude",
            Longitude => "longitude",
            Position => "position",
            Point => "point",
            Time => "time",
            Date => "date",
            From => "from",
            To => "to",
            Delivery => "delivery",
            Length => "length",
            Cost => "cost",
            Demand => "demand",
            Weight => "weight",
            Strength => "strength",
            Skills => "skills",
            Own(name) => name,
        }
    }

    pub(super) fn is_place(self) -> bool {
        matches!(self, X | Y | Z | Latitude | Longitude | Position | Point)
    }

    /// Whether its values follow the table's decimal mark.
    pub(super) fn is_number(self) -> bool {
        matches!(
            self,
            X | Y | Z | Time | Cost | Demand | Weight | Strength | Own(_)
        )
    }

    pub fn setting(self, source: &Source) -> String {
        source.key(&format!("columns.{}", self.key()))
    }
}

/// The columns that the scenario chooses.
pub(crate) fn chosen(columns: &Columns) -> impl Iterator<Item = (Role, &Column)> {
    [
        (Id, &columns.id),
        (X, &columns.x),
        (Y, &columns.y),
        (Z, &columns.z),
        (Latitude, &columns.latitude),
        (Longitude, &columns.longitude),
        (Position, &columns.position),
        (Point, &columns.point),
        (Time, &columns.time),
        (Date, &columns.date),
        (From, &columns.from),
        (To, &columns.to),
        (Delivery, &columns.delivery),
        (Length, &columns.length),
        (Cost, &columns.cost),
        (Demand, &columns.demand),
        (Weight, &columns.weight),
        (Strength, &columns.strength),
        (Skills, &columns.skills),
    ]
    .into_iter()
    .filter_map(|(role, column)| Some((role, column.as_ref()?)))
    .chain(columns.own.iter().map(|(name, column)| (Own(name), column)))
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    a == b || names::words(a) == names::words(b) && a.contains(char::is_alphanumeric)
}

/// The column of each role that has one.
#[derive(Default)]
pub(super) struct Roles {
    columns: Vec<(Role, usize)>,
    /// Those that the scenario gives to no column.
    declined: Vec<Role>,
    /// The position column holds "longitude, latitude".
    pub longitude_first: bool,
}

impl Roles {
    pub fn get(&self, role: Role) -> Option<usize> {
        self.columns
            .iter()
            .find(|entry| entry.0 == role)
            .map(|entry| entry.1)
    }

    pub fn set(&mut self, role: Role, column: usize) {
        self.columns.push((role, column));
    }

    /// Gives a role that is still open to a column that is still free.
    pub fn offer(&mut self, role: Role, column: Option<usize>) {
        if let Some(column) = column.filter(|&column| self.lacks(role) && self.is_free(column)) {
            self.set(role, column);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Role, usize)> {
        self.columns.iter().copied()
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.columns.iter().all(|entry| entry.1 != column)
    }

    pub fn lacks(&self, role: Role) -> bool {
        !self.declined.contains(&role) && self.get(role).is_none()
    }

    pub fn is_flat(&self) -> bool {
        self.get(X).or(self.get(Y)).or(self.get(Point)).is_some()
    }

    pub fn is_geographic(&self) -> bool {
        self.get(Latitude)
            .or(self.get(Longitude))
            .or(self.get(Position))
            .is_some()
    }

    /// The roles that the scenario gives. `first` is the header, or else the first row.
    pub fn from_scenario(
        source: &Source,
        subject: Subject,
        first: &Record,
        is_header: bool,
    ) -> Result<Self> {
        let mut roles = Self::default();
        for (role, column) in chosen(&source.options.columns) {
            if !subject.has(role) {
                let (setting, noun) = (role.setting(source), subject.noun());
                return Err(source.file_error(format!("{setting} does nothing in a {noun}")));
            }
            if ATTRIBUTES.contains(&role) && !source.uses(role.key()) {
                continue;
            }
            match column {
                Column::Number(0) if matches!(role, Id | Z | Date) => roles.declined.push(role),
                _ => roles.set(role, find_column(source, first, is_header, role, column)?),
            }
        }
        Ok(roles)
    }

    /// Checks that the subject has its roles, and that they add up to one kind of position.
    pub fn check(&self, source: &Source, subject: Subject, first: &Record) -> Result<()> {
        let (has, line) = (|role| self.get(role).is_some(), first.line);
        if let Some(role) = subject.needs().iter().find(|&&role| !has(role)) {
            let (key, columns) = (role.key(), listed(first));
            let error = source.error(line, format!("no `{key}` is among the columns {columns}"));
            return Err(error.help(format!("set {}", role.setting(source))));
        }
        for (a, b) in [X, Y, Position, Point]
            .into_iter()
            .flat_map(|a| [(a, Latitude), (a, Longitude), (a, Position), (a, Point)])
        {
            if a != b && has(a) && has(b) {
                let (a, b) = (a.setting(source), b.setting(source));
                return Err(source.error(line, format!("{a} and {b} cannot both be set")));
            }
        }
        for (role, needed) in [(Y, X), (Z, Y), (Latitude, Longitude), (Longitude, Latitude)] {
            if has(role) && !has(needed) && !(role == Z && (self.is_geographic() || has(Point))) {
                let cause = format!(
                    "there is a column for {}, but none for {}",
                    role.key(),
                    needed.key()
                );
                return Err(source
                    .error(line, cause)
                    .help(format!("set {}", needed.setting(source))));
            }
        }
        Ok(())
    }
}

/// The index of a column that the scenario gives. `first` is the header, or else the first row.
pub(crate) fn find_column(
    source: &Source,
    first: &Record,
    is_header: bool,
    role: Role,
    column: &Column,
) -> Result<usize> {
    let (setting, width) = (role.setting(source), first.fields.len());
    let cause = match column {
        Column::Number(number) if (1..=width).contains(number) => return Ok(number - 1),
        Column::Name(name) if is_header => return find_name(source, first, role, name),
        Column::Number(number) => {
            format!("{setting} is {number}, but the columns are 1 to {width}")
        }
        Column::Name(name) => format!("{setting} is {}, but no header names it", shown(name)),
    };
    Err(source.error(first.line, cause))
}

pub(super) fn find_name(source: &Source, header: &Record, role: Role, name: &str) -> Result<usize> {
    let matching = |same: fn(&str, &str) -> bool| -> Vec<usize> {
        (0..header.fields.len())
            .filter(|&column| same(header.field(column), name))
            .collect()
    };
    let exact = matching(|a, b| a == b);
    match if exact.is_empty() {
        matching(same_name)
    } else {
        exact
    }[..]
    {
        [column] => Ok(column),
        [first, second, ..] => Err(two_candidates(source, header, role, [first, second])),
        [] => {
            let (setting, name) = (role.setting(source), shown(name));
            let error = source.error(
                header.line,
                format!("{setting} is {name}, but no column is"),
            );
            Err(error.help(format!("the columns are {}", listed(header))))
        }
    }
}

pub(super) fn two_candidates(
    source: &Source,
    header: &Record,
    role: Role,
    columns: [usize; 2],
) -> Error {
    let [a, b] = columns.map(|at| format!("{} (column {})", shown(header.field(at)), at + 1));
    source
        .error(
            header.line,
            format!("both {a} and {b} could be the {}", role.key()),
        )
        .help(format!(
            "set {} to the name or number of one",
            role.setting(source)
        ))
}

pub(super) fn listed(record: &Record) -> String {
    const MOST: usize = 20;
    let mut names: Vec<_> = record.filled().take(MOST).map(shown).collect();
    names.extend(record.filled().nth(MOST).map(|_| "…".to_owned()));
    names.join(", ")
}
