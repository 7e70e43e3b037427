//! The `[protocol]` section: which problem, which variant, and their parameters.

use std::sync::Arc;

use swarmlet_net::ProtocolSpec;
use swarmlet_sim::{Error, Kind, Result};
use toml::{Table, Value};

use super::entry::Entry;
use crate::Hardware;
use crate::keys::Scope;
use crate::keys::explain::{alternatives, unknown_key, unknown_value};
use crate::problem::{Attribute, Parameters, Setting, Task, Traits};

const NAME_KEY: &str = "protocol.name";

/// What a scenario runs.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub problem: Arc<Entry>,
    variant: usize,
    /// The parameters, with their defaults, once it is [configured](Self::configure).
    values: Table,
    /// Whether every edge of a graph has length 1.
    pub counts_hops: bool,
}

impl Choice {
    pub(super) fn new(entries: &[Arc<Entry>], scope: &Scope, hardware: &Hardware) -> Result<Self> {
        let given = scope.draft.get("protocol").and_then(Value::as_table);
        let keys = || given.into_iter().flat_map(Table::keys).map(String::as_str);
        let known = known_keys(entries.iter());
        let problem = find_problem(entries, scope);
        if let Some(stranger) = keys().find(|key| !known.contains(key)) {
            let meant = problem.map_or(known, |problem| known_keys([problem].into_iter()));
            let key = scope.key(stranger);
            return Err(unknown_key(&key, meant.into_iter()).at(scope.draft.place(&key)));
        }
        let problem = problem?.clone();
        let choice = Self {
            variant: find_variant(entries, &problem, scope, hardware)?,
            problem,
            values: Table::new(),
            counts_hops: false,
        };
        let own = [
            &["name", choice.problem.variant_key],
            &choice.parameters()[..],
        ]
        .concat();
        for key in keys().filter(|key| !own.contains(key)) {
            let is_another_variants = choice.problem.all_parameters().any(|name| name == key);
            scope.rule_out(
                key,
                &mut Some(()),
                &choice.decisive_key(is_another_variants),
            )?;
        }
        Ok(choice)
    }

    /// Reads the parameters, by making the problem and the algorithm.
    pub fn configure(&mut self, scope: &Scope, setting: Setting) -> Result<Box<dyn Task>> {
        let declared = self.parameters();
        let mut parameters = Parameters::new(scope, setting, self.variant().name, &declared);
        let task = (self.problem.variants[self.variant].make)(&mut parameters)?;
        (self.values, self.counts_hops) = parameters.finish(&self.decisive_key(true))?;
        Ok(task)
    }

    pub fn variant(&self) -> &Traits {
        &self.problem.variants[self.variant].traits
    }

    /// The dotted key that chooses the variant.
    pub fn variant_key(&self) -> String {
        format!("protocol.{}", self.problem.variant_key)
    }

    pub fn has_alternatives(&self) -> bool {
        self.problem.variants.len() > 1
    }

    /// The key to blame for what depends on the problem, or else on the variant.
    fn decisive_key(&self, on_variant: bool) -> String {
        match on_variant && self.has_alternatives() {
            true => self.variant_key(),
            false => NAME_KEY.into(),
        }
    }

