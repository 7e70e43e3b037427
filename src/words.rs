//! Numbers and lists as the summary prints them.

use indicatif::HumanCount;

use crate::text::printable;

const NAMES_SHOWN: usize = 6;
/// Figures this close, relatively, differ only by rounding.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// As in `1 robot` and `1,200 robots`.
pub fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

/// The first few names, and how many more there are.
pub fn listed(names: &[String]) -> String {
    let shown: Vec<_> = names
        .iter()
        .take(NAMES_SHOWN)
        .map(|name| printable(name))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), HumanCount(rest as u64)),
    }
}

/// As in `a, b and c`.
pub(crate) fn joined(parts: &[String]) -> String {
    joined_by(parts, "and")
}

pub(crate) fn joined_by(parts: &[String], conjunction: &str) -> String {
    match parts.split_last() {
        None => String::new(),
        Some((only, [])) => only.clone(),
        Some((last, rest)) => format!("{} {conjunction} {last}", rest.join(", ")),
    }
}

/// Rounded up, so that "at most" stays true.
pub(crate) fn percent(share: f64) -> String {
    let tenths = (share * 1000.0 * (1.0 - TOLERANCE)).ceil();
    format!("{}%", number(tenths / 10.0))
}

/// Five significant digits, or the whole number if that has more.
pub fn number(value: f64) -> String {
    let rounded = format!("{value:.4e}").parse().unwrap_or(value);
    if (1e3..1e15).contains(&value) && (value >= 1e4 || value.fract() == 0.0) {
        HumanCount(value.round() as u64).to_string()
    } else if value == 0.0 || (1e-4..1e4).contains(&value) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// A choice as a scenario spells it.
pub(crate) fn word(choice: &impl serde::Serialize) -> String {
    let word = serde_json::to_value(choice).unwrap_or_default();
    word.as_str().unwrap_or_default().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_at_any_scale() {
        let values = [0.0, 0.1 + 0.2, 37.923523, 4766.0, 1234567.8, 1.5e-9, 1e300];
        let shown = [
            "0",
            "0.3",
            "37.924",
            "4,766",
            "1,234,568",
            "1.5e-9",
            "1e300",
        ];
        assert_eq!(values.map(number), shown);
    }
}
