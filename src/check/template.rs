//! What a check keeps of the user's scenario.

use swarmlet_sim::world::Bounds;
use swarmlet_sim::{Fault, FaultKind, Kind, Length, Mode, Victims, World};
use toml::{Table, Value};

use super::case::{CHANCES, Case, Thing, id};
use super::hazard::{Hazard, Hazards};
use crate::problem::Space;
use crate::words::{TOLERANCE, number};
use crate::{Attribute, Result, Scenario};

/// The scenario's own swarm is tried, and shrunk, if it has at most this many things.
const MOST_OWN_THINGS: usize = 500;
/// A higher limit is a way to say "none", and a swarm that never settles would run for hours.
const MOST_OWN_ROUNDS: u32 = 1_000_000;
/// Endless motion is stopped after this round, so that the swarm can settle.
const LAST_MOVE: u32 = 100;
/// The things whose spacing and ranges are sampled.
const SAMPLES: usize = 32;

pub(super) struct Template<'a> {
    pub scenario: &'a Scenario,
    pub world: World,
    /// The sections that every run has.
    pub keys: Table,
    pub dimensions: usize,
    /// The ranges that the scenario names.
    pub ranges: Vec<f64>,
    /// The distances at which something may change, those ranges first.
    pub scales: Vec<f64>,
    /// Where robots drive, every swarm stays in the area that their protocol is configured for.
    pub area: Option<Bounds>,
    attributes: [Vec<Attribute>; 2],
    /// The scenario's values of each of those, ascending.
    values: [Vec<Vec<f64>>; 2],
}

