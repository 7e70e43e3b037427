//! Finds the separator, the header and the three columns of a table of links.

use std::cmp::Reverse;

use crate::Result;
use crate::source::Source;
use crate::table::layout::{SAMPLE, join_words, starts};
use crate::table::names::{is_unit, words};
use crate::table::records::{Record, Records, SPACES};

pub(super) const ADVICE: &str =
    "a row is a sender, a receiver and a share; a header names them `from`, `to` and `delivery`";

/// The names of the sender's, the receiver's and the delivery's column.
const NAMES: [&[&str]; 3] = [
    &["from", "src", "source", "sender", "tx", "transmitter"],
    &[
        "to",
        "dst",
        "dest",
        "destination",
        "target",
        "receiver",
        "rx",
    ],
    &[
        "delivery",
        "pdr",
        "prr",
        "reception",
        "success",
        "reliability",
        "probability",
        "prob",
        "share",
    ],
];
/// Words that may stand beside those.
const FILLERS: &[&str] = &[
    "id", "node", "robot", "mote", "mac", "addr", "address", "link", "packet", "frame", "mean",
    "avg", "average", "ratio", "rate", "in",
];
const PERCENT: &[&str] = &["percent", "percentage", "pct"];

pub(super) struct Layout<'a> {
    /// Stands at the first row.
    pub rows: Records<'a>,
    /// Those of sender, receiver and delivery.
    pub columns: [usize; 3],
    pub in_percent: bool,
    width: usize,
}

impl<'a> Layout<'a> {
    pub fn find(source: &Source<'a>) -> Result<Self> {
        let starts = starts(source);
        let headed = starts.iter().flat_map(|start| Self::headed(start.clone()));
        let bare = starts.iter().map(|start| Self {
            rows: start.clone(),
            columns: [0, 1, 2],
            in_percent: false,
            width: 3,
        });
        // Of equals the first wins, so a header is not taken for a row.
        let layouts = headed.chain(bare);
        let best = layouts.min_by_key(|layout| Reverse(layout.sound_rows()));
        best.ok_or_else(|| source.nothing())
    }

    /// A layout for each row near the top that names the three columns.
    fn headed(mut rows: Records<'a>) -> Vec<Self> {
        let mut layouts = Vec::new();
        for _ in 0..SAMPLE {
            let Some(mut header) = rows.next() else { break };
            if rows.separator == SPACES {
                join_words(&mut header);
            }
            let column = |names| header.fields.iter().position(|name| is_called(name, names));
            if let [Some(from), Some(to), Some(delivery)] = NAMES.map(column) {
                let mut layout = Self {
                    rows: rows.clone(),
                    columns: [from, to, delivery],
                    in_percent: means_percent(header.field(delivery)),
                    width: header.width(),
                };
                layout.skip_units();
                layouts.push(layout);
            }
        }
        layouts
    }

    fn skip_units(&mut self) {
        let mut after = self.rows.clone();
        if let Some(units) = after.next().filter(|row| row.filled().all(is_unit)) {
            self.in_percent |= !units.is_marked && means_percent(units.field(self.columns[2]));
            self.rows = after;
        }
    }

    /// How many rows near the top have this shape.
    fn sound_rows(&self) -> usize {
        let rows = self.rows.clone().filter(|row| !row.is_marked);
        let is_sound = |row: &Record| {
            let delivery = without_percent(row.field(self.columns[2]));
            self.fits(row) && super::decimal(delivery).is_some()
        };
        rows.take(SAMPLE).filter(is_sound).count()
    }

    fn fits(&self, row: &Record) -> bool {
        row.width() <= self.width && row.fields.len() >= self.width
    }

    pub fn check_width(&self, source: &Source, row: &Record) -> Result<()> {
        if self.fits(row) {
            return Ok(());
        }
        let cause = format!("expected {} fields, but found {}", self.width, row.width());
        Err(source.error(row.line, cause).help(ADVICE))
    }
}

pub(super) fn without_percent(text: &str) -> &str {
    text.strip_suffix('%').map_or(text, str::trim_end)
}

fn is_called(name: &str, names: &[&str]) -> bool {
    let words = words(name.split(['(', '[']).next().unwrap_or(name));
    let words = || words.iter().map(String::as_str);
    let is_known = |word| {
        [names, FILLERS, PERCENT]
            .iter()
            .any(|list| list.contains(&word))
    };
    words().any(|word| names.contains(&word)) && words().all(is_known)
}

fn means_percent(name: &str) -> bool {
    // At the start of a line the sign marks a comment.
    let has_sign = name.ends_with('%') || name.trim_start_matches('%').contains('%');
    has_sign
        || words(name)
            .iter()
            .any(|word| PERCENT.contains(&word.as_str()))
}
