//! The units that a header gives, in its names or in a row below them.

use super::layout::Layout;
use super::names::{is_bracketed, words};
use super::records::Record;
use super::roles::{AXES, Role};

/// Units of length: tenths of a millimetre, which keeps each a whole number, and the spellings.
const LENGTHS: [(f64, &[&str]); 5] = [
    (1e4, &["m", "meter", "meters", "metre", "metres"]),
    (1e7, &["km"]),
    (100.0, &["cm"]),
    (10.0, &["mm"]),
    (3048.0, &["ft", "feet"]),
];
const OTHERS: &[&str] = &[
    "px", "deg", "degree", "degrees", "dd", "kg", "g", "t", "lb", "n", "j", "wh", "kwh", "eur",
    "usd", "gbp", "chf", "unit", "units",
];
/// These are units only where they stand alone.
const OF_LOGS: &[&str] = &[
    "s", "sec", "seconds", "ms", "us", "µs", "ns", "min", "h", "hh", "ss", "utc", "rad", "db",
    "dbm", "percent", "pct",
];
pub(super) const PERCENT: &[&str] = &["percent", "percentage", "pct"];

pub(super) struct Units {
    /// That of the positions, if the table states it.
    pub length: Option<&'static str>,
    /// By axis, what to multiply and then divide by to get there.
    pub scales: [[f64; 2]; 3],
    pub is_percent: bool,
}

impl Units {
    pub fn of(layout: &Layout) -> Self {
        let labels = |role| {
            let column = layout.roles.get(role).filter(|_| layout.has_header);
            let rows = layout.units.iter().chain([&layout.first]);
            rows.filter_map(move |row| Some(row.field(column?)))
        };
        let stated = |role| labels(role).find_map(length);
        let is_geographic = layout.roles.is_geographic();
        let common = match is_geographic {
            true => length("m"),
            false => [Role::X, Role::Y, Role::Point].into_iter().find_map(stated),
        };
        let scale = |axis| match stated(axis).zip(common) {
            Some((own, common)) if own != common => [own.0, common.0],
            _ => [1.0; 2],
        };
        Self {
            length: common.filter(|_| !is_geographic).map(|(_, name)| name),
            scales: AXES.map(scale),
            is_percent: labels(Role::Delivery).any(means_percent),
        }
    }
}

fn length(label: &str) -> Option<(f64, &'static str)> {
    let words = words(label);
    let is_used = |spellings: &[&str]| words.iter().any(|word| spellings.contains(&word.as_str()));
    let (size, spellings) = LENGTHS.into_iter().find(|unit| is_used(unit.1))?;
    Some((size, spellings[0]))
}

fn means_percent(label: &str) -> bool {
    // At the start of a line the sign marks a comment.
    let has_sign = label.ends_with('%') || label.trim_start_matches('%').contains('%');
    has_sign
        || words(label)
            .iter()
            .any(|word| PERCENT.contains(&word.as_str()))
}

pub(super) fn is_unit_word(word: &str) -> bool {
    OTHERS.contains(&word) || LENGTHS.iter().any(|unit| unit.1.contains(&word))
}

/// Whether a row holds units and no more.
pub(super) fn is_row_of_units(row: &Record) -> bool {
    let is_word = |word: &String| is_unit_word(word) || OF_LOGS.contains(&word.as_str());
    let is_unit = |field: &str| is_bracketed(field) || words(field).iter().all(is_word);
    let says_something = |c: char| c.is_alphabetic() || "-$€£°%".contains(c);
    row.filled().all(is_unit) && row.filled().any(|field| field.contains(says_something))
}
