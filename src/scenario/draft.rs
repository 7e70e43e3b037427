//! A scenario before it is checked: its TOML, the overrides, and where each key came from.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::explain::explain;
use crate::formats::text::read_text;
use crate::{Error, Result};

/// No key has this many parts, and far more would overflow the stack.
const MAX_DEPTH: usize = 16;

/// A scenario's keys as typed. Clone it to vary them without reading the file again.
#[derive(Clone, Debug)]
pub(crate) struct Draft {
    path: Option<PathBuf>,
    text: String,
    root: Value,
    /// The overridden keys, oldest first.
    overrides: Vec<String>,
}

impl Draft {
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(Some(path.to_owned()), read_text(path)?)
    }

    pub fn parse(text: &str) -> Result<Self> {
        Self::new(None, text.trim_start_matches('\u{feff}').to_owned())
    }

    fn new(path: Option<PathBuf>, text: String) -> Result<Self> {
        let parsed = text.parse::<Table>();
        let mut draft = Self {
            path,
            text,
            root: Table::new().into(),
            overrides: Vec::new(),
        };
        match parsed {
            Ok(table) => draft.root = table.into(),
            Err(error) => {
                let cause = format!("this is not valid TOML: {}", error.message());
                return Err(
                    Error::input(cause).at(draft.place_at(error.span().map(|span| span.start)))
                );
            }
        }
        Ok(draft)
    }

    /// Applies the `KEY=VALUE` of a `--set`.
    pub fn apply(&mut self, assignment: &str) -> Result<()> {
        let (key, value) = assignment.split_once('=').unwrap_or((assignment, ""));
        self.set(key, value)
    }

    /// Overrides a dotted key. The value is TOML, or else a string that needs no quotes.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let (key, text) = (key.trim(), value.trim());
        let refuse =
            |cause: String| Error::input(cause).at(format!("--set {}", key.escape_debug()));
        if text.is_empty() || key.split('.').any(str::is_empty) {
            return Err(refuse(
                "expected KEY=VALUE, such as robots.count=100".into(),
            ));
        }
        let value = match text.parse::<Value>() {
            Err(error) if text.starts_with(['[', '{']) => {
                return Err(refuse(format!(
                    "the value is not valid TOML: {}",
                    error.message()
                )));
            }
            // No key takes a date, so this is a name.
            Ok(Value::Datetime(_)) | Err(_) => text.into(),
            Ok(value) => value,
        };
        if key.split('.').count() > MAX_DEPTH {
            return Err(refuse("there is no such key".into()));
        }
        *key.split('.')
            .try_fold(&mut self.root, entry)
            .map_err(refuse)? = value;
        self.overrides.push(key.to_owned());
        Ok(())
    }

    /// The keys as a typed document.
    pub(super) fn typed<T: DeserializeOwned>(&self) -> Result<T> {
        serde_path_to_error::deserialize(self.root.clone()).map_err(|error| {
            let key = error.path().to_string().replace('[', ".").replace(']', "");
            explain(&key, self.get(&key), error.inner().message()).at(self.place(&key))
        })
    }

    pub(super) fn get(&self, key: &str) -> Option<&Value> {
        key.split('.')
            .try_fold(&self.root, |value, part| match value {
                Value::Array(items) => items.get(part.parse::<usize>().ok()?),
                _ => value.get(part),
            })
    }

    /// Where the file that a key names is. An override may also mean the working directory.
    pub(super) fn locate(&self, key: &str, file: &str) -> PathBuf {
        let typed_here = self.latest_override(key).is_some() && Path::new(file).exists();
        match self.path.as_deref().and_then(Path::parent) {
            Some(folder) if !typed_here => folder.join(file),
            _ => file.into(),
        }
    }

    /// The number of the last override of this key, of a table around it, or of a part of it.
    pub(super) fn latest_override(&self, key: &str) -> Option<usize> {
        let overlaps = |other: &String| key.split('.').zip(other.split('.')).all(|(a, b)| a == b);
        self.overrides.iter().rposition(overlaps)
    }

    /// The override or the line that gave a key. A missing key is placed at its table.
    pub(super) fn place(&self, key: &str) -> String {
        match self.latest_override(key) {
            Some(number) => format!("--set {}", self.overrides[number].escape_debug()),
            None => self.place_at(self.offset_of(key)),
        }
    }

    fn offset_of(&self, key: &str) -> Option<usize> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut offset) = (&root, None);
        for part in key.split('.') {
            let item = || value.get(part.parse::<usize>().ok()?);
            let Some(inner) = value.get(part).or_else(item) else {
                break;
            };
            (value, offset) = (inner.get_ref(), Some(inner.span().start));
        }
        offset
    }

    fn place_at(&self, offset: Option<usize>) -> String {
        let file = self
            .path
            .as_deref()
            .unwrap_or(Path::new("scenario"))
            .display();
        let Some(offset) = offset else {
            return file.to_string();
        };
        let breaks = self.text.bytes().take(offset).filter(|&byte| byte == b'\n');
        format!("{file}, line {}", breaks.count() + 1)
    }
}

/// The place for one part of a dotted key, made if need be. A list grows by one item at most.
fn entry<'a>(parent: &'a mut Value, part: &str) -> std::result::Result<&'a mut Value, String> {
    let number = part.parse::<usize>().ok();
    let is_filled = parent.as_table().is_some_and(|table| !table.is_empty());
    if !parent.is_array() && !is_filled {
        *parent = match number {
            Some(_) => Value::Array(Vec::new()),
            None => Table::new().into(),
        };
    }
    match parent {
        Value::Array(items) => {
            let count = items.len();
            if number == Some(count) {
                items.push(Table::new().into());
            }
            number
                .and_then(|number| items.get_mut(number))
                .ok_or_else(|| {
                    let part = part.escape_debug();
                    format!("the list has {count} items, numbered from 0, and no item `{part}`")
                })
        }
        Value::Table(table) => Ok(table.entry(part).or_insert_with(|| Table::new().into())),
        _ => unreachable!("anything else was replaced above"),
    }
}
