//! Measured links: K7 files, and plain tables of sender, receiver and delivery.

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::Path;

use crate::foreign;
use crate::ids::{Ids, whole};
use crate::source::{Quantity, Source, shown};
use crate::table::numbers::{parse_small, without_percent};
use crate::table::{Role, Subject, Table};
use crate::{Columns, Legend, MAX_THINGS, ReadOptions, Result, text};

const ADVICE: &str =
    "a row is a sender, a receiver and a share; a header names them `from`, `to` and `delivery`";

/// The nodes of a file, and what the links between them deliver.
#[derive(Clone, Debug, PartialEq)]
pub struct LinkFile {
    /// The name of the file's format.
    pub format: &'static str,
    /// What was made of its columns.
    pub legend: Legend,
    /// Distinct ids as the file spells them, those without a link too.
    pub names: Vec<String>,
    /// The sender's and the receiver's index into the names, and the share of frames that arrive:
    /// above 0 and at most 1. Ascending, with no loops or repeats.
    pub links: Vec<(u32, u32, f64)>,
}

/// Reads a K7 file or a plain table. A link's share is the mean of its rows.
pub fn read(path: &Path) -> Result<LinkFile> {
    read_columns(path, Columns::default())
}

/// As [`read`], for a table whose header does not tell all of its columns.
pub fn read_columns(path: &Path, columns: Columns) -> Result<LinkFile> {
    parse(path, &text::read_text(path)?, columns)
}

/// Whether a file can be read and starts as K7 files do.
pub fn is_k7(path: &Path) -> bool {
    text::read_text(path).is_ok_and(|text| k7_preamble(&text).is_some())
}

/// The line of JSON that stands above a K7 file's header.
fn k7_preamble(text: &str) -> Option<&str> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (preamble, header) = (lines.next()?, lines.next()?);
    let is_header = ["src", "dst", "pdr"]
        .iter()
        .all(|name| header.contains(name));
    let is_json = preamble.starts_with('{') && preamble.ends_with('}');
    (is_json && is_header && !header.contains(':')).then_some(preamble)
}

fn parse(path: &Path, text: &str, columns: Columns) -> Result<LinkFile> {
    let options = &ReadOptions {
        section: "network",
        columns,
        ..ReadOptions::default()
    };
    let source = &Source {
        path,
        text,
        options,
    };
    foreign::refuse_document(source, "links are read from K7 files and tables")?;
    let (table, preamble) = (Table::open(source, Subject::Links)?, k7_preamble(text));
    let mut tally = Tally::default();
    table.for_each_row(|row| {
        let [from, to, delivery] = [Role::From, Role::To, Role::Delivery]
            .map(|role| table.field(row, role).unwrap_or_default());
        let ends = if preamble.is_some() {
            // K7 leaves empty what was not measured, which makes some writers spell 7 as `7.0`.
            [from, to].map(|name| tally.node(&whole(name)))
        } else if from.is_empty() || to.is_empty() {
            return Err(source.error(row.line, "the sender or the receiver is empty"));
        } else {
            [from, to].map(|name| tally.node(name))
        };
        if tally.ids.names.len() > MAX_THINGS {
            return Err(source.error(row.line, format!("there are over {MAX_THINGS} nodes")));
        }
        if let [Some(from), Some(to)] = ends
            && (preamble.is_none() || !delivery.is_empty())
        {
            tally.add(from, to, share(&table, row.line, delivery)?);
        }
        Ok(())
    })?;
    if tally.rows.is_empty() {
        return Err(source.nothing());
    }
    let mut file = LinkFile {
        format: if preamble.is_some() { "K7" } else { "table" },
        legend: table.legend(),
        links: tally.links(),
        names: tally.ids.names,
    };
    if let Some(count) = preamble.and_then(declared_nodes) {
        file.number_nodes(source.node_count(1, count)?);
    }
    Ok(file)
}

fn share(table: &Table, line: usize, text: &str) -> Result<f64> {
    let (source, number) = (table.source, without_percent(text));
    let is_percentage = table.is_in_percent() || number.len() < text.len();
    let value = source.check(
        line,
        "delivery",
        text,
        parse_small(number),
        Quantity::Amount,
    );
    let value = value.map_err(|error| error.help(ADVICE))?;
    match (is_percentage, value) {
        (false, ..=1.0) => Ok(value),
        (true, ..=100.0) => Ok(value / 100.0),
        (true, _) => Err(source.error(line, format!("delivery {} is over 100%", shown(text)))),
        (false, _) => Err(source
            .error(line, format!("delivery {} is over 1", shown(text)))
            .help("mark percentages with %, in each value or in the column's name")),
    }
}

/// The digits of the preamble's `node_count`.
fn declared_nodes(preamble: &str) -> Option<&str> {
    let (_, rest) = preamble.split_once("\"node_count\"")?;
    let rest = rest.trim_start_matches([':', ' ', '"']);
    let digits = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    (!digits.trim_start_matches('0').is_empty()).then_some(digits)
}

impl LinkFile {
    /// If the names are numbers below `count`, lists all those numbers in order: K7 counts its
    /// nodes from 0, and has no row for one that nobody heard.
    fn number_nodes(&mut self, count: usize) {
        let number = |name: &String| {
            let is_plain = |number: &u32| (*number as usize) < count && number.to_string() == *name;
            name.parse().ok().filter(is_plain)
        };
        let Some(numbers) = self.names.iter().map(number).collect::<Option<Vec<u32>>>() else {
            return;
        };
        self.names = (0..count).map(|number| number.to_string()).collect();
        for (from, to, _) in &mut self.links {
            (*from, *to) = (numbers[*from as usize], numbers[*to as usize]);
        }
        self.links.sort_by_key(|&(from, to, _)| (from, to));
    }
}

/// The rows read so far.
#[derive(Default)]
struct Tally {
    ids: Ids,
    /// By link: the sum of its shares, and how many those are.
    rows: BTreeMap<(u32, u32), (f64, f64)>,
}

impl Tally {
    /// The index of a name, unless it is empty.
    fn node(&mut self, name: &str) -> Option<u32> {
        (!name.is_empty()).then(|| self.ids.index(name) as u32)
    }

    fn add(&mut self, from: u32, to: u32, share: f64) {
        let (sum, count) = self.rows.entry((from, to)).or_default();
        *sum += share;
        *count += 1.0;
    }

    fn links(&self) -> Vec<(u32, u32, f64)> {
        let rows = self.rows.iter();
        rows.map(|(&(from, to), (sum, count))| (from, to, sum / count))
            .filter(|&(from, to, share)| from != to && share > 0.0)
            .collect()
    }
}
