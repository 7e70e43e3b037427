//! When two spellings are one id.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// What ids have in common that differ only as `7` and `7.0`, or in how an accent is encoded.
pub fn id_key(id: &str) -> Cow<'_, str> {
    match id.is_ascii() || is_nfc(id) {
        true => whole(id),
        false => id.nfc().collect::<String>().into(),
    }
}

/// Programs that keep a table as one matrix write the id 7 as `7.0`.
pub(crate) fn whole(id: &str) -> Cow<'_, str> {
    if !id.contains(['.', ',']) {
        return id.into();
    }
    match id.replace(',', ".").parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && number.abs() < 1e15 => number.to_string().into(),
        _ => id.into(),
    }
}

/// Numbers the ids of a file in which they repeat.
#[derive(Default)]
pub(crate) struct Ids {
    /// As the file spells each, or its key if the file has several spellings.
    pub names: Vec<String>,
    /// By every spelling so far, and by every key.
    indices: HashMap<String, usize>,
    is_literal: bool,
}

impl Ids {
    /// For a format in which every spelling is another id.
    pub fn literal() -> Self {
        Self {
            is_literal: true,
            ..Self::default()
        }
    }

    pub fn index(&mut self, id: &str) -> usize {
        let index = match self.indices.get(id) {
            Some(&index) => index,
            None => self.learn(id),
        };
        if self.names[index] != id && id_key(&self.names[index]) != self.names[index] {
            self.names[index] = id_key(id).into_owned();
        }
        index
    }

    fn learn(&mut self, id: &str) -> usize {
        let key = if self.is_literal {
            id.into()
        } else {
            id_key(id)
        };
        let next = self.names.len();
        let index = *self.indices.entry(key.to_string()).or_insert(next);
        if index == next {
            self.names.push(id.to_owned());
        }
        if key != id {
            self.indices.insert(id.to_owned(), index);
        }
        index
    }
}