    fn parameters(&self) -> Vec<&'static str> {
        [self.problem.parameters, self.variant().parameters].concat()
    }

    /// The setting that brought in a variant of some sort, as in `protocol.variant = "classic"`.
    pub fn setting_for(&self, sort: fn(&Traits) -> bool) -> String {
        match self
            .problem
            .variants
            .iter()
            .all(|other| sort(&other.traits))
        {
            true => format!("{NAME_KEY} = {:?}", self.problem.name),
            false => format!("{} = {:?}", self.variant_key(), self.variant().name),
        }
    }

    /// Refuses to hand a central algorithm to agents.
    pub fn check_runs_in_robots(&self) -> Result<()> {
        if !self.variant().is_central {
            return Ok(());
        }
        let setting = self.setting_for(|variant| variant.is_central);
        let cause = format!("`{setting}` runs centrally, so it has no robots for agents to run");
        Err(Error::input(cause).help("use `swarmlet run`, without --engine tcp or --agent"))
    }

    /// How an attribute is declared, or else the key that leaves it unused.
    pub fn attribute(
        &self,
        scope: &Scope,
        kind: Kind,
        name: &str,
    ) -> std::result::Result<Attribute, String> {
        let is_it = |attribute: &&Attribute| attribute.kind == kind && attribute.name == name;
        let mut declared = self
            .variant()
            .attributes
            .iter()
            .chain(self.problem.attributes);
        let Some(attribute) = declared.find(is_it) else {
            return Err(self.decisive_key(self.problem.all_attributes().any(|other| is_it(&other))));
        };
        let Some((parameter, wanted)) = attribute.condition else {
            return Ok(*attribute);
        };
        let key = format!("protocol.{parameter}");
        match scope.draft.typed_at(&key) {
            Ok(value) if value.unwrap_or(false) == wanted => Ok(*attribute),
            _ => Err(key),
        }
    }

    /// The section as it is stored.
    pub fn section(&self) -> Table {
        let mut section = Table::from_iter([("name".into(), self.problem.name.into())]);
        section.extend(self.variant_and_values());
        section
    }

    /// What agents are told.
    pub fn spec(&self) -> ProtocolSpec {
        let mut keys = self.variant_and_values();
        if self.counts_hops {
            keys.insert("range".into(), 1.0.into());
        }
        let parameters = keys
            .into_iter()
            .map(|(key, value)| (key, serde_json::json!(value)));
        ProtocolSpec {
            name: self.problem.name.into(),
            parameters: parameters.collect(),
        }
    }

    fn variant_and_values(&self) -> Table {
        let variant = (self.problem.variant_key.into(), self.variant().name.into());
        let variant = self.has_alternatives().then_some(variant);
        variant.into_iter().chain(self.values.clone()).collect()
    }
}

pub(super) fn known_keys<'a>(entries: impl Iterator<Item = &'a Arc<Entry>>) -> Vec<&'static str> {
    let mut keys = vec!["name"];
    for key in entries.flat_map(|entry| {
        [entry.variant_key]
            .into_iter()
            .chain(entry.all_parameters())
    }) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys
}

fn choose(names: impl Iterator<Item = &'static str>) -> String {
    format!(
        "choose {}",
        alternatives(names.map(|name| format!("{name:?}")))
    )
}

fn find_problem<'a>(entries: &'a [Arc<Entry>], scope: &Scope) -> Result<&'a Arc<Entry>> {
    let names = || entries.iter().map(|entry| entry.name);
    let Some(name) = scope.draft.typed_at::<String>(NAME_KEY)? else {
        return Err(scope.error("name", "is missing").help(choose(names())));
    };
    let found = entries.iter().find(|entry| entry.name == name);
    found.ok_or_else(|| {
        unknown_value(NAME_KEY, &name.into(), names()).at(scope.draft.place(NAME_KEY))
    })
}

fn find_variant(
    entries: &[Arc<Entry>],
    problem: &Entry,
    scope: &Scope,
    hardware: &Hardware,
) -> Result<usize> {
    let key = scope.key(problem.variant_key);
    let Some(name) = scope.draft.typed_at::<String>(&key)? else {
        return Ok(problem.default_position(hardware));
    };
    if let Some(place) = problem.position(&name) {
        return Ok(place);
    }
    let owners = entries
        .iter()
        .filter(|entry| entry.position(&name).is_some());
    let owners: Vec<_> = owners.map(|entry| entry.name).collect();
    if owners.is_empty() {
        let error = unknown_value(&key, &name.into(), problem.variant_names());
        Err(error.at(scope.draft.place(&key)))
    } else if problem.variants.len() == 1 {
        scope
            .rule_out(problem.variant_key, &mut Some(()), NAME_KEY)
            .map(|()| 0)
    } else {
        let complaint = format!(
            "is {name:?}, which only {} can run",
            alternatives(owners.into_iter().map(String::from))
        );
        Err(scope
            .error(problem.variant_key, complaint)
            .help(choose(problem.variant_names())))
    }
}
