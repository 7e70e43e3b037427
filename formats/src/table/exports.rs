//! What pandas, R and their like add to a table unasked: numbers for names, and an index.

use std::collections::HashSet;

use super::layout::SAMPLE;
use super::names::words;
use super::numbers::is_number;
use super::records::{Record, Records, SPACES};
use super::times::{is_clock, is_date};
use crate::id_key;

/// What programs put before the number of a column that has no name.
const STEMS: &[&str] = &["", "v", "x", "var", "col", "column", "field"];

/// Whether a name is that of an index, which has none, or has the one that pandas then gives it.
pub(super) fn is_index(name: &str) -> bool {
    name.is_empty() || name == "Unnamed: 0"
}

/// Whether a row only numbers the columns, as `0,1` and `"","V1","V2"` do. `rows` follow it.
pub(super) fn numbers_columns(row: &Record, rows: &Records) -> bool {
    let skipped = usize::from(is_index(row.field(0)));
    let names: Vec<_> = row.filled().collect();
    let counts = |stem: &&str, from: usize| {
        let mut numbered = row.fields[skipped..row.width()].iter().zip(from..);
        numbered.all(|(name, number)| words(name).concat() == format!("{stem}{number}"))
    };
    if names.len() < 2 || row.is_marked {
        return false;
    }
    if STEMS[1..]
        .iter()
        .any(|stem| counts(stem, 0) || counts(stem, 1))
    {
        return true;
    }
    let is_plain = names
        .iter()
        .skip(skipped)
        .all(|name| name.parse::<u32>().is_ok());
    let may_be_pandas = is_plain && row.field(skipped) == "0" && counts(&STEMS[0], 0);
    may_be_pandas && rows.separator != SPACES && stands_out(row, rows)
}

/// Whether the rows below a row of whole numbers are of another kind. pandas gives each column one
/// type, and writes every float with a point.
fn stands_out(row: &Record, rows: &Records) -> bool {
    let below: Vec<_> = rows.clone().unmarked().take(SAMPLE).collect();
    let wholes = |column| {
        let is_whole = |row: &&Record| row.field(column).parse::<i64>().is_ok();
        below.iter().filter(is_whole).count()
    };
    let wholes: Vec<_> = (0..row.width()).map(wholes).collect();
    let goes_on_counting = counts_from(1, &below);
    row.field(0).is_empty() && below.iter().all(|row| !row.field(0).is_empty())
        || below.len() > 1
            && wholes.contains(&0)
            && wholes.iter().all(|count| [0, below.len()].contains(count))
            && !goes_on_counting
}

fn counts_from(start: usize, rows: &[Record]) -> bool {
    let mut numbered = rows.iter().zip(start..);
    numbered.all(|(row, number)| row.field(0).parse() == Ok(number))
}

/// Gives a header the name that it lacks if every row is one field wider: R writes none above its
/// row names, and spaces part a date from its time. `first_is_key` says that the header's first
/// name could stand above row numbers.
pub(crate) fn widen(header: &mut Record, rows: &Records, first_is_key: bool) {
    let is_wider = |row: &Record| row.width() == header.width() + 1;
    let below = rows.clone().unmarked().take(SAMPLE);
    let below: Option<Vec<_>> = below.map(|row| is_wider(&row).then_some(row)).collect();
    let Some(below) = below.filter(|below| !below.is_empty()) else {
        return;
    };
    let mut pairs = below[0].fields.windows(2);
    let quotes_text = |row: &Record| (1..row.width()).contains(&row.quoted);
    let is_from_r = header.quoted == header.width() && below.iter().all(quotes_text);
    let is_counted = counts_from(0, &below) || counts_from(1, &below);
    if let Some(column) = pairs.position(|pair| is_date(&pair[0]) && is_clock(&pair[1])) {
        header.fields.insert(column, "date".into());
    } else if is_from_r && below.iter().all(|row| row.starts_quoted)
        || is_counted
            && !header.is_marked
            && below.len() > 1
            && (!first_is_key || !is_number(below[0].field(1)))
    {
        header.fields.insert(0, "".into());
    }
}

/// Whether a column could name the rows: no value is empty, and none repeats.
pub(super) fn is_distinct(rows: &Records, column: usize) -> bool {
    let mut seen = HashSet::new();
    rows.clone().unmarked().all(|row| {
        let id = row.field(column);
        !id.is_empty() && seen.insert(id_key(id).into_owned())
    })
}

/// Whether an index holds names, and not just the numbers that the rows once had.
pub(super) fn holds_names(rows: &Records) -> bool {
    let mut top = rows.clone().unmarked().take(SAMPLE);
    top.any(|row| !is_number(row.field(0))) && is_distinct(rows, 0)
}
