//! Scenario files: what the user typed, and what it resolves to.
//!
//! A [`Draft`] is TOML with its overrides. It becomes a [`Document`] of typed sections, one module
//! each. A section's `resolve` checks its keys, returns what the run needs, and fills in its own
//! defaults, so that the document can be written out again as the resolved scenario.

mod central;
mod channel;
mod document;
pub(crate) mod examples;
mod faults;
mod format;
mod group;
mod inputs;
mod layout;
mod limits;
mod links;
mod mobility;
mod network;
mod node;
mod oracle;
mod population;
mod presets;
mod rules;
mod schedule;
mod script;
mod sweep;
mod tcp;
#[cfg(test)]
mod tests;
mod values;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use swarmlet_sim::{LinkTable, Point, Settings, available_memory};

use crate::keys::{Draft, Scope};
use crate::problem::{Space, Task};
use crate::registry::{Choice, Registry};
use crate::run::Powers;
use crate::{Error, Hardware, Result, Swarm, Timing};
use document::Document;
pub(crate) use group::sort_by_name;
pub(crate) use inputs::{DEGREES, Input, Inputs};
pub(crate) use oracle::OracleSettings;
use population::Population;
pub(crate) use schedule::{DEFAULT_MAX_ROUNDS, MOST_ROUNDS};
pub(crate) use sweep::{Axis, SweepSettings};

/// A checked scenario, with the files that it names already read.
///
/// ```
/// let mut scenario = swarmlet::Scenario::parse("robots = { count = 10, layout = 'ring' }")?;
/// scenario.set("robots.count", 200)?;
/// assert_eq!(scenario.swarm()?.world.len(), 200);
/// # Ok::<(), swarmlet::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    registry: Registry,
    /// `None` if it has no `[protocol]`.
    choice: Option<Choice>,
    pub(crate) settings: Settings,
    pub(crate) oracle: OracleSettings,
    pub(crate) tcp: swarmlet_net::HubSettings,
    /// The program that runs the robots, in place of the variant. No file can name one.
    pub(crate) agent: Option<swarmlet_net::Program>,
    draft: Draft,
    resolved: Document,
    population: Arc<Population>,
    links: Option<Arc<LinkTable>>,
    pub(crate) inputs: Inputs,
    pub(crate) powers: Option<Powers>,
}

impl Registry {
    /// As [`Scenario::load`], for a scenario that may name anything registered here.
    ///
    /// # Errors
    /// If the scenario, or a file that it names, is wrong.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Scenario> {
        Scenario::resolve(Draft::load_with(path.as_ref(), &[])?, self)
    }

    /// As [`Scenario::parse`], for a scenario that may name anything registered here.
    ///
    /// # Errors
    /// If the scenario, or a file that it names, is wrong.
    pub fn parse(&self, text: &str) -> Result<Scenario> {
        Scenario::resolve(Draft::parse(text)?, self)
    }
}

impl Scenario {
    /// Reads a scenario file. The files that it names are relative to it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Registry::new().load(path)
    }

    /// Reads a scenario from text. The files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Registry::new().parse(text)
    }

    /// Overrides a dotted key as `--set` does. After an error the scenario is as it was.
    pub fn set(&mut self, key: &str, value: impl Display) -> Result<()> {
        self.set_all([(key, value)])
    }

    /// As [`set`](Self::set), for keys that are only valid together.
    pub fn set_all<K: AsRef<str>, V: Display>(
        &mut self,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<()> {
        let mut draft = self.draft.clone();
        for (key, value) in pairs {
            draft.set(key.as_ref(), &value.to_string())?;
        }
        *self = Self::resolve(draft, &self.registry)?;
        Ok(())
    }

    /// The timeouts that suit this scenario's radio, to configure a protocol with.
    pub fn timing(&self) -> Timing {
        self.settings.network.timing()
    }

    /// The limits of this scenario's radio and sensors, to configure a protocol with.
    pub fn hardware(&self) -> Hardware {
        self.settings.hardware()
    }

    /// The problem and the algorithm, ready for one run.
    pub(crate) fn task(&self) -> Result<Box<dyn Task>> {
        self.registry
            .task(&self.choice()?.spec(), self.timing(), self.hardware())
    }

    pub(crate) fn choice(&self) -> Result<&Choice> {
        self.choice.as_ref().ok_or_else(|| {
            Error::input("protocol.name is missing")
                .help("add a [protocol] section; `swarmlet examples` lists a scenario for each")
        })
    }

    /// The scenario with every default filled in and every path absolute.
    pub(crate) fn resolved_toml(&self) -> String {
        toml::to_string(&self.resolved).expect("what was read from TOML can be written as TOML")
    }

    /// As [`resolved_toml`](Self::resolved_toml).
    pub(crate) fn resolved_keys(&self) -> toml::Table {
        toml::Table::try_from(&self.resolved).expect("what was read from TOML is TOML")
    }

    /// Another scenario, for the same registry and the same program.
    pub(crate) fn sibling(&self, keys: toml::Table) -> Result<Self> {
        Ok(Self {
            agent: self.agent.clone(),
            ..Self::resolve(Draft::of_keys(keys), &self.registry)?
        })
    }

    pub(crate) fn space(&self) -> Space {
        self.population.space
    }

    /// The data files that the scenario reads, as absolute paths.
    pub(crate) fn input_files(&self) -> Vec<&Path> {
        let sections = std::iter::once(&self.resolved.robots).chain(&self.resolved.treasures);
        let trace = self.resolved.mobility.iter().map(|section| &section.file);
        sections
            .map(|section| &section.file)
            .chain(trace)
            .chain([&self.resolved.network.links])
            .filter_map(|file| file.as_deref().map(Path::new))
            .collect()
    }

    /// The resolved scenario, with each of [`input_files`](Self::input_files) under another name.
    pub(crate) fn toml_naming(&self, name: impl Fn(&Path) -> String) -> String {
        let mut document = self.resolved.clone();
        let sections = std::iter::once(&mut document.robots).chain(&mut document.treasures);
        let trace = document
            .mobility
            .iter_mut()
            .map(|section| &mut section.file);
        for file in sections
            .map(|section| &mut section.file)
            .chain(trace)
            .chain([&mut document.network.links])
            .flatten()
        {
            *file = name(Path::new(file));
        }
        toml::to_string(&document).expect("what was read from TOML can be written as TOML")
    }

    /// Whether the user typed this dotted key.
    pub(crate) fn is_given(&self, key: &str) -> bool {
        self.draft.get(key).is_some()
    }

    /// The number of robots and treasures.
    pub(crate) fn things(&self) -> usize {
        self.population.len()
    }

    pub(crate) fn check_memory(&self) -> Result<()> {
        self.population
            .check_memory(&Scope::top(&self.draft), available_memory())
    }

    /// The least and the greatest corner of the swarm's area, unless it is on a graph.
    pub fn bounds(&self) -> Option<[Point; 2]> {
        self.population.area().map(|area| area.corners())
    }

    /// Places the robots and treasures. It fails if they cannot fit in memory.
    pub fn swarm(&self) -> Result<Swarm> {
        self.check_memory()?;
        let by_adjacency = self
            .choice
            .as_ref()
            .is_some_and(|choice| choice.counts_hops);
        let mut swarm = self.population.swarm(self.settings.seed, by_adjacency);
        if let Some(links) = &self.links {
            swarm.world = swarm.world.with_links(links.clone());
        }
        Ok(swarm)
    }
}
