//! The problems and variants that a program knows.

mod choice;
mod entry;

use std::fmt;
use std::sync::Arc;

use swarmlet_net::{Agent, ProtocolSpec};
use swarmlet_sim::{Error, Kind, Result};

use crate::keys::{Draft, Scope};
use crate::problem::{External, Problem, Setting, Space, Task, Variant};
use crate::problems::{Beacon, Centre, Dispatch, Facility, Mwis, Treasure};
use crate::{Hardware, Timing};
pub(crate) use choice::Choice;
use entry::Entry;

/// The problems that scenarios can name, each with its variants. Cloning it is cheap.
///
/// Hand it to [`main`](crate::main), or read scenarios with [`load`](Self::load).
#[derive(Clone)]
#[must_use]
pub struct Registry {
    entries: Vec<Arc<Entry>>,
}

impl Registry {
    /// The built-in problems.
    pub fn new() -> Self {
        let mut registry = Self {
            entries: Vec::new(),
        }
        .with(Facility::variants())
        .with(Mwis::variants())
        .with(Treasure::variants())
        .with(Beacon::variants())
        .with(Centre::variants())
        .with(Dispatch::variants());
        for entry in &mut registry.entries {
            for variant in &mut Arc::make_mut(entry).variants {
                variant.traits.is_built_in = true;
            }
        }
        registry
    }

    /// Adds variants, and their problem if it is new. Each replaces an earlier one of its name, so
    /// that a later Swarmlet's built-ins never get in your way.
    ///
    /// # Panics
    /// If a parameter or an attribute has the name of a key that scenarios have anyway.
    pub fn with<P: Problem>(mut self, variants: impl IntoIterator<Item = Variant<P>>) -> Self {
        for variant in variants {
            let place = self.entries.iter().position(|entry| entry.name == P::NAME);
            let place = place.unwrap_or_else(|| {
                self.entries.push(Arc::new(Entry::new::<P>()));
                self.entries.len() - 1
            });
            Arc::make_mut(&mut self.entries[place]).add(variant);
        }
        self
    }

    /// Adds the problem that a command describes and judges. It replaces any of its name.
    pub(crate) fn with_external(mut self, command: &str) -> Result<Self> {
        let entry = Entry::external(External::start(command)?)?;
        self.entries.retain(|other| other.name != entry.name);
        self.entries.push(Arc::new(entry));
        Ok(self)
    }

    /// Runs robots for a hub, with the protocol that its scenario names, until the run is over.
    /// The call blocks, so it must not be made in an asynchronous task.
    ///
    /// # Errors
    /// If the hub refuses the agent or is lost, or its protocol is not registered here.
    pub fn serve(&self, agent: &Agent) -> Result<()> {
        agent.run_named(|spec, timing, hardware| {
            let task = self.task(spec, timing, hardware).map_err(|error| {
                let cause = format!(
                    "this program cannot run the hub's protocol: {}",
                    error.cause()
                );
                Error::input(cause).help("start the agent with the program that the hub runs")
            })?;
            task.robots()
        })
    }

    /// The problem and the variant that the keys of `[protocol]` choose.
    pub(crate) fn choose(&self, scope: &Scope, hardware: &Hardware) -> Result<Choice> {
        Choice::new(&self.entries, scope, hardware)
    }

    /// Every run makes its algorithm from what agents are told, so that all engines get the same.
    pub(crate) fn task(
        &self,
        spec: &ProtocolSpec,
        timing: Timing,
        hardware: Hardware,
    ) -> Result<Box<dyn Task>> {
        let mut keys = toml::Table::try_from(&spec.parameters)
            .map_err(|cause| Error::input(format!("its parameters are not TOML: {cause}")))?;
        keys.insert("name".into(), spec.name.clone().into());
        let draft = Draft::of_keys([("protocol".into(), keys.into())].into_iter().collect());
        let scope = Scope::top(&draft).within("protocol");
        let setting = Setting {
            space: Space::Coordinates,
            dimensions: None,
            area: None,
            timing,
            hardware,
        };
        self.choose(&scope, &hardware)?.configure(&scope, setting)
    }

    #[cfg(test)]
    pub(crate) fn protocol_keys(&self) -> Vec<&'static str> {
        choice::known_keys(self.entries.iter())
    }

    /// The attributes that anything registered adds to the standard ones.
    pub(crate) fn own_attributes(&self, kind: Kind) -> Vec<&'static str> {
        let all = self.entries.iter().flat_map(|entry| entry.all_attributes());
        let own = all.filter(|attribute| attribute.kind == kind && !attribute.is_standard());
        let mut names: Vec<_> = own.map(|attribute| attribute.name).collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

impl Default for Registry {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Registry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.entries).finish()
    }
}
