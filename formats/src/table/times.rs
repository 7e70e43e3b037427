//! Times as loggers write them: numbers, clock times and dates.

use time::{Date, Month};

use super::records::Record;
use super::{Role, Table};
use crate::Result;
use crate::source::{Quantity, shown};

pub(crate) const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The Julian day of a date if the day comes before the month, and if it comes after.
type Days = [Option<i32>; 2];

/// The seconds in `10:00`, `10:00:01.5`, `1:05 PM`, SUMO's `1:10:00:00` or pandas' `1 days 10:00:00`.
pub(crate) fn clock(text: &str) -> Option<f64> {
    if let Some((days, rest)) = text.split_once(" days ").or(text.split_once(" day, ")) {
        return Some(f64::from(digits(days)?) * DAY + time_of_day(rest)?);
    }
    let half = text
        .len()
        .checked_sub(2)
        .and_then(|at| text.split_at_checked(at));
    let noon = match half {
        Some((time, half)) if half.eq_ignore_ascii_case("am") => Some((time, 0.0)),
        Some((time, half)) if half.eq_ignore_ascii_case("pm") => Some((time, DAY / 2.0)),
        _ => None,
    };
    let Some((time, offset)) = noon else {
        return time_of_day(text);
    };
    let seconds = time_of_day(time.trim_end()).filter(|&seconds| seconds < 13.0 * 3600.0)?;
    Some(seconds % (DAY / 2.0) + offset)
}

fn time_of_day(text: &str) -> Option<f64> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let parts: Vec<_> = whole.split(':').map(digits).collect::<Option<_>>()?;
    let [days, hours, minutes, seconds] = match parts[..] {
        [minutes, seconds] if !fraction.is_empty() => [0, 0, minutes, seconds],
        [hours, minutes @ ..60] => [0, hours, minutes, 0],
        [hours, minutes @ ..60, seconds] => [0, hours, minutes, seconds],
        [days, hours @ ..24, minutes @ ..60, seconds] => [days, hours, minutes, seconds],
        _ => return None,
    }
    .map(u64::from);
    let whole = ((days * 24 + hours) * 60 + minutes) * 60 + seconds;
    let is_sound = seconds <= 60 && fraction.bytes().all(|byte| byte.is_ascii_digit());
    // Read as one number, it is rounded once.
    format!("{whole}.{fraction}")
        .parse()
        .ok()
        .filter(|_| is_sound)
}

fn digits(text: &str) -> Option<u32> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

/// A date, and the seconds from its midnight in UTC if a time follows it.
fn date(text: &str) -> Option<(Days, Option<f64>)> {
    let Some(colon) = text.find(':') else {
        return Some((days(text)?, None));
    };
    let (day, _) = text[..colon].rsplit_once([' ', 'T', '_'])?;
    let time = text[day.len() + 1..]
        .trim_end_matches("UTC")
        .trim_end_matches(['Z', ' ']);
    let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
    let seconds = clock(time.trim_end())? - offset(zone)?;
    Some((days(day)?, Some(seconds)))
}

/// The seconds in a time zone such as `+02:00`, `-0530` or `+01`.
fn offset(zone: &str) -> Option<f64> {
    let Some(number) = zone.get(1..).map(|rest| rest.replace(':', "")) else {
        return Some(0.0);
    };
    let minutes = match (number.len(), digits(&number)?) {
        (2, hours) => hours * 60,
        (4, both) => both / 100 * 60 + both % 100,
        _ => return None,
    };
    Some(f64::from(minutes) * if zone.starts_with('-') { -60.0 } else { 60.0 })
}

