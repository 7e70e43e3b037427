//! The roles of a table's columns, guessed from the names in its header.

use super::layout::SAMPLE;
use super::names::{self, Certainty};
use super::records::{Record, Records};
use super::roles::Role::{self, *};
use super::roles::{ATTRIBUTES, Roles, Subject, find_name, listed, same_name, two_candidates};
use super::{exports, position, times};
use crate::source::{Source, shown};
use crate::{Error, Result};

impl Roles {
    /// The scenario's roles, and for the other columns those that their names suggest.
    pub fn from_header(
        source: &Source,
        subject: Subject,
        header: &Record,
        rows: &Records,
    ) -> Result<Self> {
        let mut roles = Self::from_scenario(source, subject, header, true)?;
        for &name in &source.options.own_attributes {
            let is_named = header.fields.iter().any(|field| same_name(field, name));
            if is_named && roles.get(Own(name)).is_none() {
                roles.set(Own(name), find_name(source, header, Own(name), name)?);
            }
        }
        let names = header.fields.iter().enumerate();
        let suggestions = names
            .filter(|&(column, _)| roles.is_free(column))
            .filter_map(|(column, name)| Some((column, names::recognise(name, subject)?)))
            .collect();
        let mut guesses = Guesses {
            source,
            subject,
            header,
            rows,
            suggestions,
            roles,
        };
        match subject {
            Subject::Things => guesses.things()?,
            Subject::Trace => guesses.trace()?,
            Subject::Links => guesses.links()?,
        }
        guesses.roles.check(source, subject, header)?;
        Ok(guesses.roles)
    }
}

/// What the names in a header suggest.
struct Guesses<'a> {
    source: &'a Source<'a>,
    subject: Subject,
    header: &'a Record<'a>,
    rows: &'a Records<'a>,
    suggestions: Vec<(usize, (Role, Certainty))>,
    /// Those that are settled.
    roles: Roles,
}

