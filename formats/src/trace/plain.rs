//! Tables of `time id x y [z]`, and the ONE simulator's, which start with a line of bounds.

use std::borrow::Cow;

use super::samples::{Sample, Samples};
use super::{Decimal, Quantity, Source, Trace};
use crate::Result;
use crate::table::numbers::{self, DecimalEvidence};
use crate::table::records::{Record, Records, SPACES};

/// The headers of time, id, x, y and z.
const HEADERS: [&[&str]; 5] = [
    &[
        "time",
        "t",
        "timestamp",
        "frame",
        "seconds",
        "step",
        "round",
    ],
    &["id", "robot", "node", "name", "agent", "vehicle"],
    &["x"],
    &["y"],
    &["z"],
];
/// How many rows may stand above the first sample.
const LONGEST_PREAMBLE: usize = 20;

struct Layout {
    separator: char,
    first_line: usize,
    width: usize,
    /// Those of time, id, x, y and perhaps z.
    columns: Vec<usize>,
    is_one: bool,
}

fn rows<'a>(source: &Source<'a>, separator: char) -> impl Iterator<Item = Record<'a>> + use<'a> {
    Records::new(source.text, 1, separator).filter(|row| !row.is_marked)
}

/// Whether rows of these widths are ONE's bounds of time and space, and then a sample.
pub(super) fn starts_as_one(widths: &[usize]) -> bool {
    matches!(widths, [6 | 8, 4, ..] | [8, 5, ..])
}

pub(super) fn read(source: &Source) -> Result<Trace> {
    let layout = Layout::find(source)?;
    let body = || rows(source, layout.separator).skip_while(|row| row.line < layout.first_line);
    let decimal = match source.options.decimal {
        Some(decimal) => decimal,
        None if !source.text.contains(',') => Decimal::Point,
        None => {
            let mut evidence = DecimalEvidence::default();
            for row in body() {
                for &column in layout
                    .columns
                    .iter()
                    .filter(|&&column| column != layout.columns[1])
                {
                    evidence.note(row.line, row.field(column));
                }
            }
            evidence.decide(source)?
        }
    };
    let mut samples = Samples::default();
    for row in body() {
        let sample = layout.sample(source, &row, decimal)?;
        match &*whole(row.field(layout.columns[1])) {
            "" => return Err(source.error(row.line, "the id is empty")),
            name => samples.add(name, sample),
        }
    }
    Ok(Trace {
        robots_come_and_go: !layout.is_one,
        ..samples.into_trace(source)?
    })
}

/// Programs that keep a table as one matrix write the id 7 as `7.0`.
pub(crate) fn whole(id: &str) -> Cow<'_, str> {
    match id.replace(',', ".").parse::<f64>() {
        Ok(number) if id.contains(['.', ',']) && number.fract() == 0.0 && number.abs() < 1e15 => {
            number.to_string().into()
        }
        _ => id.into(),
    }
}

impl Layout {
    fn find(source: &Source) -> Result<Self> {
        let is_sample = |row: &Record| {
            row.width() >= 4
                && row
                    .filled()
                    .filter(|field| numbers::is_number(field))
                    .count()
                    >= 3
        };
        for separator in [';', '\t', '|', SPACES, ','] {
            let top: Vec<_> = rows(source, separator).take(LONGEST_PREAMBLE).collect();
            // In `0, 1, 2, 3` the spaces are padding.
            let is_padded = |row: &Record| separator == SPACES && row.field(0).ends_with(',');
            if let Some(first) = top.iter().position(|row| is_sample(row) && !is_padded(row)) {
                return Self::of(source, separator, &top[..first], &top[first..]);
            }
        }
        let line = rows(source, SPACES).next().map_or(1, |row| row.line);
        Err(source
            .error(line, "this is no trace, or it is cut off")
            .help("a trace is from ns-2, BonnMotion, SUMO or ONE, or has rows of `time id x y`"))
    }

    fn of(source: &Source, separator: char, above: &[Record], body: &[Record]) -> Result<Self> {
        if let Some(row) = above.iter().find(|row| numbers::is_number(row.field(0))) {
            return Err(source.error(row.line, "the row is not `time id x y`"));
        }
        let widths: Vec<_> = body.iter().map(Record::width).collect();
        let is_one = above.is_empty() && starts_as_one(&widths);
        let first = &body[usize::from(is_one)];
        let header = above.last().filter(|row| row.width() >= 4);
        let columns = match header {
            Some(header) => named_columns(header).ok_or_else(|| {
                source.error(
                    header.line,
                    "the header does not name `time`, `id`, `x` and `y`",
                )
            })?,
            None if first.width() <= 5 => (0..first.width()).collect(),
            None => {
                let error =
                    source.error(first.line, "the row has more fields than `time id x y z`");
                return Err(error.help("add a header that names those columns"));
            }
        };
        let width = header.map_or(first.width(), |header| header.fields.len());
        Ok(Self {
            separator,
            first_line: first.line,
            width,
            columns,
            is_one,
        })
    }

    fn sample(&self, source: &Source, row: &Record, decimal: Decimal) -> Result<Sample> {
        if row.width() > self.width {
            let cause = format!(
                "the row has {} fields, but the first has {}",
                row.width(),
                self.width
            );
            return Err(source.error(row.line, cause));
        }
        let number = |what, column| {
            let text = row.field(column);
            source.check(
                row.line,
                what,
                text,
                numbers::parse(text, decimal),
                Quantity::Coordinate,
            )
        };
        let time = number("the time", self.columns[0])?;
        let mut point = [0.0; 3];
        for (axis, &column) in self.columns[2..].iter().enumerate() {
            point[axis] = number(["x", "y", "z"][axis], column)?;
        }
        Ok(Sample {
            line: row.line,
            time,
            point,
        })
    }
}

/// A header counts by any of its words, as in `Time (s)` or `pos_x`. The earlier spelling wins.
fn named_columns(header: &Record) -> Option<Vec<usize>> {
    let column_with = |word: &&str| {
        let has_word = |field: &str| {
            field
                .split(|c: char| !c.is_alphanumeric())
                .any(|part| part.eq_ignore_ascii_case(word))
        };
        let fields = || header.fields.iter();
        fields()
            .position(|field| field.eq_ignore_ascii_case(word))
            .or_else(|| fields().position(|field| has_word(field)))
    };
    let columns: Vec<_> = HEADERS
        .iter()
        .map_while(|words| words.iter().find_map(column_with))
        .collect();
    let are_distinct = (1..columns.len()).all(|index| !columns[..index].contains(&columns[index]));
    (columns.len() >= 4 && are_distinct).then_some(columns)
}
