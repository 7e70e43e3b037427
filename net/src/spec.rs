//! The protocol that a hub asks its agents to run.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, Value, json};

/// A problem's name, with its variant and its parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct ProtocolSpec {
    /// As `protocol.name` spells it.
    pub name: String,
    /// The other keys of `[protocol]`, with their defaults filled in.
    pub parameters: Map<String, Value>,
}

/// The binary form. Version 1 of the wire fixes the bytes of the first four.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Binary {
    Facility {
        variant: Variant,
    },
    Mwis {
        variant: Variant,
        range: f64,
    },
    Treasure {
        variant: Variant,
        range: f64,
        skills: bool,
    },
    Beacon {
        range: f64,
    },
    /// Anything else, as the text of its JSON form.
    Json(String),
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Variant {
    Classic,
    Refined,
}

impl Serialize for ProtocolSpec {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = json!({ &self.name: self.parameters });
        if serializer.is_human_readable() {
            return json.serialize(serializer);
        }
        let binary = Binary::deserialize(&json).unwrap_or_else(|_| Binary::Json(json.to_string()));
        binary.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ProtocolSpec {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut named: BTreeMap<String, Map<String, Value>> = if deserializer.is_human_readable() {
            Deserialize::deserialize(deserializer)?
        } else {
            match Binary::deserialize(deserializer)? {
                Binary::Json(text) => serde_json::from_str(&text),
                fixed => serde_json::from_value(json!(fixed)),
            }
            .map_err(de::Error::custom)?
        };
        match named.pop_first() {
            Some((name, parameters)) if named.is_empty() => Ok(Self { name, parameters }),
            _ => Err(de::Error::custom("expected one protocol")),
        }
    }
}
