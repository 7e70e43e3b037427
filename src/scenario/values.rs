//! How things get the values of their attributes.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use swarmlet_agents::random::Key;

use crate::Result;
use crate::formats::parse_skills;
use crate::keys::Scope;
use crate::problem::Attribute;

/// A numeric attribute as typed.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Given {
    Number(f64),
    Column(String),
    Rule(Rule),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Rule {
    uniform: Option<[f64; 2]>,
    integers: Option<[u32; 2]>,
    ramp: Option<[f64; 2]>,
    each: Option<Vec<f64>>,
}

/// Skills as typed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected skills such as \"ab\", or a list of them to draw from"
)]
pub(super) enum Skills {
    Same(String),
    Drawn(Vec<String>),
    Listed { each: Vec<String> },
}

/// How each thing gets its value of an attribute.
#[derive(Debug)]
pub(super) enum Values {
    Constant(f64),
    Uniform([f64; 2]),
    /// Whole numbers, both ends included.
    Integers([f64; 2]),
    /// Evenly from the first id's value to the last's.
    Ramp([f64; 2]),
    OneOf(Vec<f64>),
    ByRank(Vec<f64>),
}

impl Values {
    /// The value for the thing with this rank among `count`.
    pub fn of(&self, rank: usize, count: usize, key: Key) -> f64 {
        let draw = || key.with(rank as u64).unit();
        // This form keeps a tiny end positive beside a huge one.
        let mix = |[from, to]: [f64; 2], share: f64| from * (1.0 - share) + to * share;
        match *self {
            Self::Constant(value) => value,
            Self::Uniform([low, high]) => low + (high - low) * draw(),
            Self::Integers([low, high]) => low + ((high - low + 1.0) * draw()).floor(),
            Self::Ramp([first, last]) if first == last => first,
            Self::Ramp(ends) => mix(ends, rank as f64 / (count - 1).max(1) as f64),
            Self::OneOf(ref choices) => choices[(choices.len() as f64 * draw()) as usize],
            Self::ByRank(ref values) => values[rank],
        }
    }
}

impl Given {
    pub fn resolve(&mut self, scope: &Scope, attribute: &Attribute) -> Result<Values> {
        let (name, [least, most]) = (attribute.name, attribute.limits());
        match self {
            Self::Number(value) => scope
                .between(name, *value, least, most)
                .map(Values::Constant),
            Self::Column(_) => {
                let complaint = format!("names a column, but there is no `{}`", scope.key("file"));
                Err(scope
                    .error(name, complaint)
                    .help("a number stands without quotes"))
            }
            Self::Rule(rule) => rule
                .resolve(&scope.within(name), [least, most])?
                .ok_or_else(|| {
                    scope.error(
                        name,
                        "needs one of `uniform`, `integers`, `ramp` and `each`",
                    )
                }),
        }
    }
}

impl Rule {
    fn resolve(&mut self, scope: &Scope, [least, most]: [f64; 2]) -> Result<Option<Values>> {
        scope.either(
            ("uniform", &mut self.uniform),
            ("integers", &mut self.integers),
        )?;
        scope.either(("uniform", &mut self.uniform), ("ramp", &mut self.ramp))?;
        scope.either(("integers", &mut self.integers), ("ramp", &mut self.ramp))?;
        scope.either(("uniform", &mut self.uniform), ("each", &mut self.each))?;
        scope.either(("integers", &mut self.integers), ("each", &mut self.each))?;
        scope.either(("ramp", &mut self.ramp), ("each", &mut self.each))?;
        if let Some(values) = &self.each {
            let checked = values
                .iter()
                .map(|&value| scope.between("each", value, least, most));
            return Ok(Some(Values::ByRank(checked.collect::<Result<_>>()?)));
        }
        let ends = |name, [first, last]: [f64; 2]| {
            let check = |value| scope.between(name, value, least, most);
            let ends = [check(first)?, check(last)?];
            if first > last && name != "ramp" {
                return Err(scope.error(name, "must be [low, high], but its low is above its high"));
            }
            Ok(ends)
        };
        Ok(match (self.uniform, self.integers, self.ramp) {
            (Some(pair), ..) => Some(Values::Uniform(ends("uniform", pair)?)),
            (_, Some(pair), _) => Some(Values::Integers(ends("integers", pair.map(f64::from))?)),
            (.., Some(pair)) => Some(Values::Ramp(ends("ramp", pair)?)),
            _ => None,
        })
    }
}

impl Skills {
    /// The values are the skills' bits.
    pub fn resolve(&self, scope: &Scope) -> Result<Values> {
        let bits = |text: &String| {
            let complaint = format!("must be \"a\", \"b\", \"ab\" or \"none\", not {text:?}");
            parse_skills(text)
                .map(f64::from)
                .ok_or_else(|| scope.error("skills", complaint))
        };
        match self {
            Self::Same(text) => bits(text).map(Values::Constant),
            Self::Drawn(texts) if texts.is_empty() => {
                Err(scope.error("skills", "is an empty list"))
            }
            Self::Drawn(texts) => texts
                .iter()
                .map(bits)
                .collect::<Result<_>>()
                .map(Values::OneOf),
            Self::Listed { each } => each
                .iter()
                .map(bits)
                .collect::<Result<_>>()
                .map(Values::ByRank),
        }
    }
}

// An untagged enum would hide what is wrong inside a rule.
impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(GivenVisitor)
    }
}

struct GivenVisitor;

impl<'de> Visitor<'de> for GivenVisitor {
    type Value = Given;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a column's name, or a rule such as { uniform = [1, 5] }")
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Given, E> {
        Ok(Given::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Given, E> {
        Ok(Given::Number(value))
    }

    fn visit_str<E>(self, name: &str) -> std::result::Result<Given, E> {
        Ok(Given::Column(name.to_owned()))
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<Given, A::Error> {
        Rule::deserialize(MapAccessDeserializer::new(map)).map(Given::Rule)
    }
}
