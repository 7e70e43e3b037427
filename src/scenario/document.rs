//! All sections together, and the order in which they are resolved.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use swarmlet_sim::Settings;

use super::faults::{self, FaultSection};
use super::format::{FORMAT, check_format};
use super::group::GroupSection;
use super::inputs::Inputs;
use super::links::MeasuredLinks;
use super::mobility::{MobilitySection, Playback};
use super::network::{NetworkSection, SensingSection};
use super::oracle::OracleSection;
use super::population::{Listed, Population};
use super::schedule::ScheduleSection;
use super::sweep::SweepSection;
use super::tcp::TcpSection;
use super::{Scenario, central, limits, rules, script};
use crate::keys::{Draft, Scope};
use crate::problem::Setting;
use crate::{Registry, Result};

const DEFAULT_SEED: u64 = 1;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Document {
    format: Option<u32>,
    seed: Option<u64>,
    pub robots: GroupSection,
    pub treasures: Option<GroupSection>,
    protocol: Option<toml::Table>,
    pub schedule: ScheduleSection,
    pub network: NetworkSection,
    sensing: SensingSection,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    faults: Vec<FaultSection>,
    pub mobility: Option<MobilitySection>,
    oracle: OracleSection,
    tcp: Option<TcpSection>,
    sweep: Option<SweepSection>,
}

impl Document {
    /// All but the motion and the faults, which need the robots.
    fn settings(&mut self, top: &Scope, links: Option<&MeasuredLinks>) -> Result<Settings> {
        if links.is_some() && self.mobility.is_some() {
            let error = top.error("mobility", "cannot go with `network.links`");
            return Err(
                error.help("links are measured where the robots stand; use `network.range`")
            );
        }
        let mut settings = Settings::default();
        settings.seed = *self.seed.get_or_insert(DEFAULT_SEED);
        settings.schedule = self.schedule.resolve(&top.within("schedule"))?;
        settings.network = self.network.resolve(&top.within("network"))?;
        settings.network.worst_link = links.map(MeasuredLinks::worst_usable);
        settings.sensing_range = self.sensing.range(&top.within("sensing"))?;
        settings.sensing_position = self.sensing.position.unwrap_or(false);
        settings.sensing_noise = self.sensing.noise(&top.within("sensing"))?;
        Ok(settings)
    }
}

impl Scenario {
    pub(crate) fn resolve(draft: Draft, registry: &Registry) -> Result<Self> {
        let top = Scope::top(&draft);
        check_format(&top)?;
        let mut document: Document = draft.typed(&GroupSection::own_keys(registry))?;
        document.format = Some(FORMAT);

        // The resolved scenario is that of one run.
        if let Some(section) = document.sweep.take() {
            section.resolve(&top.within("sweep"))?;
        }

        let links = MeasuredLinks::read(&top, &mut document.network, &mut document.robots)?;
        let mut settings = document.settings(&top, links.as_ref())?;
        let powers = document.network.powers(&top.within("network"))?;
        let tcp = document
            .tcp
            .as_mut()
            .unwrap_or(&mut TcpSection::default())
            .resolve(&top.within("tcp"))?;
        let section = top.within("protocol");
        let choice = document
            .protocol
            .is_some()
            .then(|| registry.choose(&section, &settings.hardware()));
        let mut choice = choice.transpose()?;
        let playback = match &mut document.mobility {
            Some(section) => section.read(&top)?,
            None => None,
        };
        let listed = match (&playback, &links) {
            (Some(trace), _) => Some(Listed {
                robots: trace.robots(),
                key: "mobility.file",
                area: Some(trace.area()),
            }),
            (_, Some(links)) => Some(Listed {
                robots: links.robots(),
                key: "network.links",
                area: None,
            }),
            _ => None,
        };
        let population = Population::resolve(
            (&mut document.robots, &mut document.treasures),
            &top,
            (registry, choice.as_ref()),
            listed,
        )?;
        let inputs = Inputs {
            robots: document.robots.input.take(),
            treasures: document
                .treasures
                .as_mut()
                .and_then(|section| section.input.take()),
            trace: playback.as_ref().map(Playback::input),
            links: links.as_ref().map(MeasuredLinks::input),
        };
        let links = links
            .map(|links| links.table(&population.names()).map(Arc::new))
            .transpose()?;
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
        inputs.check_units(&top)?;
        script::resolve(&document, &top, &population.names(), &mut settings)?;
        if let Some(choice) = &mut choice {
            let setting = Setting {
                space: population.space,
                dimensions: population.area().map(|area| area.dimensions),
                area: population.area().map(|area| area.corners()),
                timing: settings.network.timing(),
                hardware: settings.hardware(),
            };
            let task = choice.configure(&section, setting)?;
            limits::check(&top, &settings, choice, &*task, &population)?;
            document.protocol = Some(choice.section());
        }
        let oracle = document.oracle.resolve(
            &top.within("oracle"),
            choice.as_ref(),
            settings.schedule.mode,
        )?;
        settings.faults = faults::resolve(&mut document.faults, &top, &population)?;
        rules::check(&top, &settings, choice.as_ref(), population.space)?;
        if let Some(choice) = &choice {
            central::check(&top, &settings, choice, population.space)?;
        }
        Ok(Self {
            registry: registry.clone(),
            agent: None,
            choice,
            settings,
            oracle,
            tcp,
            draft,
            resolved: document,
            population: Arc::new(population),
            links,
            inputs,
            powers,
        })
    }
}
