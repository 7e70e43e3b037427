//! The roles of a table's columns, guessed from the names in its header.

use super::names::{self, Certainty};
use super::records::Record;
use super::roles::Role::{self, *};
use super::roles::{ATTRIBUTES, AXES, Roles, find_name, listed, same_name, two_candidates};
use crate::source::{Source, shown};
use crate::{Error, Result};

impl Roles {
    /// The scenario's roles, and for the other columns those that their names suggest.
    pub fn from_header(source: &Source, header: &Record) -> Result<Self> {
        let mut roles = Self::from_scenario(source, header, true)?;
        for &name in &source.options.own_attributes {
            let is_named = header.fields.iter().any(|field| same_name(field, name));
            if is_named && roles.get(Own(name)).is_none() {
                roles.set(Own(name), find_name(source, header, Own(name), name)?);
            }
        }
        let suggestions = header
            .fields
            .iter()
            .enumerate()
            .filter(|&(column, _)| roles.is_free(column))
            .filter_map(|(column, name)| Some((column, names::recognise(name)?)))
            .collect();
        let guesses = Guesses {
            source,
            header,
            suggestions,
        };
        let mut wanted = guesses.place(&roles)?.to_vec();
        wanted.extend(roles.lacks_id().then_some(Id));
        wanted.extend(ATTRIBUTES.iter().filter(|role| source.uses(role.key())));
        for role in wanted {
            // Beside x and y, a "height" is as likely the robot's own.
            let least = if role == Z && roles.is_flat() {
                Certainty::Sure
            } else {
                Certainty::Possible
            };
            if roles.get(role).is_none()
                && let Some(column) = guesses.surest(role, least)?
            {
                roles.set(role, column);
            }
        }
        roles.longitude_first = roles
            .get(Position)
            .is_some_and(|column| names::longitude_comes_first(header.field(column)));
        roles.check(source, header.line)?;
        roles.check_names(source, header)?;
        Ok(roles)
    }

    /// Refuses a header whose names show that the position would be misread.
    fn check_names(&self, source: &Source, header: &Record) -> Result<()> {
        let names = || header.fields.iter().enumerate();
        if self.is_flat() && self.get(Y).is_none() && source.options.columns.x.is_none() {
            let may_be_y = |name: &str| {
                names::words(name)
                    .iter()
                    .any(|word| word.starts_with('y') && word.len() <= 2)
            };
            if let Some((_, name)) = names().find(|(at, name)| self.is_free(*at) && may_be_y(name))
            {
                let (x, y) = (X.setting(source), Y.setting(source));
                let error =
                    source.error(header.line, format!("{} may or may not be y", shown(name)));
                return Err(error.help(format!("set {y}, or only {x} for positions on a line")));
            }
        }
        let mut unit = self.is_geographic().then_some("m");
        for name in AXES
            .iter()
            .filter_map(|&axis| Some(header.field(self.get(axis)?)))
        {
            if let Some(own) = names::length_unit(name)
                && let others = *unit.get_or_insert(own)
                && own != others
            {
                let cause = format!(
                    "{} is in {own}, but the position is in {others}",
                    shown(name)
                );
                return Err(source.error(header.line, cause).help("convert the column"));
            }
        }
        Ok(())
    }
}

/// What the names in a header suggest.
struct Guesses<'a> {
    source: &'a Source<'a>,
    header: &'a Record<'a>,
    suggestions: Vec<(usize, (Role, Certainty))>,
}

impl Guesses<'_> {
    fn surest(&self, role: Role, least: Certainty) -> Result<Option<usize>> {
        let candidates = || self.suggestions.iter().filter(|(_, guess)| guess.0 == role);
        let best = candidates().map(|(_, guess)| guess.1).fold(least, Ord::max);
        let mut columns = candidates()
            .filter(|(_, guess)| guess.1 == best)
            .map(|entry| entry.0);
        match (columns.next(), columns.next()) {
            (Some(a), Some(b)) => Err(two_candidates(self.source, self.header, role, [a, b])),
            (only, _) => Ok(only),
        }
    }

    /// The roles that give the position.
    fn place(&self, chosen: &Roles) -> Result<&'static [Role]> {
        const DEGREES: &[Role] = &[Latitude, Longitude, Z];
        const PAIR: &[Role] = &[Position, Z];
        let name = |roles: &[Role]| {
            let found = self
                .suggestions
                .iter()
                .find(|(_, guess)| roles.contains(&guess.0));
            found.map(|&(column, _)| shown(self.header.field(column)))
        };
        let source = self.source;
        match (name(&[X, Y]), name(&[Latitude, Longitude])) {
            _ if chosen.is_flat() => Ok(&AXES),
            _ if chosen.get(Position).is_some() => Ok(PAIR),
            _ if chosen.is_geographic() => Ok(DEGREES),
            (Some(flat), Some(degrees)) => Err(source
                .error(
                    self.header.line,
                    format!("both {flat} and {degrees} could give the position"),
                )
                .help(format!(
                    "set {} or {}",
                    X.setting(source),
                    Latitude.setting(source)
                ))),
            (Some(_), None) => Ok(&AXES),
            (None, Some(_)) => Ok(DEGREES),
            (None, None) if name(&[Position]).is_some() => Ok(PAIR),
            (None, None) => Err(no_position(source, self.header)),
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
