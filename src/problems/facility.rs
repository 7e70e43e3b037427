//! Facility location.

use std::io::{self, Write};

use serde_json::json;
use swarmlet::central::{Central, Kinetic};
use swarmlet::oracle::facility::{self as oracle, Invariant, Reach};
use swarmlet::protocols::facility::{Classic, Mesh, Refined};
use swarmlet::words::{counted, number};
use swarmlet::{
    Attribute, Baseline, Bound, Effort, Findings, Mark, Objective, Parameters, Part, Problem,
    Result, Role, Swarm, Variant, Verdict, World,
};

use super::{CLASSIC_ROBOT, MESH_ROBOT, REFINED_ROBOT, clusters};

const OPEN: Role = Role::new("open", Mark::Chosen).dependants("Serves");
const CLOSED: Role = Role::new("closed", Mark::Ordinary)
    .partner("served by")
    .served_by_nearest(&OPEN);

/// Open robots so that their costs, plus each demand times its distance to an open one, are least.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facility {
    /// What makes a solution valid: that no robot gains by opening, unless a variant
    /// [promises](Variant::promises) another rule.
    pub invariant: Invariant,
    /// Whom an open robot can serve.
    pub reach: Reach,
}

impl Facility {
    pub(crate) fn variants() -> [Variant<Self>; 4] {
        [
            Variant::<Self>::new("classic", |_, parameters| {
                Ok(Classic::new(parameters.timing()))
            })
            .promises(|facility| facility.invariant = Invariant::Classic)
            .needs_full_range()
            .assumes(CLASSIC_ROBOT),
            Variant::<Self>::new("refined", |_, parameters| {
                Ok(Refined::new(parameters.timing()))
            })
            .by_default()
            .needs_full_range()
            .assumes(REFINED_ROBOT),
            Variant::<Self>::central("kinetic", |_, _| Ok(KineticRun(None)), KineticRun::conclude)
                .promises(|facility| facility.invariant = Invariant::Kinetic)
                .assumes("a base station that knows where every robot is"),
            Variant::<Self>::new("mesh", |_, parameters| {
                Ok(Mesh::new(parameters.hardware(), parameters.timing()))
            })
            .by_default_under_limits()
            .assumes(MESH_ROBOT),
        ]
    }
}

impl Problem for Facility {
    /// Whether the robot is open.
    type Decision = bool;

    const NAME: &'static str = "facility";
    const OBJECTIVE: Objective = Objective::least("cost");
    const ATTRIBUTES: &'static [Attribute] =
        &[Attribute::robots("cost"), Attribute::robots("demand")];
    const RANGE_ADVICE: &'static str =
        "lower robots.cost or raise robots.demand, which set the range";

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        Ok(Self {
            invariant: Invariant::NoGain,
            reach: clusters::reach(parameters.hardware()),
        })
    }

    fn check(&self, world: &World, open: &[bool]) -> Verdict {
        oracle::check(world, open, self.invariant, self.reach)
    }

    fn roles(&self, world: &World, open: &[bool]) -> Vec<Part> {
        if self.reach != Reach::Unlimited {
            return clusters::roles(
                world,
                &oracle::servers(world, open, self.reach),
                [&OPEN, &CLOSED],
            );
        }
        let robots = world.profiles().iter().zip(open);
        robots
            .map(|(robot, &open)| {
                if open {
                    OPEN.with(robot.id)
                } else {
                    CLOSED.alone()
                }
            })
            .collect()
    }

    fn describe(&self, swarm: &Swarm, open: &[bool]) -> Findings {
        let mut findings = Findings::robots("open", "open", swarm, |slot| open[slot]);
        if self.reach != Reach::Unlimited {
            clusters::describe(
                swarm,
                &oracle::servers(&swarm.world, open, self.reach),
                &mut findings,
            );
        }
        findings
    }

    fn bound(&self, world: &World, effort: Effort) -> Option<Bound> {
        Some(oracle::bound(world, self.reach, effort))
    }

    fn baselines(&self, world: &World) -> Vec<Baseline> {
        oracle::baselines(world, self.reach)
    }

    fn write_lp(&self, swarm: &Swarm, out: &mut dyn Write) -> io::Result<()> {
        oracle::write_lp(&swarm.world, self.reach, &|id| swarm.name_of(id), out)
    }
}

/// The kinetic structure, which is built on the world of round 0.
struct KineticRun(Option<Kinetic>);

impl Central for KineticRun {
    type Output = bool;

    const PER_ROBOT: bool = true;

    /// A jump passes for a fast flight, which keeps the invariant as well.
    fn advance(&mut self, world: &World, _jumped: &[usize]) -> &[bool] {
        if let Some(kinetic) = &mut self.0 {
            kinetic.advance(world);
        }
        self.0.get_or_insert_with(|| Kinetic::new(world)).open()
    }

    fn work_for(&self, world: &World, slot: usize) -> usize {
        Kinetic::robots_in_cube(world, slot)
    }
}

impl KineticRun {
    /// Reports the work since the first solution.
    fn conclude(&self, findings: &mut Findings) {
        let Some(work) = self.0.as_ref().map(Kinetic::counts) else {
            return;
        };
        let per_event = (work.events > 0).then(|| work.role_changes as f64 / work.events as f64);
        let mut line = counted(work.events, "event");
        findings.figure("events", work.events as f64);
        if let Some(mean) = per_event {
            findings.figure("role_changes_per_event", mean);
            let (mean, most) = (number(mean), work.most_role_changes);
            line += &format!("; {mean} role changes each on average, and at most {most}");
        }
        findings.line("kinetic", line);
        let detail = json!({
            "events": work.events,
            "flight_plan_updates": work.flight_plan_updates,
            "role_changes": work.role_changes,
            "role_changes_per_event": per_event,
            "most_role_changes": work.most_role_changes,
        });
        findings.detail("kinetic", detail);
    }
}
