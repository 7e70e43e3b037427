//! Scenario files: what the user typed, and what it resolves to.
//!
//! A [`Draft`] is TOML with its overrides. It becomes a [`Document`] of typed sections, one module
//! each. A section's `resolve` checks its keys, returns what the run needs, and fills in its own
//! defaults, so that the document can be written out again as the resolved scenario.

mod central;
pub(crate) mod examples;
mod faults;
mod format;
mod group;
mod layout;
mod mobility;
mod network;
mod oracle;
mod population;
mod rules;
mod schedule;
mod sweep;
mod tcp;
#[cfg(test)]
mod tests;
mod values;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Point, Settings, available_memory};

use crate::keys::{Draft, Scope};
use crate::problem::{Setting, Task};
use crate::registry::{Choice, Registry};
use crate::{Error, Result, Swarm, Timing};
use faults::FaultSection;
use format::{FORMAT, check_format};
use group::GroupSection;
pub(crate) use group::sort_by_name;
use mobility::MobilitySection;
use network::{NetworkSection, SensingSection};
use oracle::OracleSection;
pub(crate) use oracle::OracleSettings;
use population::Population;
use schedule::ScheduleSection;
use sweep::SweepSection;
pub(crate) use sweep::{Axis, SweepSettings};
use tcp::TcpSection;

const DEFAULT_SEED: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Document {
    format: Option<u32>,
    seed: Option<u64>,
    robots: GroupSection,
    treasures: Option<GroupSection>,
    protocol: Option<toml::Table>,
    schedule: ScheduleSection,
    network: NetworkSection,
    sensing: SensingSection,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faults: Vec<FaultSection>,
    mobility: Option<MobilitySection>,
    oracle: OracleSection,
    tcp: Option<TcpSection>,
    sweep: Option<SweepSection>,
}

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
    draft: Draft,
    resolved: Document,
    population: Arc<Population>,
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

    pub(crate) fn resolve(draft: Draft, registry: &Registry) -> Result<Self> {
        let top = Scope::top(&draft);
        check_format(&top)?;
        let mut document: Document = draft.typed(&GroupSection::own_keys(registry))?;
        document.format = Some(FORMAT);

        // The resolved scenario is that of one run.
        if let Some(section) = document.sweep.take() {
            section.resolve(&top.within("sweep"))?;
        }

        let mut settings = Settings::default();
        settings.seed = *document.seed.get_or_insert(DEFAULT_SEED);
        settings.schedule = document.schedule.resolve(&top.within("schedule"))?;
        settings.network = document.network.resolve(&top.within("network"))?;
        settings.sensing_noise = document.sensing.resolve(&top.within("sensing"))?;
        let tcp = document
            .tcp
            .as_mut()
            .unwrap_or(&mut TcpSection::default())
            .resolve(&top.within("tcp"))?;
        let section = top.within("protocol");
        let choice = document
            .protocol
            .is_some()
            .then(|| registry.choose(&section));
        let mut choice = choice.transpose()?;
        let playback = match &mut document.mobility {
            Some(section) => section.read(&top)?,
            None => None,
        };
        let population = Population::resolve(
            (&mut document.robots, &mut document.treasures),
            &top,
            (registry, choice.as_ref()),
            playback
                .as_ref()
                .map(|trace| (trace.robots(), trace.area())),
        )?;
        if let Some(section) = &mut document.mobility {
            let motion = section.resolve(&top, playback, &population)?;
            section.fit(
                &top,
                &*motion,
                &mut document.schedule,
                &mut settings.schedule,
            )?;
            settings.motion = Some(motion);
        }
        if let Some(choice) = &mut choice {
            let setting = Setting {
                space: population.space,
                dimensions: population.area().map(|area| area.dimensions),
                timing: settings.network.timing(),
            };
            choice.configure(&section, setting)?;
            document.protocol = Some(choice.section());
        }
        let oracle = document
            .oracle
            .resolve(&top.within("oracle"), choice.as_ref())?;
        settings.faults = faults::resolve(&mut document.faults, &top, &population)?;
        rules::check(&top, &settings, choice.as_ref())?;
        if let Some(choice) = &choice {
            central::check(&top, &settings, choice, population.space)?;
        }
        Ok(Self {
            registry: registry.clone(),
            choice,
            settings,
            oracle,
            tcp,
            draft,
            resolved: document,
            population: Arc::new(population),
        })
    }

    /// The timeouts that suit this scenario's radio, to configure a protocol with.
    pub fn timing(&self) -> Timing {
        self.settings.network.timing()
    }

    /// The problem and the algorithm, ready for one run.
    pub(crate) fn task(&self) -> Result<Box<dyn Task>> {
        self.registry.task(&self.choice()?.spec(), self.timing())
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

    /// The data files that the scenario reads, as absolute paths.
    pub(crate) fn input_files(&self) -> Vec<&Path> {
        let sections = std::iter::once(&self.resolved.robots).chain(&self.resolved.treasures);
        let trace = self.resolved.mobility.iter().map(|section| &section.file);
        sections
            .map(|section| &section.file)
            .chain(trace)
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
            .flatten()
        {
            *file = name(Path::new(file));
        }
        toml::to_string(&document).expect("what was read from TOML can be written as TOML")
    }

    pub(crate) fn has_sweep(&self) -> bool {
        self.draft.get("sweep").is_some()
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
        Ok(self.population.swarm(self.settings.seed, by_adjacency))
    }
}
