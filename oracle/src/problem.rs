//! What a swarm is asked, and what it answers.

use std::fmt::Display;
use std::io::{self, Write};

use swarmlet_sim::{Id, Point, World};

pub use crate::facility::Invariant;
use crate::{Baseline, Bound, Effort, Verdict, beacon, centre, facility, mwis, treasure};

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
    /// vehicle judges its path.
    Centre,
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

/// Judges the robots' decisions.
///
/// # Panics
/// Unless the decisions are of the problem's kind, one for each slot.
pub fn check(world: &World, problem: &Problem, decisions: Decisions<'_>) -> Verdict {
    match (*problem, decisions) {
        (Problem::Facility { invariant }, Decisions::Flags(open)) => {
            facility::check(world, open, invariant)
        }
        (Problem::Mwis { range }, Decisions::Flags(selected)) => {
            mwis::check(world, selected, range)
        }
        (Problem::Treasure { travel, skills, .. }, Decisions::Assigned(goals)) => Verdict {
            longest_trip: Some(treasure::longest_trip(world, goals)),
            ..treasure::check(world, goals, travel, skills)
        },
        (Problem::Beacon { range, unchanged }, Decisions::Leaders(leaders)) => {
            beacon::check(world, leaders, range, unchanged)
        }
        (Problem::Centre, Decisions::Vehicle(place)) => centre::check(world, place),
        _ => panic!("{problem:?} needs decisions of its own kind"),
    }
}

/// Proves a bound on the objective.
pub fn bound(world: &World, problem: &Problem, effort: Effort) -> Bound {
    match *problem {
        Problem::Facility { .. } => facility::bound(world, effort),
        Problem::Mwis { range } => mwis::bound(world, range, effort),
        Problem::Treasure { range, skills, .. } => treasure::bound(world, range, skills, effort),
        Problem::Beacon { range, .. } => beacon::bound(world, range),
        Problem::Centre => centre::bound(world),
    }
}

/// Runs the central methods for a problem. Beacon and the centre have none.
pub fn baselines(world: &World, problem: &Problem) -> Vec<Baseline> {
    match *problem {
        Problem::Facility { .. } => facility::baselines(world),
        Problem::Mwis { range } => mwis::baselines(world, range),
        Problem::Treasure { range, skills, .. } => treasure::baselines(world, range, skills),
        Problem::Beacon { .. } | Problem::Centre => Vec::new(),
    }
}

/// Writes an integer program whose optimum is the problem's.
///
/// # Errors
/// If writing fails, or for beacon and the centre, which have no such program.
pub fn write_lp<N: Display>(
    world: &World,
    problem: &Problem,
    name_of_id: impl Fn(Id) -> N,
    mut writer: impl Write,
) -> io::Result<()> {
    let (name, out) = (&|id| name_of_id(id).to_string(), &mut writer);
    match *problem {
        Problem::Facility { .. } => facility::write_lp(world, name, out),
        Problem::Mwis { range } => mwis::write_lp(world, range, name, out),
        Problem::Treasure { range, skills, .. } => {
            treasure::write_lp(world, range, skills, name, out)
        }
        Problem::Beacon { .. } | Problem::Centre => {
            let cause = "the problem has no integer program";
            Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn beacon_is_refused() {
        let beacon = Problem::Beacon {
            range: 1.0,
            unchanged: true,
        };
        let error = write_lp(&World::default(), &beacon, |id| id, io::sink()).unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::InvalidInput);
    }
}
