//! The built-in protocols. Adding one takes its module and one arm of [`visit`].

use swarmlet_agents::{Id, Protocol, Synchronized, Timing, beacon, facility, mwis, treasure};
use swarmlet_oracle::{Decisions, Invariant, Problem};
use swarmlet_sim::Point;

use crate::scenario::ProtocolSpec::{self, Beacon, Centre, Facility, Mwis, Treasure};
use crate::scenario::Variant::{Classic, Kinetic, Refined};
use crate::{Error, Result, Scenario};

/// The longest trip of classic `treasure`, in viewing ranges.
const CLASSIC_TRAVEL: f64 = 5.0;

/// Work that is generic over the protocol.
pub(crate) trait Visitor {
    type Output;

    fn visit<P: Protocol<Output: Decision>>(self, protocol: P, problem: Problem) -> Self::Output;
}

/// Hands the protocol that `spec` names, and the problem that it solves, to a visitor.
/// A central algorithm is refused, since robots cannot run it.
pub(crate) fn visit<V: Visitor>(
    spec: ProtocolSpec,
    timing: Timing,
    visitor: V,
) -> Result<V::Output> {
    Ok(match spec {
        Facility { variant: Classic } => visitor.visit(
            facility::Classic::new(timing),
            Problem::Facility {
                invariant: Invariant::Classic,
            },
        ),
        Facility { variant: Refined } => visitor.visit(
            facility::Refined::new(timing),
            Problem::Facility {
                invariant: Invariant::NoGain,
            },
        ),
        Mwis {
            variant: Classic,
            range,
        } => visitor.visit(
            Synchronized::new(mwis::Classic::new(range), timing),
            Problem::Mwis { range },
        ),
        Mwis {
            variant: Refined,
            range,
        } => visitor.visit(mwis::Refined::new(range, timing), Problem::Mwis { range }),
        Treasure {
            variant: Classic,
            range,
            skills,
        } => visitor.visit(
            Synchronized::new(treasure::Classic::new(range, skills), timing),
            Problem::Treasure {
                range,
                travel: CLASSIC_TRAVEL * range,
                skills,
            },
        ),
        Treasure {
            variant: Refined,
            range,
            skills,
        } => visitor.visit(
            treasure::Refined::new(range, skills, timing),
            Problem::Treasure {
                range,
                travel: range,
                skills,
            },
        ),
        Beacon { range } => visitor.visit(
            beacon::Beacon::new(range),
            Problem::Beacon {
                range,
                unchanged: true,
            },
        ),
        Centre { .. } | Facility { variant: Kinetic } => return Err(not_in_robots(spec)),
        Mwis {
            variant: Kinetic, ..
        }
        | Treasure {
            variant: Kinetic, ..
        } => {
            return Err(Error::input(format!(
                "{} has no kinetic variant",
                spec.name()
            )));
        }
    })
}

impl Scenario {
    /// Refuses a central algorithm.
    pub(crate) fn check_runs_in_robots(&self) -> Result<()> {
        let central = self.protocol.filter(|spec| spec.central_choice().is_some());
        central.map_or(Ok(()), |spec| Err(not_in_robots(spec)))
    }
}

/// The refusal to hand a central algorithm to agents.
fn not_in_robots(spec: ProtocolSpec) -> Error {
    let choice = spec.central_choice().unwrap_or_default();
    Error::input(format!(
        "`{choice}` runs centrally, so it has no robots for agents to run"
    ))
    .help("use `swarmlet run`, without --engine tcp")
}

/// The problem that the protocol of `spec` solves.
pub(crate) fn problem(spec: ProtocolSpec, timing: Timing) -> Result<Problem> {
    struct OnlyProblem;

    impl Visitor for OnlyProblem {
        type Output = Problem;

        fn visit<P: Protocol<Output: Decision>>(self, _: P, problem: Problem) -> Problem {
            problem
        }
    }

    match spec {
        Centre { .. } => Ok(Problem::Centre),
        Facility { variant: Kinetic } => Ok(Problem::Facility {
            invariant: Invariant::Kinetic,
        }),
        _ => visit(spec, timing, OnlyProblem),
    }
}

/// An output that the oracle can judge.
pub(crate) trait Decision: Sized {
    fn decisions(outputs: &[Self]) -> Decisions<'_>;
}

impl Decision for bool {
    fn decisions(outputs: &[Self]) -> Decisions<'_> {
        Decisions::Flags(outputs)
    }
}

impl Decision for Option<Id> {
    fn decisions(outputs: &[Self]) -> Decisions<'_> {
        Decisions::Assigned(outputs)
    }
}

impl Decision for Option<Point> {
    fn decisions(outputs: &[Self]) -> Decisions<'_> {
        Decisions::Vehicle(outputs[0])
    }
}

impl Decision for Id {
    fn decisions(outputs: &[Self]) -> Decisions<'_> {
        Decisions::Leaders(outputs)
    }
}
