//! Finds a table's separator, its header and its first row.

use std::cmp::Reverse;

use super::headerless;
use super::names;
use super::numbers::{is_number, split_pair};
use super::records::{Record, Records, SPACES};
use super::roles::{self, Roles};
use crate::Result;
use crate::source::Source;
use crate::{Column, Decimal};

/// How many rows are searched for the header and the separator.
pub(crate) const SAMPLE: usize = 200;

pub(super) struct Layout<'a> {
    /// Stands at the first row.
    pub rows: Records<'a>,
    /// The header, or else the first row: the others must be as wide.
    pub first: Record<'a>,
    pub has_header: bool,
    pub roles: Roles,
}

pub(super) fn find<'a>(source: &Source<'a>) -> Result<Layout<'a>> {
    let starts = starts(source);
    let headers = starts
        .iter()
        .flat_map(|start| headers(source, start.clone()));
    let Some(Header {
        names, mut rows, ..
    }) = headers.min_by_key(|header| Reverse(header.rank))
    else {
        return without_header(source, starts);
    };
    let roles = Roles::from_header(source, &names)?;
    let mut after_units = rows.clone();
    if after_units.next().is_some_and(|row| is_units(&row)) {
        rows = after_units;
    }
    Ok(Layout {
        rows,
        first: names,
        has_header: true,
        roles,
    })
}

fn is_units(row: &Record) -> bool {
    row.filled().all(names::is_unit)
        && row
            .filled()
            .any(|field| field.contains(|c: char| c.is_alphabetic() || "-$€£°".contains(c)))
}

/// The start of the table under each separator that it may have, the likeliest first.
pub(crate) fn starts<'a>(source: &Source<'a>) -> Vec<Records<'a>> {
    let (first, rest) = source.text.split_once('\n').unwrap_or((source.text, ""));
    if let Some((key, value)) = first.trim_start_matches('"').split_once('=')
        && key.trim().eq_ignore_ascii_case("sep")
        && let Some(separator) = value.chars().next()
    {
        let separator = if value.starts_with("\\t") {
            '\t'
        } else {
            separator
        };
        return vec![Records::new(rest, 2, separator)];
    }
    let separators = match source.options.decimal {
        Some(Decimal::Comma) => [';', '\t', '|', SPACES, ','],
        _ => [',', ';', '\t', '|', SPACES],
    };
    separators
        .map(|separator| Records::new(source.text, 1, separator))
        .into()
}

struct Header<'a> {
    names: Record<'a>,
    rows: Records<'a>,
    /// Whether rows of its width follow, whether a separator other than spaces parts its known
    /// names, how many those are, and whether it is not a comment.
    rank: (bool, bool, usize, bool),
}

/// The rows near the top that could be the header.
fn headers<'a>(source: &Source, mut rows: Records<'a>) -> Vec<Header<'a>> {
    let is_known = |name: &&str| {
        names::recognise(name).is_some()
            || roles::chosen(&source.options.columns).any(
                |(_, column)| matches!(column, Column::Name(own) if roles::same_name(own, name)),
            )
    };
    let mut headers = Vec::new();
    for _ in 0..SAMPLE {
        let Some(mut names) = rows.next() else { break };
        if rows.separator == SPACES {
            join_words(&mut names);
        }
        let known = names.filled().filter(is_known).count();
        let numbers = names.filled().filter(|name| is_number(name)).count();
        if known == 0 || numbers > 0 && known <= numbers {
            continue;
        }
        let fits = rows.clone().take(20).any(|row| {
            !row.is_marked
                && row.fields.len() >= names.width()
                && row.width() <= names.fields.len()
                && row.filled().any(holds_numbers)
        });
        // A sentence also splits into words, of which one may happen to be a known name.
        let is_convincing = known >= 2 || known == names.filled().count();
        let may_be_prose = names.is_marked || rows.separator == SPACES;
        let is_header = match fits {
            true => is_convincing || !may_be_prose,
            false => is_convincing && (!names.is_marked || known == names.filled().count()),
        };
        if is_header {
            let is_delimited = rows.separator != SPACES && known >= 2;
            let rank = (fits, is_delimited, known, !names.is_marked);
            headers.push(Header {
                names,
                rows: rows.clone(),
                rank,
            });
        }
    }
    headers
}

/// Mends a header that was split at spaces: `# x (m) y (m)` has two names.
pub(crate) fn join_words(header: &mut Record) {
    for word in std::mem::take(&mut header.fields) {
        match header.fields.last_mut() {
            Some(name) if names::is_bracketed(&word) => name.to_mut().extend([" ", &word]),
            None if header.is_marked && !word.contains(char::is_alphanumeric) => {}
            _ => header.fields.push(word),
        }
    }
}

fn holds_numbers(field: &str) -> bool {
    is_number(field)
        || field.contains([',', ';'])
            && field.contains('.')
            && split_pair(field).is_some_and(|pair| pair.into_iter().all(is_number))
        || field
            .split_once(", ")
            .is_some_and(|(a, b)| is_number(a) && is_number(b))
}

fn without_header<'a>(source: &Source<'a>, starts: Vec<Records<'a>>) -> Result<Layout<'a>> {
    let sample = |rows: &Records<'a>| rows.clone().filter(|row| !row.is_marked).take(SAMPLE);
    // The right separator leaves the most digits in fields that are numbers.
    let digits = |row: Record| -> usize {
        let numbers = row.filled().filter(|field| holds_numbers(field));
        numbers
            .map(|field| field.bytes().filter(u8::is_ascii_digit).count())
            .sum()
    };
    let mut rows = starts
        .into_iter()
        .min_by_key(|rows| Reverse(sample(rows).map(digits).sum::<usize>()))
        .ok_or_else(|| source.nothing())?;

    let numbers = |row: &Record| row.filled().filter(|field| holds_numbers(field)).count();
    let mut widths: Vec<_> = sample(&rows)
        .filter(|row| numbers(row) > 0)
        .map(|row| row.width())
        .collect();
    widths.sort_unstable();
    let Some(&width) = widths.get(widths.len() / 2) else {
        return Err(source.nothing().help(
            "it has no row of numbers, and is not a TSPLIB, Crazyswarm, DIMACS, METIS or OR-Library file",
        ));
    };
    let is_row = |row: &Record| {
        numbers(row) > 0 && (row.width() == width || numbers(row) * 2 >= row.filled().count())
    };
    let (mut above, mut ahead) = (None, rows.clone());
    let first = loop {
        let row = ahead.next().ok_or_else(|| source.nothing())?;
        if !row.is_marked {
            if is_row(&row) {
                break row;
            }
            above = Some(row);
        }
        rows = ahead.clone();
    };
    let (roles, first, has_header) = match above.filter(|above| above.width() == width) {
        Some(header) => (Roles::from_header(source, &header)?, header, true),
        None => (
            headerless::roles(source, &first, rows.clone())?,
            first,
            false,
        ),
    };
    Ok(Layout {
        rows,
        first,
        has_header,
        roles,
    })
}
