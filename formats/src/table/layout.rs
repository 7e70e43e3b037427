//! Finds a table's separator, its header and its first row.

use std::cmp::Reverse;

use super::candidates::headers;
use super::names;
use super::numbers::{is_number, split_pair, without_percent};
use super::records::{Record, Records, SPACES};
use super::roles::{Roles, Subject};
use super::{exports, headerless, position, times, units};
use crate::Decimal;
use crate::Result;
use crate::source::Source;

/// How many rows are searched for the header and the separator.
pub(crate) const SAMPLE: usize = 200;

pub(super) struct Layout<'a> {
    /// Stands at the first row.
    pub rows: Records<'a>,
    /// The header, or else the first row: the others must be as wide.
    pub first: Record<'a>,
    pub has_header: bool,
    /// The row of units below the header.
    pub units: Option<Record<'a>>,
    /// The ONE simulator's line of bounds stands above the rows.
    pub has_bounds: bool,
    pub roles: Roles,
}

pub(super) fn find<'a>(source: &Source<'a>, subject: Subject) -> Result<Layout<'a>> {
    let starts = starts(source);
    let headers = starts
        .iter()
        .flat_map(|start| headers(source, subject, start.clone()));
    match headers.min_by_key(|header| Reverse(header.rank)) {
        Some(header) if !exports::numbers_columns(&header.names, &header.rows) => {
            with_header(source, subject, header.names, header.rows)
        }
        _ => without_known_names(source, subject, starts),
    }
}

fn with_header<'a>(
    source: &Source<'a>,
    subject: Subject,
    header: Record<'a>,
    mut rows: Records<'a>,
) -> Result<Layout<'a>> {
    let units = take_units(&mut rows);
    Ok(Layout {
        roles: Roles::from_header(source, subject, &header, &rows)?,
        // Spaces leave no gap for a column that has no unit, so those that there are end the row.
        units: units.map(|mut units| {
            let missing = header.width().saturating_sub(units.fields.len());
            let gaps = std::iter::repeat_n("".into(), missing);
            if rows.separator == SPACES {
                units.fields.splice(..0, gaps);
            }
            units
        }),
        rows,
        first: header,
        has_header: true,
        has_bounds: false,
    })
}

fn take_units<'a>(rows: &mut Records<'a>) -> Option<Record<'a>> {
    let mut after = rows.clone();
    let mut units = after.next()?;
    drop_mark(&mut units, rows.separator);
    units::is_row_of_units(&units).then(|| {
        *rows = after;
        units
    })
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

/// Mends a header that was split at spaces: `# columns: x (m) y (m)` has two names.
pub(crate) fn join_words(header: &mut Record) {
    drop_mark(header, SPACES);
    if header.is_marked && header.field(0).ends_with(':') {
        header.fields.remove(0);
    }
    for word in std::mem::take(&mut header.fields) {
        match header.fields.last_mut() {
            Some(name) if names::is_bracketed(&word) => name.to_mut().extend([" ", &word]),
            _ => header.fields.push(word),
        }
    }
}

/// Spaces make a field of a comment's mark.
fn drop_mark(row: &mut Record, separator: char) {
    if row.is_marked && separator == SPACES {
        let is_mark = |word: &str| !word.contains(char::is_alphanumeric) && word != "-";
        let marks = row.fields.iter().take_while(|word| is_mark(word)).count();
        row.fields.drain(..marks);
    }
}

pub(super) fn holds_numbers(field: &str) -> bool {
    is_number(without_percent(field))
        || position::is_tuple(field)
        || field.contains([',', ';'])
            && field.contains('.')
            && split_pair(field).is_some_and(|pair| pair.into_iter().all(is_number))
        || field
            .split_once(", ")
            .is_some_and(|(a, b)| is_number(a) && is_number(b))
}

/// Whether rows of these widths are ONE's bounds of time and space, and then a sample.
pub(crate) fn starts_as_one(widths: &[usize]) -> bool {
    matches!(widths, [6 | 8, 4, ..] | [8, 5, ..])
}

fn without_known_names<'a>(
    source: &Source<'a>,
    subject: Subject,
    starts: Vec<Records<'a>>,
) -> Result<Layout<'a>> {
    let sample = |rows: &Records<'a>| rows.clone().unmarked().take(SAMPLE);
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
        return Err(source.nothing().help(match subject {
            Subject::Things => crate::foreign::READ,
            Subject::Trace => {
                "a trace is from ns-2, BonnMotion, SUMO or ONE, or has rows of `time id x y`"
            }
            Subject::Links => "a row is a sender, a receiver and the share that is delivered",
        }));
    };
    let is_row = |row: &Record| {
        let is_damaged_row = match subject {
            Subject::Trace => is_number(row.field(0)) || times::is_time(row.field(0)),
            _ => numbers(row) * 2 >= row.filled().count(),
        };
        numbers(row) > 0 && (row.width() == width || is_damaged_row)
    };
    let (mut above, mut ahead) = (None, rows.clone());
    let mut first = loop {
        let row = ahead.next().ok_or_else(|| source.nothing())?;
        if !row.is_marked {
            if is_row(&row) && (above.is_some() || !exports::numbers_columns(&row, &ahead)) {
                break row;
            }
            above = Some((row, ahead.clone()));
        }
        rows = ahead.clone();
    };
    let mut is_indexed = false;
    if let Some((mut header, below)) = above {
        let is_numbered = exports::numbers_columns(&header, &below);
        exports::widen(&mut header, &below, !is_numbered);
        if header.width() == width && !is_numbered {
            return with_header(source, subject, header, below);
        }
        is_indexed = is_numbered && exports::is_index(header.field(0));
    }
    let second = ahead.clone().unmarked().next().unwrap_or_default();
    let has_bounds = subject == Subject::Trace && starts_as_one(&[first.width(), second.width()]);
    if has_bounds {
        (first, rows) = (second, ahead);
    }
    Ok(Layout {
        roles: headerless::roles(source, subject, (&first, is_indexed), rows.clone())?,
        rows,
        first,
        has_header: false,
        units: None,
        has_bounds,
    })
}
