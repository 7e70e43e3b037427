//! Numbers as people and spreadsheets write them.

use crate::Decimal;
use crate::Result;
use crate::source::{Source, shown};

/// Reads a number with the given decimal mark, and with or without marks between thousands.
pub(crate) fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, thousands) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    if (decimal == Decimal::Point || !text.contains('.'))
        && let Ok(value) = text.parse()
    {
        return Some(value);
    }
    let digits = unsigned(text);
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let is_gap = |c| c == thousands || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’');
    let mut plain = String::with_capacity(text.len() + 1);
    if digits.len() < text.len() && !text.starts_with('+') {
        plain.push('-');
    }
    if whole.starts_with(['+', '-']) || whole.contains(is_gap) && !is_grouped(whole.split(is_gap)) {
        return None;
    }
    plain.extend(whole.split(is_gap));
    if whole.len() < digits.len() {
        plain.extend([".", fraction]);
    }
    plain.parse().ok()
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+', '−']).unwrap_or(text)
}

fn is_grouped<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| {
        (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0')
    }) && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// Whether a field is a number under either decimal mark. A plain space may separate two fields.
pub(crate) fn is_number(text: &str) -> bool {
    !text.contains(' ')
        && [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|&d| parse(text, d).is_some())
}

/// Reads an angle or a share. It has no thousands, so either mark is the decimal one.
pub(crate) fn parse_small(text: &str) -> Option<f64> {
    let text = text.trim_end_matches('°');
    parse(
        text,
        if text.contains(',') {
            Decimal::Comma
        } else {
            Decimal::Point
        },
    )
}

pub(crate) fn without_percent(text: &str) -> &str {
    text.strip_suffix('%').map_or(text, str::trim_end)
}

/// Splits a field such as `48.85, 2.35` or `(48,85; 2,35)` into its two numbers.
pub(crate) fn split_pair(text: &str) -> Option<[&str; 2]> {
    let text = text.trim_matches(['(', ')', '[', ']', ' ']);
    // With no point in sight, a lone comma may be a decimal one.
    let marks = if text.contains('.') {
        &[";", ",", " "][..]
    } else {
        &[";", ", ", " "]
    };
    let (first, second) = marks.iter().find_map(|mark| text.split_once(mark))?;
    Some([first.trim(), second.trim()])
}

type FirstSeen = Option<(usize, String)>;

/// What a table's numbers show of its decimal mark: the first line and value of each kind.
#[derive(Default)]
pub(crate) struct DecimalEvidence {
    /// Such as 1.5, which has one reading.
    point: FirstSeen,
    comma: FirstSeen,
    /// Such as 1.234, which has two.
    unclear_point: FirstSeen,
    unclear_comma: FirstSeen,
    /// Some number, such as 1,234.5, has marks between thousands for certain.
    has_thousands: bool,
}

impl DecimalEvidence {
    pub fn note(&mut self, line: usize, text: &str) {
        let marks = text
            .bytes()
            .filter(|byte| matches!(byte, b'.' | b','))
            .count();
        let has_comma = text.contains(',');
        let first_seen = match marks {
            0 => return,
            1 => match (has_comma, is_grouped(unsigned(text).split(['.', ',']))) {
                (false, false) => &mut self.point,
                (true, false) => &mut self.comma,
                (false, true) => &mut self.unclear_point,
                (true, true) => &mut self.unclear_comma,
            },
            _ if parse(text, Decimal::Point).is_some() => &mut self.point,
            _ => &mut self.comma,
        };
        if (first_seen.is_none() || marks > 1)
            && [Decimal::Point, Decimal::Comma]
                .iter()
                .any(|&d| parse(text, d).is_some())
        {
            self.has_thousands |= marks > 1;
            first_seen.get_or_insert_with(|| (line, text.to_owned()));
        }
    }

    pub fn decide(self, source: &Source) -> Result<Decimal> {
        let key = source.key("decimal");
        let (decimal, doubt) = match (self.point, self.comma) {
            (Some(point), Some(comma)) => {
                let ((first_line, first), (line, text)) = if point.0 <= comma.0 {
                    (point, comma)
                } else {
                    (comma, point)
                };
                let (first, text) = (shown(&first), shown(&text));
                let cause =
                    format!("{text} has another decimal mark than {first} on line {first_line}");
                let help = format!("use one mark throughout; {key} says which it is");
                return Err(source.error(line, cause).help(help));
            }
            (_, Some(_)) => (Decimal::Comma, self.unclear_point),
            _ => (Decimal::Point, self.unclear_comma),
        };
        match doubt.filter(|_| !self.has_thousands) {
            None => Ok(decimal),
            Some((line, text)) => Err(source
                .error(
                    line,
                    format!(
                        "the mark in {} may be decimal or for thousands",
                        shown(&text)
                    ),
                )
                .help(format!(
                    "set {key} to the file's decimal mark, \".\" or \",\""
                ))),
        }
    }
}