fn days(text: &str) -> Option<Days> {
    let parts = text.split(['-', '/', '.', ' ', ',']);
    let [a, b, c] = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] else {
        return None;
    };
    let named = |month: &str| {
        let start = month.get(..3)?.to_lowercase();
        Some(MONTHS.iter().position(|name| *name == start)? as u32 + 1)
    };
    let julian = |year: &str, month: &str, day: &str| {
        let century = [(2, 2000), (4, 0)]
            .into_iter()
            .find(|form| form.0 == year.len())?
            .1;
        let month = Month::try_from(u8::try_from(digits(month).or(named(month))?).ok()?).ok()?;
        let (year, day) = (
            digits(year)? as i32 + century,
            digits(day)?.try_into().ok()?,
        );
        Some(
            Date::from_calendar_date(year, month, day)
                .ok()?
                .to_julian_day(),
        )
    };
    let days = if a.len() == 4 && digits(a).is_some() {
        [julian(a, b, c); 2]
    } else if named(a).is_some() {
        [julian(c, a, b); 2]
    } else if named(b).is_some() || text.contains('.') {
        [julian(c, b, a); 2]
    } else {
        [julian(c, b, a), julian(c, a, b)]
    };
    days.iter().any(Option::is_some).then_some(days)
}

pub(super) fn is_clock(text: &str) -> bool {
    text.contains(':') && clock(text).is_some()
}

/// Whether a field is a date with no time.
pub(super) fn is_date(text: &str) -> bool {
    matches!(date(text), Some((_, None)))
}

/// Whether a field is a clock time, a date or both.
pub(super) fn is_time(text: &str) -> bool {
    is_clock(text) || date(text).is_some()
}

/// How a table writes its times. Its first row decides for all.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Times {
    Numbers,
    Clock,
    /// In seconds from the midnight of the day `origin`, which keeps their fractions exact enough.
    Dates {
        origin: i32,
        order: usize,
    },
}

impl Table<'_> {
    pub fn times(&self) -> Result<Times> {
        let first = self.rows().next().unwrap_or_default();
        let Some((start, _)) = self.date(&first) else {
            let is_clock = self.field(&first, Role::Time).is_some_and(is_clock);
            return Ok(if is_clock {
                Times::Clock
            } else {
                Times::Numbers
            });
        };
        let order = self.date_order(start)?;
        let origin = start[order].or(start[1 - order]).unwrap_or_default();
        Ok(Times::Dates { origin, order })
    }

    /// Which of [`Days`] holds. It may stay open if the times are as far apart either way.
    fn date_order(&self, start: Days) -> Result<usize> {
        let mut doubt = None;
        for row in self.rows() {
            match (self.date(&row).map(|date| date.0), start) {
                (Some([_, None]), _) => return Ok(0),
                (Some([None, _]), _) => return Ok(1),
                (Some([Some(a), Some(b)]), [Some(c), Some(d)]) if a - c != b - d => {
                    doubt.get_or_insert(row);
                }
                _ => {}
            }
        }
        let Some(row) = doubt else { return Ok(0) };
        let text = self
            .field(&row, Role::Date)
            .or(self.field(&row, Role::Time));
        let text = shown(text.unwrap_or_default());
        let cause = format!("the day may come before or after the month in {text}");
        let error = self.source.error(row.line, cause);
        Err(error.help("write the dates as 2024-05-31"))
    }

    fn date(&self, row: &Record) -> Option<(Days, f64)> {
        let time = self.field(row, Role::Time)?;
        match self.field(row, Role::Date) {
            Some(day) => Some((days(day)?, clock(time)?)),
            None => date(time).map(|(days, seconds)| (days, seconds.unwrap_or(0.0))),
        }
    }

    pub fn time(&self, row: &Record, times: Times) -> Result<f64> {
        let (seconds, form) = match times {
            Times::Numbers => {
                let time = self.number(row, Role::Time, Quantity::Coordinate)?;
                return Ok(time.unwrap_or_default());
            }
            Times::Clock => (self.field(row, Role::Time).and_then(clock), "clock time"),
            Times::Dates { origin, order } => {
                let since = |(days, seconds): (Days, f64)| {
                    Some(f64::from(days[order]? - origin) * DAY + seconds)
                };
                (self.date(row).and_then(since), "date")
            }
        };
        seconds.ok_or_else(|| {
            let fields = [Role::Date, Role::Time].map(|role| self.field(row, role));
            let text = shown(&fields.into_iter().flatten().collect::<Vec<_>>().join(" "));
            let cause = format!("time {text} is no {form} like that of the first row");
            self.source.error(row.line, cause)
        })
    }
}
