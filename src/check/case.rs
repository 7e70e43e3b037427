//! One small scenario, in a form that is easy to change.

use swarmlet_sim::world::squared_distance;
use swarmlet_sim::{Fault, FaultKind, Id, Kind, Offer, Order, Point, Victims};
use toml::Table;

use super::Hazard;

/// The keys of `[network]` that a check varies.
pub(super) const CHANCES: [(&str, Hazard); 5] = [
    ("loss", Hazard::Loss),
    ("burst", Hazard::Loss),
    ("fading", Hazard::Loss),
    ("delay", Hazard::Delay),
    ("duplication", Hazard::Duplication),
];

/// All that differs between the runs of a check. A thing's id is its place in `things`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Case {
    pub seed: u64,
    /// Robots, and then treasures.
    pub things: Vec<Thing>,
    /// If the swarm is a graph.
    pub edges: Option<Vec<(Id, Id, f64)>>,
    /// `None` for synchronous rounds.
    pub order: Option<Order>,
    pub turns: Vec<Vec<Id>>,
    /// Some of the [`CHANCES`].
    pub chances: Table,
    pub lost: Vec<Offer>,
    /// `None` for the one that suits the radio.
    pub lease: Option<u32>,
    pub faults: Vec<Fault>,
    pub mobility: Option<Table>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Thing {
    pub kind: Kind,
    pub place: Point,
    /// One for each attribute of its kind.
    pub values: Vec<f64>,
}

pub(super) fn id(place: usize) -> Id {
    Id::new(place as u32)
}

impl Case {
    pub fn count(&self, kind: Kind) -> usize {
        self.things.iter().filter(|one| one.kind == kind).count()
    }

    /// As the scenario spells it.
    pub fn name(&self, id: Id) -> String {
        match (id.number() as usize).checked_sub(self.count(Kind::Robot)) {
            None => (id.number() + 1).to_string(),
            Some(rank) => format!("t{}", rank + 1),
        }
    }

    /// With only these things, which get their ids in this order.
    pub fn keeping(&self, kept: &[usize]) -> Self {
        let mut new_ids = vec![None; self.things.len()];
        for (new, &old) in kept.iter().enumerate() {
            new_ids[old] = Some(id(new));
        }
        let new = |old: Id| new_ids[old.number() as usize];
        let all_new = |ids: &[Id]| Vec::from_iter(ids.iter().copied().filter_map(new));
        let edge = |&(a, b, length): &(Id, Id, f64)| Some((new(a)?, new(b)?, length));
        let offer = |old: &Offer| {
            let (from, to) = (new(old.from)?, new(old.to)?);
            Some(Offer { from, to, ..*old })
        };
        let mut case = Self {
            things: kept.iter().map(|&old| self.things[old].clone()).collect(),
            edges: (self.edges.as_ref()).map(|edges| edges.iter().filter_map(edge).collect()),
            turns: self.turns.iter().map(|round| all_new(round)).collect(),
            lost: self.lost.iter().filter_map(offer).collect(),
            ..self.clone()
        };
        for fault in &mut case.faults {
            if let Victims::Ids(ids) = &mut fault.victims {
                *ids = all_new(ids);
            }
        }
        case.drop_idle_faults();
        case
    }

    /// Drops the faults that have nobody to strike, or nothing to undo.
    pub fn drop_idle_faults(&mut self) {
        self.faults.sort_by_key(|fault| fault.round);
        let mut earlier = Vec::new();
        self.faults.retain(|fault| {
            let acts = match (fault.kind, &fault.victims) {
                (_, Victims::Ids(ids)) if ids.is_empty() => false,
                (FaultKind::Heal, _) => earlier.contains(&FaultKind::Partition),
                (FaultKind::Restart, Victims::All) => earlier.contains(&FaultKind::Crash),
                _ => true,
            };
            earlier.extend(acts.then_some(fault.kind));
            acts
        });
    }

    /// Whether the radio may still be divided at the end, which excuses any result.
    pub fn ends_divided(&self) -> bool {
        let heals_all =
            |fault: &Fault| fault.kind == FaultKind::Heal && fault.victims == Victims::All;
        let mut since_healed = self.faults.iter().rev().take_while(|one| !heals_all(one));
        since_healed.any(|fault| fault.kind == FaultKind::Partition)
    }

    /// The last round in which anything is done to the swarm.
    pub fn last_disturbance(&self) -> u32 {
        let faults = self.faults.iter().map(|fault| fault.round);
        let losses = self.lost.iter().map(|offer| offer.round);
        faults.chain(losses).fold(self.last_move(), u32::max)
    }

    pub fn last_move(&self) -> u32 {
        let round = || self.mobility.as_ref()?.get("until_round")?.as_integer();
        round().unwrap_or(0) as u32
    }

    /// Whether it does this to the swarm. Only a template knows of ties and new values.
    pub fn has(&self, hazard: Hazard) -> bool {
        let by_chance =
            |&(key, its): &(&str, Hazard)| its == hazard && self.chances.contains_key(key);
        let by_fault = |fault: &Fault| Hazard::of_fault(fault.kind) == hazard;
        match hazard {
            Hazard::Sync => self.order.is_none(),
            Hazard::Async => self.order.is_some(),
            Hazard::Motion => self.mobility.is_some(),
            Hazard::Loss if !self.lost.is_empty() => true,
            _ => CHANCES.iter().any(by_chance) || self.faults.iter().any(by_fault),
        }
    }

    /// Every two things.
    pub fn pairs(&self) -> impl Iterator<Item = (&Thing, &Thing)> {
        let things = self.things.iter().enumerate();
        things.flat_map(|(place, one)| self.things[..place].iter().map(move |other| (other, one)))
    }
}

impl Thing {
    pub fn distance_to(&self, other: &Self) -> f64 {
        squared_distance(&self.place, &other.place).sqrt()
    }
}
