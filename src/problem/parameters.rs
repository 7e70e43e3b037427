//! A problem's and a variant's view of `[protocol]`.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde::Serialize;
use serde::de::DeserializeOwned;
use swarmlet_agents::{Hardware, Timing};
use swarmlet_sim::{Error, Point, Result, in_range};
use toml::{Table, Value};

use crate::keys::Scope;

/// What the robots' places are given as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Space {
    Coordinates,
    Geographic,
    Graph,
    Distances,
}

/// What the rest of a scenario says to `[protocol]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub space: Space,
    pub dimensions: Option<usize>,
    pub area: Option<[Point; 2]>,
    pub timing: Timing,
    pub hardware: Hardware,
}

/// Reads the keys of `[protocol]`. Its errors name the key, and the line or `--set` that gave it.
///
/// Every default that is taken goes into the stored scenario, and to the agents of a hub.
pub struct Parameters<'a> {
    scope: &'a Scope<'a>,
    setting: Setting,
    variant: &'static str,
    declared: &'a [&'static str],
    /// Those that are given, and that another replaced.
    dropped: Vec<&'static str>,
    read: Table,
    counts_hops: bool,
}

impl<'a> Parameters<'a> {
    pub(crate) fn new(
        scope: &'a Scope<'a>,
        setting: Setting,
        variant: &'static str,
        declared: &'a [&'static str],
    ) -> Self {
        Self {
            scope,
            setting,
            variant,
            declared,
            dropped: Vec::new(),
            read: Table::new(),
            counts_hops: false,
        }
    }

    /// The values that were read, in the order of their declaration, and whether the range is one
    /// edge of a graph. A key that nothing read is refused, as left without effect `by` another.
    pub(crate) fn finish(mut self, by: &str) -> Result<(Table, bool)> {
        let mut values = Table::new();
        for &name in self.declared {
            match self.read.remove(name) {
                Some(value) => drop(values.insert(name.into(), value)),
                None if values.contains_key(name) => {}
                None => self.scope.rule_out(name, &mut self.given(name), by)?,
            }
        }
        Ok((values, self.counts_hops))
    }

    fn given(&self, name: &str) -> Option<&'a Value> {
        self.scope
            .get(name)
            .filter(|_| !self.dropped.contains(&name))
    }

    /// The name of the variant that is to run.
    pub fn variant(&self) -> &'static str {
        self.variant
    }

    /// The timeouts that suit the scenario's radio.
    pub fn timing(&self) -> Timing {
        self.setting.timing
    }

    /// The limits of the scenario's radio and sensors.
    pub fn hardware(&self) -> Hardware {
        self.setting.hardware
    }

    /// The dimensions of the robots' places, to choose a default by. `None` on a graph, and once
    /// the defaults are chosen.
    pub fn dimensions(&self) -> Option<usize> {
        self.setting.dimensions
    }

    /// The least and the greatest corner of the swarm's area, to choose a default by. `None` as for
    /// [`dimensions`](Self::dimensions).
    pub fn area(&self) -> Option<[Point; 2]> {
        self.setting.area
    }

    /// Refuses robots that do not know their own coordinates.
    ///
    /// # Errors
    /// Unless `sensing.position` is true.
    pub fn need_position(&self) -> Result<()> {
        if self.setting.hardware.position {
            return Ok(());
        }
        let complaint = format!(
            "is not true, but {} needs robots that know where they are",
            self.variant
        );
        let error = Scope::top(self.scope.draft).error("sensing.position", complaint);
        Err(error.help("add `position = true` under [sensing]"))
    }

    /// Whether the scenario gives this key.
    pub fn has(&self, name: &str) -> bool {
        self.given(name).is_some()
    }

    /// The key `range`, which by default is the radio's, or else 1. On a graph, robots are in range if
    /// they share an edge.
    ///
    /// # Errors
    /// If it is not positive, is given for a graph, or is missing for latitudes and longitudes.
    pub fn range(&mut self) -> Result<f64> {
        let radio = self.setting.hardware.radio_range;
        match self.setting.space {
            Space::Graph => {
                let mut range = self.value::<f64>("range")?.filter(|&hops| hops != 1.0);
                let help =
                    "remove it: on a graph, the robots in range are those that share an edge";
                let ruled_out = self.scope.rule_out("range", &mut range, "robots.file");
                ruled_out.map_err(|error| error.help(help))?;
                self.dropped.push("range");
                self.counts_hops = true;
                Ok(1.0)
            }
            Space::Geographic if !self.has("range") && radio.is_none() => {
                let help = "give it in metres, since `robots.file` holds latitudes and longitudes";
                Err(self.error("range", "is missing").help(help))
            }
            _ => self.positive("range", radio.unwrap_or(1.0)),
        }
    }

    /// Refuses a radio that does not carry as far as a variant `needs`.
    ///
    /// # Errors
    /// If `network.range` is less.
    pub fn need_radio_range(&self, needs: f64) -> Result<()> {
        match self.setting.hardware.radio_range {
            Some(range) if !in_range(needs, range) => {
                let complaint = format!(
                    "is {range}, but {} needs to listen as far as {needs}",
                    self.variant
                );
                let error = Scope::top(self.scope.draft).error("network.range", complaint);
                Err(error.help("raise it, or lower `protocol.range`: robots cannot agree with those they cannot hear"))
            }
            _ => Ok(()),
        }
    }

    /// A number above zero.
    ///
    /// # Errors
    /// If it is anything else.
    pub fn positive(&mut self, name: &str, default: f64) -> Result<f64> {
        self.scope.positive(name, self.get_or(name, default)?)
    }

    /// A number within limits.
    ///
    /// # Errors
    /// If it is anything else.
    pub fn between(
        &mut self,
        name: &str,
        default: f64,
        limits: RangeInclusive<f64>,
    ) -> Result<f64> {
        let (least, most) = limits.into_inner();
        self.scope
            .between(name, self.get_or(name, default)?, least, most)
    }

    /// A value of any type that TOML can hold.
    ///
    /// # Errors
    /// If it is of another type.
    pub fn get_or<T: Serialize + DeserializeOwned>(&mut self, name: &str, default: T) -> Result<T> {
        let value = self.value(name)?.unwrap_or(default);
        self.keep(name, value)
    }

    /// A value that the scenario must give.
    ///
    /// # Errors
    /// If it is missing, or of another type.
    pub fn get<T: Serialize + DeserializeOwned>(&mut self, name: &str) -> Result<T> {
        let value = self.value(name)?;
        self.keep(name, value.ok_or_else(|| self.error(name, "is missing"))?)
    }

    /// Lets the scenario give only one of two keys. An override replaces the other.
    ///
    /// # Errors
    /// If it gives both.
    pub fn either(&mut self, first: &'static str, second: &'static str) -> Result<()> {
        let (mut one, mut other) = (self.given(first), self.given(second));
        self.scope.either((first, &mut one), (second, &mut other))?;
        self.dropped.extend(one.is_none().then_some(first));
        self.dropped.extend(other.is_none().then_some(second));
        Ok(())
    }

    /// An error whose sentence starts with the key, as in `error("size", "must be odd")`.
    pub fn error(&self, name: &str, complaint: impl Display) -> Error {
        self.scope.error(name, complaint)
    }

    fn value<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let key = self.scope.key(name);
        if !self.declared.contains(&name) {
            let help = "list it in Problem::PARAMETERS, or with Variant::parameters";
            return Err(Error::failure(format!("`{key}` is read, but not declared")).help(help));
        }
        match self.given(name) {
            Some(_) => self.scope.draft.typed_at(&key),
            None => Ok(None),
        }
    }

    fn keep<T: Serialize>(&mut self, name: &str, value: T) -> Result<T> {
        let stored = Value::try_from(&value).map_err(|cause| {
            let key = self.scope.key(name);
            Error::failure(format!("`{key}` cannot be written as TOML: {cause}"))
        })?;
        // Agents get the parameters as JSON, which has no other numbers.
        if !is_finite(&stored) {
            return Err(self.error(name, format!("must be a finite number, but is {stored}")));
        }
        self.read.insert(name.into(), stored);
        Ok(value)
    }
}

fn is_finite(value: &Value) -> bool {
    match value {
        Value::Float(number) => number.is_finite(),
        Value::Array(items) => items.iter().all(is_finite),
        Value::Table(table) => table.values().all(is_finite),
        _ => true,
    }
}
