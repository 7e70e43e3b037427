//! Roles for decisions whose meaning is not known: each plain value gets one.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use serde_json::Value;

use super::keep;
use crate::problem::{Mark, Part, Role};

/// More values than this would not be told apart on a map.
const MOST_ROLES: usize = 12;
const CHOSEN: Role = Role::new("chosen", Mark::Chosen);
const NOT_CHOSEN: Role = Role::new("not chosen", Mark::Ordinary);
const UNDECIDED: Role = Role::new("undecided", Mark::Idle);
const OTHER: Role = Role::new("other", Mark::Ordinary);

/// By name, those that have been met.
#[derive(Default)]
pub(super) struct Roles(Mutex<BTreeMap<String, &'static Role>>);

impl Roles {
    pub fn of(&self, decisions: &[Value]) -> Vec<Part> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut named = |name: String| {
            if !known.contains_key(&name) && known.len() < MOST_ROLES {
                let role = Box::new(Role::new(keep(&name), Mark::Distinct));
                known.insert(name.clone(), Box::leak(role));
            }
            known.get(&name).copied().unwrap_or(&OTHER)
        };
        let role = |decision: &Value| match decision {
            Value::Null => &UNDECIDED,
            Value::Bool(true) => &CHOSEN,
            Value::Bool(false) => &NOT_CHOSEN,
            Value::Number(number) => named(number.to_string()),
            Value::String(text) => named(text.clone()),
            _ => &OTHER,
        };
        decisions.iter().map(role).map(Role::alone).collect()
    }
}
