//! A scenario before it is checked: its TOML, the overrides, and where each key came from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;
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
    overrides: Vec<(String, Origin)>,
    /// If set, the only files that may be read, under the names that the scenario has for them.
    enclosed: Option<BTreeMap<String, PathBuf>>,
}

/// What overrides a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Set,
    Vary,
    SweepSection,
}

impl Draft {
    /// Reads a scenario file, and applies each `KEY=VALUE` of `--set` in turn.
    pub fn load_with(path: &Path, overrides: &[String]) -> Result<Self> {
        let mut draft = Self::new(Some(path.to_owned()), read_text(path)?)?;
        for assignment in overrides {
            draft.apply(assignment)?;
        }
        Ok(draft)
    }

    pub fn parse(text: &str) -> Result<Self> {
        Self::new(None, text.trim_start_matches('\u{feff}').to_owned())
    }

    /// A scenario from another machine. Its file names are no paths, but keys of `files`.
    pub fn enclosing(text: &str, files: BTreeMap<String, PathBuf>) -> Result<Self> {
        Ok(Self {
            enclosed: Some(files),
            ..Self::parse(text)?
        })
    }

    /// Keys that come from no text.
    pub fn of_keys(root: Table) -> Self {
        Self {
            path: None,
            text: String::new(),
            root: root.into(),
            overrides: Vec::new(),
            enclosed: None,
        }
    }

    fn new(path: Option<PathBuf>, text: String) -> Result<Self> {
        let parsed = text.parse::<Table>();
        let mut draft = Self {
            path,
            text,
            ..Self::of_keys(Table::new())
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
        self.set_from(Origin::Set, key, value)
    }

    pub fn set_from(&mut self, origin: Origin, key: &str, value: &str) -> Result<()> {
        let (key, text) = (key.trim(), value.trim());
        let place = self.place_of_override(key, origin);
        let refuse = |cause: String| Error::input(cause).at(&place);
        if text.is_empty() || key.split('.').any(str::is_empty) {
            return Err(refuse(
                "expected KEY=VALUE, such as robots.count=100".into(),
            ));
        }
        let value = parse_value(text).map_err(refuse)?;
        if key.split('.').count() > MAX_DEPTH {
            return Err(refuse("there is no such key".into()));
        }
        *key.split('.')
            .try_fold(&mut self.root, entry)
            .map_err(refuse)? = value;
        self.overrides.push((key.to_owned(), origin));
        Ok(())
    }

    /// The keys as a typed document, which has no fields for the dotted keys `besides`.
    pub fn typed<T: DeserializeOwned>(&self, besides: &[String]) -> Result<T> {
        let mut root = self.root.clone();
        for (table, name) in besides.iter().filter_map(|key| key.rsplit_once('.')) {
            let parent = table.split('.').try_fold(&mut root, Value::get_mut);
            if let Some(Value::Table(parent)) = parent {
                parent.remove(name);
            }
        }
        self.convert(None, root, besides)
    }

    /// One key's value, if it has one.
    pub fn typed_at<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let convert = |value: &Value| self.convert(Some(key), value.clone(), &[]);
        self.get(key).map(convert).transpose()
    }

    fn convert<T: DeserializeOwned>(
        &self,
        key: Option<&str>,
        value: Value,
        besides: &[String],
    ) -> Result<T> {
        serde_path_to_error::deserialize(value).map_err(|error| {
            let inner = error.path().iter().map(|part| match part {
                Segment::Seq { index } => index.to_string(),
                _ => part.to_string(),
            });
            let parts: Vec<_> = key.map(String::from).into_iter().chain(inner).collect();
            let key = parts.join(".");
            explain(&key, self.get(&key), error.inner().message(), besides).at(self.place(&key))
        })
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        key.split('.')
            .try_fold(&self.root, |value, part| match value {
                Value::Array(items) => items.get(part.parse::<usize>().ok()?),
                _ => value.get(part),
            })
    }

    /// Where the file that a key names is. An override may also mean the working directory.
    pub fn locate(&self, key: &str, file: &str) -> Result<PathBuf> {
        if let Some(files) = &self.enclosed {
            let cause = || format!("`{key}` names a file that did not come with the job");
            return files
                .get(file)
                .cloned()
                .ok_or_else(|| Error::input(cause()));
        }
        let origin = self.latest_override(key).map(|n| self.overrides[n].1);
        let typed_here =
            matches!(origin, Some(Origin::Set | Origin::Vary)) && Path::new(file).exists();
        Ok(match self.path.as_deref().and_then(Path::parent) {
            Some(folder) if !typed_here => folder.join(file),
            _ => file.into(),
        })
    }

    /// The number of the last override of this key, of a table around it, or of a part of it.
    pub fn latest_override(&self, key: &str) -> Option<usize> {
        self.overrides
            .iter()
            .rposition(|(other, _)| overlap(key, other))
    }

    /// Whether this very key was overridden.
    pub fn is_set(&self, key: &str) -> bool {
        self.overrides.iter().any(|(other, _)| other == key)
    }

    /// The override or the line that gave a key. A missing key is placed at its table.
    pub fn place(&self, key: &str) -> String {
        match self.latest_override(key).map(|n| &self.overrides[n]) {
            Some((key, origin)) => self.place_of_override(key, *origin),
            None => self.place_at(self.offset_of(key)),
        }
    }

    pub fn place_of_override(&self, key: &str, origin: Origin) -> String {
        match origin {
            Origin::Set => format!("--set {}", key.escape_debug()),
            Origin::Vary => format!("--vary {}", key.escape_debug()),
            Origin::SweepSection => self.place_at(self.offset_of(&format!("sweep.vary.{key}"))),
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

/// Whether two dotted keys are the same, or one is a part of the other.
pub(crate) fn overlap(one: &str, other: &str) -> bool {
    one.split('.').zip(other.split('.')).all(|(a, b)| a == b)
}

/// Reads an override's value: TOML, or else a string that needs no quotes.
pub fn parse_value(text: &str) -> std::result::Result<Value, String> {
    match text.parse::<Value>() {
        Err(error) if text.starts_with(['[', '{']) => {
            Err(format!("the value is not valid TOML: {}", error.message()))
        }
        // No key takes a date, so this is a name.
        Ok(Value::Datetime(_)) | Err(_) => Ok(text.into()),
        Ok(value) => Ok(value),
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
