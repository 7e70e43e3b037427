//! The neighbours that a robot must not be selected with, and what it gains by ousting them.

use super::heirs::Heirs;
use super::{Phase, Status};
use crate::mesh::{Neighbour, Neighbours};
use crate::{Id, in_range, tie_break};

/// A robot's neighbours within the protocol's range.
#[derive(Clone, Copy)]
pub(super) struct Rivals<'a> {
    neighbours: &'a Neighbours<Status>,
    reach: f64,
}

impl<'a> Rivals<'a> {
    /// Whoever is not known to be out of range is a rival. Under noise that takes a margin, since
    /// a small move goes unnoticed for long.
    pub fn new(neighbours: &'a Neighbours<Status>, range: f64, noise: f64) -> Self {
        let reach = range * (1.0 + noise / 2.0);
        Self { neighbours, reach }
    }

    fn is_near(self, neighbour: &Neighbour<Status>) -> bool {
        in_range(neighbour.distance.least(), self.reach)
    }

    pub fn iter(self) -> impl Iterator<Item = &'a Neighbour<Status>> {
        self.neighbours.iter().filter(move |n| self.is_near(n))
    }

    /// Those that are selected, or have won the right to be.
    pub fn holders(self) -> impl Iterator<Item = &'a Neighbour<Status>> {
        let holds = |phase| matches!(phase, &Phase::Ousting { .. } | &Phase::Head { .. });
        self.iter().filter(move |rival| holds(&rival.status.phase))
    }

    /// A number that changes when a rival comes or goes. Those behind weak links always do.
    pub fn fingerprint(self) -> u64 {
        let steady = self.iter().filter(|rival| rival.is_two_way());
        steady.fold(0, |sum, rival| sum ^ tie_break(rival.id))
    }

    pub fn heaviest(self) -> f64 {
        let weights = self.iter().map(|rival| rival.status.weight);
        weights.fold(0.0, f64::max)
    }

    /// The weight that leaves the set if this robot enters it.
    pub fn ousted_weight(self) -> f64 {
        self.holders().map(|holder| holder.status.weight).sum()
    }

    /// The weight that may then follow it in: for each ousted head, one heir that is no rival.
    pub fn inherited_weight(self, me: Id) -> f64 {
        let is_rival = |id| self.neighbours.get(id).is_some_and(|n| self.is_near(n));
        let inherited = |rival: &Neighbour<Status>| match &rival.status.phase {
            Phase::Head { heirs } => {
                heirs.heaviest(rival.status.weight, |id| id != me && !is_rival(id))
            }
            _ => 0.0,
        };
        self.iter().map(inherited).sum()
    }

    /// The heirs of this robot, which is a head.
    pub fn heirs(self, weight: f64) -> Heirs {
        let depends = Phase::Out { has_one_head: true };
        let dependants = self.iter().filter(|rival| rival.status.phase == depends);
        Heirs::among(dependants.map(|n| (n.id, n.status.weight)), weight)
    }
}