impl<'a> Template<'a> {
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let (world, mut keys) = (scenario.swarm()?.world, scenario.resolved_keys());
        let own_range = keys["protocol"]
            .get("range")
            .and_then(|range| range.clone().try_into().ok());
        keys.retain(|key, _| ["protocol", "network", "sensing", "oracle", "tcp"].contains(&key));
        let area = scenario
            .bounds()
            .filter(|_| scenario.choice().is_ok_and(|one| one.problem.drives))
            .map(|[low, high]| Bounds::new(low, high));
        // Defaults may depend on the swarm, and would lengthen the scenario that is handed back.
        let always = ["protocol.range".into(), scenario.choice()?.variant_key()];
        for (name, section) in &mut keys {
            let is_given = |key: &str| {
                let key = format!("{name}.{key}");
                always.contains(&key)
                    || scenario.is_given(&key)
                    || (name == "protocol" && area.is_some())
            };
            section
                .as_table_mut()
                .into_iter()
                .for_each(|keys| keys.retain(|key, _| is_given(key)));
        }
        let mut radio_range = scenario.settings.network.range;
        if let Some(Value::Table(network)) = keys.get_mut("network") {
            // Links were measured where the robots stand, so other swarms get a plain range.
            if network.remove("links").is_some() {
                radio_range = Some(own_range.unwrap_or(1.0));
                network.extend(radio_range.map(|range| ("range".into(), range.into())));
            }
            let varied = CHANCES.map(|(key, _)| key);
            network.retain(|key, _| {
                !varied.contains(&key) && !["lost", "lease", "columns", "usable"].contains(&key)
            });
        }
        let named = [own_range, radio_range, scenario.settings.sensing_range];
        let mut ranges: Vec<f64> = named
            .into_iter()
            .flatten()
            .filter(|&range| range > 0.0)
            .collect();
        ranges.dedup();
        let attributes = [
            scenario.attributes(Kind::Robot)?,
            scenario.attributes(Kind::Treasure)?,
        ];
        let mut template = Self {
            scenario,
            dimensions: world.dimensions().unwrap_or(2),
            scales: ranges.clone(),
            ranges,
            area,
            values: [
                sorted_values(&world, Kind::Robot, &attributes[0]),
                sorted_values(&world, Kind::Treasure, &attributes[1]),
            ],
            attributes,
            keys,
            world,
        };
        template.find_scales()?;
        Ok(template)
    }

    /// Adds the swarm's spacing and the protocol's reach. Powers of two keep multiples exact.
    fn find_scales(&mut self) -> Result<()> {
        let (world, task) = (&self.world, self.scenario.task()?);
        let slots = || (0..world.len()).step_by(world.len().div_ceil(SAMPLES));
        let spacing = |slot: usize| {
            let gap = |other| world.distance_within(slot, other, f64::INFINITY);
            // Slots that follow each other are close in space.
            let near = slot.saturating_sub(2)..world.len().min(slot + 3);
            near.filter_map(gap)
                .filter(|&gap| gap > 0.0)
                .reduce(f64::min)
        };
        let mut spacings: Vec<f64> = slots().filter_map(spacing).collect();
        spacings.sort_by(f64::total_cmp);
        let usual = spacings.get(spacings.len() / 2).copied().unwrap_or(1.0);
        let reach = task.range(&world.profiles()[0]);
        let found = [usual.log2().round().exp2(), reach];
        for scale in found.into_iter().filter(|scale| scale.is_normal()) {
            if !self.scales.contains(&scale) {
                self.scales.push(scale);
            }
        }
        Ok(())
    }

    pub fn attributes(&self, kind: Kind) -> &[Attribute] {
        &self.attributes[usize::from(kind != Kind::Robot)]
    }

    /// Whether any thing of this kind in the scenario has this value of the attribute at `place`.
    pub fn has_value(&self, kind: Kind, place: usize, value: f64) -> bool {
        let values = &self.values[usize::from(kind != Kind::Robot)][place];
        values.get(values.partition_point(|&known| known < value)) == Some(&value)
    }

    pub fn has_new_values(&self, case: &Case) -> bool {
        case.things.iter().any(|thing| {
            let mut values = thing.values.iter().enumerate();
            values.any(|(place, &value)| !self.has_value(thing.kind, place, value))
        })
    }

    pub fn is_graph(&self) -> bool {
        self.scenario.space() == Space::Graph
    }

    /// The thing at a slot of the scenario's own swarm.
    pub fn thing(&self, slot: usize) -> Thing {
        let kind = self.world.profiles()[slot].kind;
        let value = |attribute: &Attribute| self.world.attribute(slot, attribute.name);
        Thing {
            kind,
            place: self.world.points().map_or([0.0; 3], |points| points[slot]),
            values: self.attributes(kind).iter().filter_map(value).collect(),
        }
    }

    /// The scenario itself, without the hazards that are left out. `None` if it is too large, or
    /// needs a file: a trace, degrees on the globe, or a table of distances or links.
    pub fn own_case(&self, hazards: &Hazards) -> Option<Case> {
        let (world, settings) = (&self.world, &self.scenario.settings);
        let needs_file = self.scenario.space() == Space::Distances
            || world.links().is_some()
            || world.is_globe()
            || self.scenario.inputs.trace.is_some();
        if world.len() > MOST_OWN_THINGS || needs_file {
            return None;
        }
        let keys = self.scenario.resolved_keys();
        let is_async = match settings.schedule.mode {
            Mode::Sync => !hazards.has(Hazard::Sync),
            _ => hazards.has(Hazard::Async),
        };
        let mut case = Case {
            seed: settings.seed,
            things: world.slots_by_id().map(|slot| self.thing(slot)).collect(),
            edges: self.own_edges(),
            order: is_async.then_some(settings.schedule.order),
            turns: Vec::from_iter(settings.schedule.turns.iter().filter(|_| is_async).cloned()),
            lost: Vec::from_iter(
                settings
                    .losses
                    .listed()
                    .filter(|_| hazards.has(Hazard::Loss)),
            ),
            lease: settings.network.lease,
            faults: settings.faults.clone(),
            ..Case::default()
        };
        let network = &settings.network;
        // A radio that loses everything is a partition by another name.
        let given = [
            0.0 < network.loss && network.loss < 1.0,
            true,
            true,
            network.delay[1] > 0,
            network.duplication > 0.0,
        ];
        for ((key, hazard), is_given) in CHANCES.into_iter().zip(given) {
            let value = keys["network"]
                .get(key)
                .filter(|_| is_given && hazards.has(hazard));
            case.chances
                .extend(value.map(|value| (key.into(), value.clone())));
        }
        case.faults
            .retain(|fault| hazards.has(Hazard::of_fault(fault.kind)));
        case.drop_idle_faults();
        if let Some(Value::Table(mobility)) = keys.get("mobility")
            && hazards.has(Hazard::Motion)
        {
            let mut mobility = mobility.clone();
            mobility.entry("until_round").or_insert(LAST_MOVE.into());
            case.mobility = Some(mobility);
        }
        if case.ends_divided() {
            let round = case.last_disturbance().saturating_add(1);
            case.faults
                .push(Fault::new(round, FaultKind::Heal, Victims::All));
        }
        Some(case)
    }

    fn own_edges(&self) -> Option<Vec<(crate::Id, crate::Id, f64)>> {
        let graph = self.world.graph()?;
        let from = |slot: usize| {
            let later = graph
                .edges_at(slot)
                .iter()
                .filter(move |edge| edge.0 as usize > slot);
            later.map(move |&(other, length)| (id(slot), id(other as usize), length))
        };
        Some((0..self.world.len()).flat_map(from).collect())
    }

    /// The last round in which anything is done to a case's swarm, or a treasure appears.
    pub fn last_event(&self, case: &Case) -> u32 {
        let releases = self.values_in(case, Attribute::RELEASE);
        let rounds = releases.map(|release| release.ceil() as u32);
        rounds.fold(case.last_disturbance(), u32::max)
    }

    /// The rounds in which a case's slowest robot that can drive crosses the area.
    pub fn crossing_rounds(&self, case: &Case) -> f64 {
        let speeds = self.values_in(case, Attribute::SPEED);
        let slowest = speeds
            .filter(|&speed| speed > 0.0)
            .fold(f64::INFINITY, f64::min);
        self.area.map_or(0.0, |area| area.diagonal()) / slowest
    }

    /// A case's values of an attribute; none if the scenario does not have it.
    fn values_in(&self, case: &Case, wanted: Attribute) -> impl Iterator<Item = f64> {
        let mut attributes = self.attributes(wanted.kind).iter();
        let place = attributes.position(|attribute| attribute.name == wanted.name);
        let things = case
            .things
            .iter()
            .filter(move |one| one.kind == wanted.kind);
        things.filter_map(move |one| Some(one.values[place?]))
    }

    /// Whether all of a case is in the area, if it must be.
    pub fn holds(&self, case: &Case) -> bool {
        let inside = |area: Bounds| case.things.iter().all(|thing| area.contains(thing.place));
        self.area.is_none_or(inside)
    }

    /// The rounds that the scenario itself allows.
    pub fn max_rounds(&self) -> u32 {
        match self.scenario.settings.schedule.length {
            Length::UntilStable(rounds) | Length::Exactly(rounds) => rounds.min(MOST_OWN_ROUNDS),
            _ => 0,
        }
    }

    /// Each sort of tie that a case has, in words, with its number of pairs.
    pub fn ties(&self, case: &Case) -> Vec<(String, usize)> {
        let mut ties = Vec::new();
        let mut note = |words: String, is_tie: &dyn Fn(&Thing, &Thing) -> bool| {
            let pairs = case.pairs().filter(|(a, b)| is_tie(a, b)).count();
            ties.extend((pairs > 0).then_some((words, pairs)));
        };
        for kind in [Kind::Robot, Kind::Treasure] {
            let numeric = self.attributes(kind).iter().enumerate();
            for (place, attribute) in numeric.filter(|(_, one)| one.name != "skills") {
                note(format!("equal {}", attribute.name), &|a, b| {
                    a.kind == kind && b.kind == kind && a.values[place] == b.values[place]
                });
            }
        }
        if case.edges.is_none() {
            note("a shared position".into(), &|a, b| a.place == b.place);
            for &range in &self.ranges {
                note(
                    format!("a distance of exactly {}", number(range)),
                    &|a, b| (a.distance_to(b) - range).abs() <= TOLERANCE * range,
                );
            }
        }
        ties
    }
}

fn sorted_values(world: &World, kind: Kind, attributes: &[Attribute]) -> Vec<Vec<f64>> {
    let slots = world.slots_of(kind);
    let sorted = |attribute: &Attribute| {
        let value = |&slot: &usize| world.attribute(slot, attribute.name);
        let mut values: Vec<f64> = slots.iter().filter_map(value).collect();
        values.sort_unstable_by(f64::total_cmp);
        values
    };
    attributes.iter().map(sorted).collect()
}