impl Guesses<'_> {
    fn things(&mut self) -> Result<()> {
        self.place()?;
        self.take(Id, Certainty::Possible)?;
        if self.roles.lacks(Id) {
            let spare = self.suggested(Id, Certainty::Spare);
            let mut spare = spare.filter(|&(at, _)| exports::is_distinct(self.rows, at));
            let is_indexed = exports::is_index(self.header.field(0)) && self.roles.is_free(0);
            let index = || (is_indexed && exports::holds_names(self.rows)).then_some(0);
            let column = spare.next().map(|(column, _)| column).or_else(index);
            drop(spare);
            self.roles.offer(Id, column);
        }
        let source = self.source;
        let mut used = ATTRIBUTES
            .into_iter()
            .filter(|role| source.uses(role.key()));
        used.try_for_each(|role| self.take(role, Certainty::Possible))
    }

    fn trace(&mut self) -> Result<()> {
        self.place()?;
        self.take(Time, Certainty::Vague)?;
        self.take(Id, Certainty::Vague)?;
        let first = self.rows.clone().unmarked().next().unwrap_or_default();
        let date = self.surest(Date, Certainty::Vague)?;
        match self.roles.get(Time) {
            Some(time) if times::is_clock(first.field(time)) => self.roles.offer(Date, date),
            _ => self.roles.offer(Time, date),
        }
        // pandas writes an index of times with no name.
        let is_timed = exports::is_index(self.header.field(0)) && times::is_time(first.field(0));
        self.roles.offer(Time, is_timed.then_some(0));
        // A comment may call one of the usual `time id x y` anything.
        let is_usual = self.roles.get(Time) == Some(0) || self.roles.get(Id) == Some(1);
        if self.header.is_marked && is_usual && self.roles.get(X) == Some(2) {
            self.roles.offer(Time, Some(0));
            self.roles.offer(Id, Some(1));
        }
        Ok(())
    }

    fn links(&mut self) -> Result<()> {
        for role in [From, To, Delivery] {
            self.take(role, Certainty::Possible)?;
        }
        // A comment may call the third column anything but its opposite.
        if self.header.is_marked && self.header.width() == 3 {
            let is_loss = names::means_loss(self.header.field(2));
            self.roles.offer(Delivery, (!is_loss).then_some(2));
        }
        Ok(())
    }

    fn suggested(&self, role: Role, least: Certainty) -> impl Iterator<Item = (usize, Certainty)> {
        let all = self.suggestions.iter();
        all.filter(move |(_, guess)| guess.0 == role && guess.1 >= least)
            .map(|&(column, guess)| (column, guess.1))
    }

    fn surest(&self, role: Role, least: Certainty) -> Result<Option<usize>> {
        let best = self
            .suggested(role, least)
            .map(|guess| guess.1)
            .fold(least, Ord::max);
        let mut columns: Vec<_> = self.suggested(role, best).map(|guess| guess.0).collect();
        // A log has many columns of one kind, and the plainest name is that of the main one.
        if self.subject != Subject::Things {
            let length = |column: &usize| names::words(self.header.field(*column)).len();
            let shortest = columns.iter().map(length).min();
            columns.retain(|column| Some(length(column)) == shortest);
            columns.truncate(if best == Certainty::Sure { 2 } else { 1 });
        }
        match columns[..] {
            [a, b, ..] => Err(two_candidates(self.source, self.header, role, [a, b])),
            _ => Ok(columns.first().copied()),
        }
    }

    /// Gives a role that is still open to its surest column.
    fn take(&mut self, role: Role, least: Certainty) -> Result<()> {
        if self.roles.lacks(role) {
            let column = self.surest(role, least)?;
            self.roles.offer(role, column);
        }
        Ok(())
    }

    fn place(&mut self) -> Result<()> {
        match self.kind_of_place()? {
            X => self.axes(&[X, Y, Z])?,
            Latitude => self.axes(&[Latitude, Longitude, Z])?,
            _ => self.one_field()?,
        }
        // GIS programs export a column of heights even where they know none.
        let top: Vec<_> = self.rows.clone().unmarked().take(SAMPLE).collect();
        let is_empty = |column| top.iter().all(|row| row.field(column).is_empty());
        self.suggestions
            .retain(|&(column, (role, _))| role != Z || !is_empty(column));
        let roles = &self.roles;
        let is_survey = roles
            .get(X)
            .is_some_and(|x| names::is_easting(self.header.field(x)));
        if roles.is_geographic() || is_survey && roles.get(Y).is_some() {
            self.take(Z, Certainty::Possible)
        } else if roles.get(Y).or(roles.get(Point)).is_some() {
            // Beside x and y, a "height" is as likely the robot's own.
            self.take(Z, Certainty::Likely)
        } else {
            self.check_line()
        }
    }

    /// The first role of those that give the position.
    fn kind_of_place(&self) -> Result<Role> {
        let (source, chosen) = (self.source, &self.roles);
        let name = |roles: &[Role], least| {
            let mut found = roles.iter().flat_map(|&role| self.suggested(role, least));
            found
                .next()
                .map(|(column, _)| shown(self.header.field(column)))
        };
        let names = |least| (name(&[X, Y], least), name(&[Latitude, Longitude], least));
        let first = self.rows.clone().unmarked().next().unwrap_or_default();
        let mut pairs = self.suggested(Position, Certainty::Spare).peekable();
        let has_pair = pairs.peek().is_some();
        let pair_is_number = pairs.all(|(at, _)| first.field(at).parse::<f64>().is_ok());
        Ok(match (names(Certainty::Sure), names(Certainty::Vague)) {
            _ if chosen.get(Position).or(chosen.get(Point)).is_some() => Position,
            _ if chosen.is_flat() => X,
            _ if chosen.is_geographic() => Latitude,
            // A log's local coordinates stand beside the degrees that they were made from.
            ((Some(flat), Some(degrees)), _) if self.subject == Subject::Things => {
                let cause = format!("both {flat} and {degrees} could give the position");
                let [x, latitude] = [X, Latitude].map(|role| role.setting(source));
                let error = source.error(self.header.line, cause);
                return Err(error.help(format!("set {x} or {latitude}")));
            }
            ((Some(_), _), _) => X,
            ((_, Some(_)), _) => Latitude,
            _ if has_pair && !pair_is_number => Position,
            (_, (Some(_), _)) => X,
            (_, (_, Some(_))) => Latitude,
            _ if has_pair => Position,
            _ => return Err(no_position(source, self.header)),
        })
    }

    /// Of names such as `center_x`, only those go together that differ in the axis alone.
    fn axes(&mut self, axes: &[Role]) -> Result<()> {
        for &axis in axes {
            self.take(axis, Certainty::Sure)?;
        }
        self.take(axes[0], Certainty::Vague)?;
        let stem = |column| names::stem(self.header.field(column));
        let wanted = self.roles.get(axes[0]).map(stem);
        for &axis in &axes[1..] {
            let mut columns = self.suggested(axis, Certainty::Vague).map(|guess| guess.0);
            let column = columns.find(|&at| Some(stem(at)) == wanted);
            drop(columns);
            self.roles.offer(axis, column);
        }
        Ok(())
    }

    fn one_field(&mut self) -> Result<()> {
        if self.roles.get(Position).or(self.roles.get(Point)).is_none()
            && let Some(column) = self.surest(Position, Certainty::Spare)?
        {
            let role = match self.suggested(Position, Certainty::Likely).count() {
                0 => position::role_of(self.source, self.header, column, self.rows)?,
                _ => Position,
            };
            self.roles.set(role, column);
        }
        let name = self.roles.get(Position).map(|at| self.header.field(at));
        self.roles.longitude_first = name.is_some_and(names::longitude_comes_first);
        Ok(())
    }

    /// Refuses positions on a line if a name shows that a y would be dropped.
    fn check_line(&self) -> Result<()> {
        let may_be_y = |name: &str| {
            let words = names::words(name);
            words
                .iter()
                .any(|word| word.starts_with('y') && word.len() <= 2)
        };
        let mut names = self.header.fields.iter().enumerate();
        match names.find(|(at, name)| self.roles.is_free(*at) && may_be_y(name)) {
            Some((_, name)) if self.source.options.columns.x.is_none() => {
                let [x, y] = [X, Y].map(|role| role.setting(self.source));
                let cause = format!("{} may or may not be y", shown(name));
                let error = self.source.error(self.header.line, cause);
                Err(error.help(format!("set {y}, or only {x} for positions on a line")))
            }
            _ => Ok(()),
        }
    }
}

fn no_position(source: &Source, header: &Record) -> Error {
    let [x, y, latitude, longitude] = [X, Y, Latitude, Longitude].map(|role| role.setting(source));
    source
        .error(
            header.line,
            format!("no position is among the columns {}", listed(header)),
        )
        .help(format!("set {x} and {y}, or {latitude} and {longitude}"))
}
