//! Rewords serde's errors for someone who writes TOML, not Rust.

use toml::Value;

use crate::Error;
use crate::words::joined_by;

/// The least Damerau-Levenshtein similarity at which a word counts as a slip for another.
const SIMILAR: f64 = 0.5;

/// `besides` are dotted keys that exist too, though serde does not know them.
pub fn explain(key: &str, value: Option<&Value>, message: &str, besides: &[String]) -> Error {
    let expected = message
        .rsplit_once("expected ")
        .map(|(_, expected)| expected);
    match (value, expected) {
        (_, Some(expected)) if message.starts_with("unknown field") => {
            let table = key.rsplit_once('.').map(|(table, _)| table);
            let siblings = besides.iter().filter_map(|other| {
                let (parent, name) = other.rsplit_once('.')?;
                (Some(parent) == table).then_some(name)
            });
            unknown_key(key, quoted_words(expected).chain(siblings))
        }
        (Some(value), Some(expected)) if message.starts_with("unknown variant") => {
            unknown_value(key, value, quoted_words(expected))
        }
        (Some(value), Some(expected)) => Error::input(format!(
            "`{}` must be {}, not {value}",
            key.escape_debug(),
            plainly(expected)
        )),
        _ => Error::input(format!("`{}`: {message}", key.escape_debug())),
    }
}

pub fn unknown_key<'a>(key: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let typed = key.rsplit('.').next().unwrap_or(key);
    Error::input(format!("unknown key `{}`", key.escape_debug())).help(suggest(typed, known))
}

pub fn unknown_value<'a>(key: &str, value: &Value, known: impl Iterator<Item = &'a str>) -> Error {
    let help = suggest(value.as_str().unwrap_or_default(), known);
    Error::input(format!("`{}` cannot be {value}", key.escape_debug())).help(help)
}

/// As in `a, b or c`.
pub fn alternatives(choices: impl Iterator<Item = String>) -> String {
    joined_by(&Vec::from_iter(choices), "or")
}

/// The words that a message holds in backticks.
pub fn quoted_words(message: &str) -> impl Iterator<Item = &str> {
    message.split('`').skip(1).step_by(2)
}

fn suggest<'a>(typed: &str, known: impl Iterator<Item = &'a str>) -> String {
    let (typed, known) = (typed.to_lowercase(), Vec::from_iter(known));
    let likeness = |word: &str| strsim::normalized_damerau_levenshtein(&typed, word);
    let nearest = known
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let quoted = known.iter().map(|word| format!("`{word}`"));
    match nearest {
        Some(word) if likeness(word) >= SIMILAR => format!("did you mean `{word}`?"),
        _ if known.len() > 2 => format!("expected one of {}", Vec::from_iter(quoted).join(", ")),
        _ => format!("expected {}", alternatives(quoted)),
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
        "a map" => "a table",
        "an array of length 2" | "fewer elements in array" => "a list of two numbers",
        _ if expected.starts_with("struct ") => "a table",
        _ => expected,
    }
}
