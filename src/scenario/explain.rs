//! Rewords serde's errors for someone who writes TOML, not Rust.

use toml::Value;

use crate::Error;

/// The least Damerau-Levenshtein similarity at which a word counts as a slip for another.
const SIMILAR: f64 = 0.5;

pub(super) fn explain(key: &str, value: Option<&Value>, message: &str) -> Error {
    let (typed, key) = (key.rsplit('.').next().unwrap_or(key), key.escape_debug());
    let expected = message
        .rsplit_once("expected ")
        .map(|(_, expected)| expected);
    match (value, expected) {
        (_, Some(expected)) if message.starts_with("unknown field") => {
            Error::input(format!("unknown key `{key}`")).help(suggest(typed, expected))
        }
        (Some(value), Some(expected)) if message.starts_with("unknown variant") => {
            let help = suggest(value.as_str().unwrap_or_default(), expected);
            Error::input(format!("`{key}` cannot be {value}")).help(help)
        }
        (Some(value), Some(expected)) => Error::input(format!(
            "`{key}` must be {}, not {value}",
            plainly(expected)
        )),
        _ => Error::input(format!("`{key}`: {message}")),
    }
}

/// The words that a message holds in backticks.
pub(super) fn quoted_words(message: &str) -> impl Iterator<Item = &str> {
    message.split('`').skip(1).step_by(2)
}

fn suggest(typed: &str, expected: &str) -> String {
    let typed = typed.to_lowercase();
    let scored = quoted_words(expected)
        .map(|word| (strsim::normalized_damerau_levenshtein(&typed, word), word));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, nearest)) if score >= SIMILAR => format!("did you mean `{nearest}`?"),
        _ => format!("expected {expected}"),
    }
}

fn plainly(expected: &str) -> &str {
    match expected {
        "f64" => "a number",
        "u32" => "a whole number from 0 to 4294967295",
        "u64" => "a whole number from 0 to 2^63 - 1",
        "usize" => "a whole number, 0 or more",
        "a boolean" => "true or false",
        "a string" | "string only" => "text in quotes",
        "a sequence" => "a list",
        "an array of length 2" | "fewer elements in array" => "a list of two numbers",
        _ if expected.starts_with("struct ") => "a table",
        _ => expected,
    }
}
