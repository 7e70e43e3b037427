//! The neighbours that a robot must not be selected with, and what it gains by ousting them.

use super::heirs::Heirs;
use super::status::{Phase, Status};
use crate::mesh::{Neighbour, Neighbours};
use crate::{Id, in_range};

/// A robot's neighbours within the protocol's range.
#[derive(Clone, Copy)]
pub(super) struct Rivals<'a> {
    neighbours: &'a Neighbours<Status>,
    reach: f64,
    /// The rounds of silence after which a neighbour is taken to have left.
    patience: u32,
}

impl<'a> Rivals<'a> {
    /// Whoever is not known to be out of range is a rival. Under noise that takes a margin, since
    /// a small move goes unnoticed for long.
    pub fn new(neighbours: &'a Neighbours<Status>, range: f64, noise: f64) -> Self {
        let reach = range * (1.0 + noise / 2.0);
        Self {
            neighbours,
            reach,
            patience: u32::MAX,
        }
    }

    /// Without those that have been silent for this many rounds.
    pub fn heard_within(self, patience: u32) -> Self {
        Self { patience, ..self }
    }

    fn is_near(self, neighbour: &Neighbour<Status>) -> bool {
        in_range(neighbour.distance.least(), self.reach) && neighbour.silence() < self.patience
    }

    pub fn iter(self) -> impl Iterator<Item = &'a Neighbour<Status>> {
        self.neighbours.iter().filter(move |n| self.is_near(n))
    }

    /// Those that are selected, or have won the right to be.
    pub fn holders(self) -> impl Iterator<Item = &'a Neighbour<Status>> {
        self.iter().filter(|rival| rival.status.phase.holds())
    }

    /// Whether one of them is on its way in. One that cannot hear this robot may never finish.
    pub fn are_entering(self) -> bool {
        self.iter()
            .any(|rival| rival.status.phase.is_entering() && rival.is_two_way())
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
        let is_heir =
            |rival: &&Neighbour<Status>| rival.status.phase == Phase::Out { is_heir: true };
        let heirs = self.iter().filter(is_heir);
        Heirs::among(heirs.map(|heir| (heir.id, heir.status.weight)), weight)
    }
}
