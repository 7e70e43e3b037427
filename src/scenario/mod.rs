//! Scenario files: what the user typed, and what it resolves to.
//!
//! A [`Draft`] is TOML with its overrides. It becomes a [`Document`] of typed sections, one module
//! each. A section's `resolve` checks its keys, returns what the run needs, and fills in its own
//! defaults, so that the document can be written out again as the resolved scenario.

mod attribute;
mod central;
mod draft;
pub(crate) mod examples;
mod explain;
mod faults;
mod group;
mod layout;
mod mobility;
mod names;
mod network;
mod oracle;
mod protocol;
mod rules;
mod schedule;
mod scope;
mod swarm;
mod sweep;
mod tcp;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use swarmlet_sim::{Point, Settings, available_memory};

use crate::{Error, Result};
pub(crate) use draft::{Draft, Origin, overlap};
use faults::FaultSection;
use group::GroupSection;
pub(crate) use group::sort_by_name;
use mobility::MobilitySection;
pub use names::Names;
use network::{NetworkSection, SensingSection};
use oracle::OracleSection;
pub(crate) use oracle::OracleSettings;
use protocol::ProtocolSection;
pub(crate) use protocol::{ProtocolSpec, Variant};
use schedule::ScheduleSection;
use scope::Scope;
use swarm::Population;
pub use swarm::Swarm;
use sweep::SweepSection;
pub(crate) use sweep::{Axis, SweepSettings};
use tcp::TcpSection;

/// The newest version of the scenario format.
const FORMAT: u32 = 1;
const DEFAULT_SEED: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Document {
    format: Option<u32>,
    seed: Option<u64>,
    robots: GroupSection,
    treasures: Option<GroupSection>,
    protocol: Option<ProtocolSection>,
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
    /// `None` if a library user brings their own.
    pub(crate) protocol: Option<ProtocolSpec>,
    pub(crate) settings: Settings,
    pub(crate) oracle: OracleSettings,
    pub(crate) tcp: swarmlet_net::HubSettings,
    draft: Draft,
    resolved: Document,
    population: Arc<Population>,
}

impl Scenario {
    /// Reads a scenario file. The files that it names are relative to it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &[])
    }

    /// Reads a scenario from text. The files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::resolve(Draft::parse(text)?)
    }

    /// Reads a scenario file, and applies each `KEY=VALUE` of `--set` in turn.
    pub(crate) fn load_with(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self> {
        Self::resolve(Draft::load_with(path.as_ref(), overrides)?)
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
        *self = Self::resolve(draft)?;
        Ok(())
    }

    pub(crate) fn resolve(draft: Draft) -> Result<Self> {
        let top = Scope::top(&draft);
        check_format(&top)?;
        let mut document: Document = draft.typed()?;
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
        let tcp = (document.tcp.as_mut())
            .unwrap_or(&mut TcpSection::default())
            .resolve(&top.within("tcp"))?;
        let recording = match &mut document.mobility {
            Some(section) => section.read(&top)?,
            None => None,
        };
        let population = Population::resolve(&mut document, &top, recording.as_ref())?;
        if let Some(section) = &mut document.mobility {
            let motion = section.resolve(&top, recording, &population)?;
            section.fit(
                &top,
                &*motion,
                &mut document.schedule,
                &mut settings.schedule,
            )?;
            settings.motion = Some(motion);
        }
        let protocol = (document.protocol.as_mut())
            .map(|section| section.resolve(&top.within("protocol"), &population))
            .transpose()?;
        let oracle = document.oracle.resolve(&top.within("oracle"), protocol)?;
        settings.faults = faults::resolve(&mut document.faults, &top, &population)?;
        rules::check(&top, &settings, protocol)?;
        if let Some(protocol) = protocol {
            central::check(&top, &settings, protocol, population.space)?;
        }
        Ok(Self {
            protocol,
            settings,
            oracle,
            tcp,
            draft,
            resolved: document,
            population: Arc::new(population),
        })
    }

    /// The built-in protocol that the scenario names.
    pub(crate) fn built_in(&self) -> Result<ProtocolSpec> {
        self.protocol.ok_or_else(|| {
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
        (sections.map(|section| &section.file).chain(trace))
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
        for file in (sections.map(|section| &mut section.file).chain(trace)).flatten() {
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
        (self.population).check_memory(&Scope::top(&self.draft), available_memory())
    }

    /// The least and the greatest corner of the swarm's area, unless it is on a graph.
    pub fn bounds(&self) -> Option<[Point; 2]> {
        self.population.area().map(|area| area.corners())
    }

    /// Places the robots and treasures. It fails if they cannot fit in memory.
    pub fn swarm(&self) -> Result<Swarm> {
        self.check_memory()?;
        let by_adjacency = matches!(
            self.protocol,
            Some(ProtocolSpec::Mwis { .. } | ProtocolSpec::Beacon { .. })
        );
        Ok(self.population.swarm(self.settings.seed, by_adjacency))
    }
}

/// Comes first, since a later format may hold keys that are unknown here.
fn check_format(top: &Scope) -> Result<()> {
    match top.draft.get("format").and_then(toml::Value::as_integer) {
        Some(format) if format > FORMAT.into() => {
            let complaint =
                format!("is {format}, but this version of Swarmlet reads only {FORMAT}");
            Err(top
                .error("format", complaint)
                .help("install a newer Swarmlet"))
        }
        Some(format) => top.count("format", format, FORMAT.into()).map(drop),
        None => Ok(()),
    }
}
