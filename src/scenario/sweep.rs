//! The `[sweep]` section, and the `--vary` that adds to it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::format::check_format;
use crate::keys::{Draft, Origin, Scope, parse_value};
use crate::{Error, Result};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SweepSection {
    seeds: Option<u32>,
    vary: Table,
}

/// What a sweep varies.
#[derive(Clone, Debug)]
pub(crate) struct SweepSettings {
    pub seeds: u32,
    pub axes: Vec<Axis>,
}

/// A key, and the values that it takes.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub key: String,
    /// As `--set` takes them, and in one spelling whichever was typed.
    pub values: Vec<String>,
    pub origin: Origin,
}

impl SweepSection {
    pub fn resolve(&self, scope: &Scope) -> Result<SweepSettings> {
        let mut axes = Vec::new();
        collect_axes(&self.vary, "", &scope.within("vary"), &mut axes)?;
        Ok(SweepSettings {
            seeds: scope.count("seeds", self.seeds.unwrap_or(1), u32::MAX)?,
            axes,
        })
    }
}

/// A dotted key without quotes makes nested tables.
fn collect_axes(table: &Table, prefix: &str, scope: &Scope, axes: &mut Vec<Axis>) -> Result<()> {
    for (name, value) in table {
        let key = format!("{prefix}{name}");
        match value {
            Value::Table(inner) => collect_axes(inner, &format!("{key}."), scope, axes)?,
            Value::Array(values) => axes.push(
                Axis::new(&key, values, Origin::SweepSection)
                    .map_err(|complaint| scope.error(&key, complaint))?,
            ),
            _ => return Err(scope.error(&key, "must be a list of values")),
        }
    }
    Ok(())
}

impl SweepSettings {
    /// Reads the section alone, since the rest may be complete only with the varied keys.
    pub fn of(draft: &Draft) -> Result<Self> {
        #[derive(Deserialize)]
        struct Document {
            #[serde(default)]
            sweep: SweepSection,
        }
        let top = Scope::top(draft);
        check_format(&top)?;
        let document: Document = draft.typed(&[])?;
        document.sweep.resolve(&top.within("sweep"))
    }
}

impl Axis {
    /// Reads the `KEY=A,B,C` of a `--vary`.
    pub fn parse(assignment: &str) -> Result<Self> {
        let (key, list) = assignment.split_once('=').unwrap_or((assignment, ""));
        let key = key.trim();
        let refuse = |cause| Error::input(cause).at(format!("--vary {}", key.escape_debug()));
        let texts = split_list(list);
        if key.is_empty() || texts.contains(&"") {
            return Err(refuse(
                "expected KEY=A,B,C, such as network.loss=0,0.1,0.2".into(),
            ));
        }
        let values: std::result::Result<Vec<_>, _> = texts.into_iter().map(parse_value).collect();
        Self::new(key, &values.map_err(refuse)?, Origin::Vary)
            .map_err(|complaint| refuse(format!("`{key}` {complaint}")))
    }

    fn new(key: &str, values: &[Value], origin: Origin) -> std::result::Result<Self, String> {
        let values: Vec<String> = values.iter().map(spelling).collect();
        let mut seen = BTreeSet::new();
        if let Some(repeated) = values.iter().find(|&value| !seen.insert(value)) {
            return Err(format!("has the value {repeated} twice"));
        }
        if values.is_empty() {
            return Err("has no values".into());
        }
        Ok(Self {
            key: key.into(),
            values,
            origin,
        })
    }
}

/// A string goes without quotes if it reads back as itself.
fn spelling(value: &Value) -> String {
    let is_plain = |text: &&str| !text.is_empty() && parse_value(text.trim()).as_ref() == Ok(value);
    value
        .as_str()
        .filter(is_plain)
        .map_or_else(|| value.to_string(), String::from)
}

/// Splits at the commas that are outside brackets and quotes.
fn split_list(list: &str) -> Vec<&str> {
    let (mut items, mut start) = (Vec::new(), 0);
    let (mut depth, mut quote, mut escaped) = (0_usize, None, false);
    for (at, character) in list.char_indices() {
        match (quote, character) {
            _ if escaped => escaped = false,
            (Some('"'), '\\') => escaped = true,
            (Some(open), _) if open == character => quote = None,
            (Some(_), _) => {}
            // An apostrophe within a bare word is a letter of it.
            (None, '"' | '\'') if depth > 0 || list[start..at].trim().is_empty() => {
                quote = Some(character);
            }
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            (None, ',') if depth == 0 => {
                items.push(list[start..at].trim());
                start = at + 1;
            }
            (None, _) => {}
        }
    }
    items.push(list[start..].trim());
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_commas_outside_brackets_and_quotes_separate_values() {
        let list = r#"k=0.10, [0,3],{uniform=[1,2]},"a,\"b",'7',it's.csv,'sync'"#;
        let values = [
            "0.1",
            "[0, 3]",
            "{ uniform = [1, 2] }",
            "a,\"b",
            "\"7\"",
            "it's.csv",
            "sync",
        ];
        assert_eq!(Axis::parse(list).unwrap().values, values);
    }
}
