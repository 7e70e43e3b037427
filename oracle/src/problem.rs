//! What a swarm is asked, and what it answers.

use swarmlet_sim::{Id, Kind, Point, Profile, World};

/// The rules that a solution must keep, and what it is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Problem {
    /// Open robots so that their costs, plus each demand times its distance to one, are least.
    Facility {
        /// What makes a solution valid.
        invariant: Invariant,
    },
    /// Select the heaviest set of robots of which no two are in range.
    Mwis {
        /// The conflict distance.
        range: f64,
    },
    /// Form teams that lift the most treasures.
    Treasure {
        /// The longest trip in the solutions that bounds and baselines consider.
        range: f64,
        /// The longest trip in a valid solution.
        travel: f64,
        /// A treasure needs one robot for each of its skills, whatever its weight.
        skills: bool,
    },
    /// Agree on one id in each connected component.
    Beacon {
        /// The radio range.
        range: f64,
        /// The world never changed, so each leader must be its component's least id.
        unchanged: bool,
    },
    /// Place a vehicle so that the farthest robot is nearest. Any place is valid at one moment; a
    /// [`Vehicle`](crate::Vehicle) judges its path.
    Centre,
}

/// The rule that a set of open robots must keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariant {
    /// No closed robot gains by opening.
    NoGain,
    /// That of the published local algorithm, on balls.
    Classic,
    /// That of the kinetic data structure, on cubes. It needs coordinates.
    Kinetic,
}

/// Every thing's output, by slot. Those of absent things are ignored.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Decisions<'a> {
    /// Whether a robot is open, or selected.
    Flags(&'a [bool]),
    /// The treasure that a robot goes to.
    Assigned(&'a [Option<Id>]),
    /// The id that a robot follows.
    Leaders(&'a [Id]),
    /// Where the one vehicle is, once it has a place.
    Vehicle(Option<Point>),
}

/// The skills a and b, as bits of [`Profile::skills`].
pub(crate) const SKILLS: [u8; 2] = [1, 2];

/// The slots of the present things of one kind, ascending.
pub(crate) fn slots_of(world: &World, kind: Kind) -> Vec<usize> {
    let of_kind = |&slot: &usize| world.profiles()[slot].kind == kind;
    world.present_slots().filter(of_kind).collect()
}

/// The least sum of strengths that lifts a treasure, with a margin for rounding.
pub(crate) fn strength_needed(treasure: &Profile) -> f64 {
    treasure.weight * (1.0 - 1e-9)
}
