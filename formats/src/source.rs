//! A file being read, and the checks that every format shares.

use std::collections::HashMap;
use std::path::Path;

use super::{MAX_MAGNITUDE, MAX_THINGS, ReadOptions, id_key, text};
use crate::{Error, Result};

/// A file's text, with what its errors need to say.
pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    pub options: &'a ReadOptions,
}

/// What a number stands for, which limits its values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    Coordinate,
    Latitude,
    Longitude,
    /// A length, cost, weight or strength.
    Amount,
    Demand,
}

impl Quantity {
    fn objection(self, value: f64) -> Option<String> {
        let objection = match self {
            _ if value.is_nan() => "is not a number",
            _ if value.is_infinite() => "is not finite",
            _ if value.abs() > MAX_MAGNITUDE => {
                return Some(format!("is beyond the limit of {MAX_MAGNITUDE:e}"));
            }
            Self::Latitude if value.abs() > 90.0 => "is not between -90 and 90 degrees",
            Self::Longitude if !(-180.0..=360.0).contains(&value) => {
                "is not between -180 and 360 degrees"
            }
            Self::Amount | Self::Demand if value < 0.0 => "is negative",
            Self::Demand if value == 0.0 => "must be above zero: a robot's range is cost / demand",
            _ => return None,
        };
        Some(objection.to_owned())
    }
}

impl<'a> Source<'a> {
    pub fn error(&self, line: usize, cause: impl Into<String>) -> Error {
        match self.record_on(line) {
            Some(0) => self.file_error(cause),
            _ => Error::input(cause).at(format!("{}, {}", self.path.display(), self.name_of(line))),
        }
    }

    /// The number of the JSON record that became a line. They follow `sep=,` and the header.
    pub fn record_on(&self, line: usize) -> Option<usize> {
        self.options.rows_are.map(|_| line.saturating_sub(2))
    }

    fn name_of(&self, line: usize) -> String {
        let noun = self.options.rows_are.unwrap_or("line");
        format!("{noun} {}", self.record_on(line).unwrap_or(line))
    }

    /// The setting that says `what` a file holds, as advice spells it.
    pub fn holds(&self, what: &str) -> String {
        match self.options.section {
            ReadOptions::COMMAND_LINE => format!("`--holds {what}`"),
            section => format!("`{section}.holds = \"{what}\"`"),
        }
    }

    pub fn file_error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).in_file(self.path)
    }

    /// A scenario key of this file's section, as advice spells it.
    pub fn key(&self, name: &str) -> String {
        match (self.options.section, name.strip_prefix("columns")) {
            (ReadOptions::COMMAND_LINE, Some("")) => "`--column`".into(),
            (ReadOptions::COMMAND_LINE, Some(key)) => format!("`--column {}=COLUMN`", &key[1..]),
            (ReadOptions::COMMAND_LINE, None) => format!("`--{name}`"),
            (section, _) => format!("`{section}.{name}`"),
        }
    }

    pub fn uses(&self, attribute: &str) -> bool {
        self.options.attributes.contains(&attribute)
    }

    /// Every line, trimmed, with its number.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + Clone + use<'a> {
        (1..).zip(self.text.split('\n').map(str::trim))
    }

    /// Reads a number that is spelled as programs write them.
    pub fn number(&self, line: usize, what: &str, text: &str, kind: Quantity) -> Result<f64> {
        self.check(line, what, text, text.parse().ok(), kind)
    }

    /// Checks the `value` that was read from `text`, if any was.
    pub fn check(
        &self,
        line: usize,
        what: &str,
        text: &str,
        value: Option<f64>,
        kind: Quantity,
    ) -> Result<f64> {
        if text.is_empty() {
            return Err(self.error(line, format!("{what} is empty")));
        }
        let value = value.unwrap_or(f64::NAN);
        match kind.objection(value) {
            Some(objection) => Err(self.error(line, format!("{what} {} {objection}", shown(text)))),
            // Adding zero turns -0 into 0, so that both spellings give one result.
            None => Ok(value + 0.0),
        }
    }

    /// Reads the number of nodes that a header announces.
    pub fn node_count(&self, line: usize, text: &str) -> Result<usize> {
        match text.parse() {
            Ok(0) => Err(self.error(line, "the file declares no nodes")),
            Ok(count @ ..=MAX_THINGS) => Ok(count),
            _ => Err(self.error(
                line,
                format!(
                    "the node count {} is not a whole number up to {MAX_THINGS}",
                    shown(text)
                ),
            )),
        }
    }

    /// Checks that no name repeats; `lines` says where each stands.
    pub fn distinct(&self, names: &[String], lines: &[usize]) -> Result<()> {
        let mut seen = HashMap::with_capacity(names.len());
        for (name, &line) in names.iter().zip(lines) {
            if let Some(first) = seen.insert(id_key(name), line) {
                let cause = format!(
                    "the id {} is repeated from {}",
                    shown(name),
                    self.name_of(first)
                );
                return Err(self.error(line, cause));
            }
        }
        Ok(())
    }

    /// Refuses a file at once if its lines, at so many bytes each, cannot fit in memory.
    pub fn check_memory(&self, bytes_per_line: usize) -> Result<()> {
        let lines = memchr::memchr_iter(b'\n', self.text.as_bytes()).count();
        text::check_memory(
            &format!("its {lines} lines"),
            lines as f64 * bytes_per_line as f64,
        )
        .map_err(|error| error.in_file(self.path))
    }

    pub fn nothing(&self) -> Error {
        let things = match self.options.section {
            "mobility" => "robots",
            "network" => "links",
            section => section,
        };
        self.file_error(format!("the file lists no {things}"))
    }
}

/// A file's text as a message quotes it: short, and with no control character for the terminal.
pub(super) fn shown(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let start: String = text.chars().take(LONGEST).map(printable).collect();
    let more = if text.chars().nth(LONGEST).is_some() {
        "…"
    } else {
        ""
    };
    format!("`{start}{more}`")
}
