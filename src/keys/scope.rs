//! The checks that every section shares.

use std::fmt::Display;

use super::draft::Draft;
use crate::formats::MAX_MAGNITUDE;
use crate::{Error, Result};

/// The least number that counts as positive, so that quotients stay finite.
pub const MIN_POSITIVE: f64 = 1e-30;

/// One table of a draft. Its methods take the names of keys within that table.
#[derive(Clone, Debug)]
pub struct Scope<'a> {
    pub draft: &'a Draft,
    prefix: String,
}

impl<'a> Scope<'a> {
    pub fn top(draft: &'a Draft) -> Self {
        Self {
            draft,
            prefix: String::new(),
        }
    }

    pub fn within(&self, name: &str) -> Self {
        Self {
            draft: self.draft,
            prefix: self.key(name) + ".",
        }
    }

    /// The full dotted key.
    pub fn key(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// The value as it was typed.
    pub fn get(&self, name: &str) -> Option<&'a toml::Value> {
        self.draft.get(&self.key(name))
    }

    /// An error whose sentence starts with the key.
    pub fn error(&self, name: &str, complaint: impl Display) -> Error {
        let key = self.key(name);
        Error::input(format!("`{key}` {complaint}")).at(self.draft.place(&key))
    }

    pub fn between(&self, name: &str, value: f64, least: f64, most: f64) -> Result<f64> {
        if (least..=most).contains(&value) {
            // Adding zero turns -0 into 0.
            return Ok(value + 0.0);
        }
        let rule = match value {
            _ if !value.is_finite() => "must be a finite number".into(),
            _ if value > most => format!("must be at most {most:?}"),
            _ if least == 0.0 => "must not be negative".into(),
            _ if value <= 0.0 && least > 0.0 => "must be above zero".into(),
            _ => format!("must be at least {least:?}"),
        };
        Err(self.error(name, format!("{rule}, but is {value:?}")))
    }

    pub fn positive(&self, name: &str, value: f64) -> Result<f64> {
        self.between(name, value, MIN_POSITIVE, MAX_MAGNITUDE)
    }

    /// Checks that a whole number is from 1 to `most`.
    pub fn count<T: Copy + PartialOrd + From<u8> + Display>(
        &self,
        name: &str,
        value: T,
        most: T,
    ) -> Result<T> {
        if (T::from(1)..=most).contains(&value) {
            return Ok(value);
        }
        Err(self.error(name, format!("must be from 1 to {most}, but is {value}")))
    }

    /// Refuses a key that the full key `by` leaves without effect, or drops it if `by` overrode it.
    pub fn rule_out<T>(&self, name: &str, value: &mut Option<T>, by: &str) -> Result<()> {
        let overridden =
            self.draft.latest_override(by) > self.draft.latest_override(&self.key(name));
        if value.take().is_none() || overridden {
            return Ok(());
        }
        let complaint = match self.draft.get(by) {
            Some(value) => format!("does nothing with `{by} = {value}`"),
            None => format!("does nothing while `{by}` is not set"),
        };
        Err(self
            .error(name, complaint)
            .help(format!("remove it, or change `{by}`")))
    }

    /// Refuses two keys that exclude each other, or drops one if the other overrode it.
    pub fn either<A, B>(
        &self,
        (first_name, first): (&str, &mut Option<A>),
        (second_name, second): (&str, &mut Option<B>),
    ) -> Result<()> {
        if first.is_none() || second.is_none() {
            return Ok(());
        }
        let age = |name| self.draft.latest_override(&self.key(name));
        match age(first_name).cmp(&age(second_name)) {
            std::cmp::Ordering::Less => *first = None,
            std::cmp::Ordering::Greater => *second = None,
            std::cmp::Ordering::Equal => {
                let complaint = format!("contradicts `{}`", self.key(first_name));
                return Err(self.error(second_name, complaint).help("keep one of them"));
            }
        }
        Ok(())
    }
}
