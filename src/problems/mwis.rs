//! The maximum weight independent set.

use std::io::{self, Write};

use swarmlet::oracle::facility::Reach;
use swarmlet::oracle::mwis as oracle;
use swarmlet::protocols::mwis::{Classic, Mesh, Refined};
use swarmlet::{
    Attribute, Baseline, Bound, Effort, Findings, Mark, Objective, Parameters, Part, Problem,
    Result, Role, Swarm, Synchronized, Variant, Verdict, World,
};

use super::{CLASSIC_ROBOT, MESH_ROBOT, REFINED_ROBOT, clusters};

const SELECTED: Role = Role::new("selected", Mark::Chosen).dependants("Cluster");
const UNSELECTED: Role = Role::new("unselected", Mark::Ordinary).partner("cluster head");

/// Select the heaviest set of robots of which no two are in range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mwis {
    /// The distance within which two robots conflict.
    pub range: f64,
    /// For whom a selected robot can be the cluster head.
    reach: Reach,
}

impl Mwis {
    pub(crate) fn variants() -> [Variant<Self>; 3] {
        let classic = Variant::new("classic", |mwis: &Self, parameters| {
            Ok(Synchronized::new(
                Classic::new(mwis.range),
                parameters.timing(),
            ))
        });
        let refined = Variant::new("refined", |mwis: &Self, parameters| {
            Ok(Refined::new(mwis.range, parameters.timing()))
        });
        let mesh = Variant::new("mesh", |mwis: &Self, parameters| {
            parameters.need_radio_range(mwis.range)?;
            Ok(Mesh::new(
                mwis.range,
                parameters.hardware(),
                parameters.timing(),
            ))
        });
        [
            // A crash leaves an independent set independent.
            classic
                .one_shot()
                .fails_under(&[])
                .needs_full_range()
                .assumes(CLASSIC_ROBOT),
            refined
                .by_default()
                .needs_full_range()
                .assumes(REFINED_ROBOT),
            mesh.by_default_under_limits().assumes(MESH_ROBOT),
        ]
    }
}

impl Problem for Mwis {
    /// Whether the robot is selected.
    type Decision = bool;

    const NAME: &'static str = "mwis";
    const OBJECTIVE: Objective = Objective::most("weight");
    const PARAMETERS: &'static [&'static str] = &["range"];
    const ATTRIBUTES: &'static [Attribute] = &[Attribute::robots("weight")];

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        let range = parameters.range()?;
        Ok(Self {
            range,
            reach: clusters::reach(parameters.hardware()),
        })
    }

    fn check(&self, world: &World, selected: &[bool]) -> Verdict {
        oracle::check(world, selected, self.range)
    }

    fn roles(&self, world: &World, selected: &[bool]) -> Vec<Part> {
        if self.reach != Reach::Unlimited {
            return clusters::roles(
                world,
                &oracle::heads(world, selected, self.reach),
                [&SELECTED, &UNSELECTED],
            );
        }
        let role = |&selected| if selected { &SELECTED } else { &UNSELECTED };
        selected.iter().map(role).map(Role::alone).collect()
    }

    fn describe(&self, swarm: &Swarm, selected: &[bool]) -> Findings {
        let mut findings = Findings::robots("selected", "selected", swarm, |slot| selected[slot]);
        if self.reach != Reach::Unlimited {
            clusters::describe(
                swarm,
                &oracle::heads(&swarm.world, selected, self.reach),
                &mut findings,
            );
        }
        findings
    }

    fn bound(&self, world: &World, effort: Effort) -> Option<Bound> {
        Some(oracle::bound(world, self.range, effort))
    }

    fn baselines(&self, world: &World) -> Vec<Baseline> {
        oracle::baselines(world, self.range)
    }

    fn write_lp(&self, swarm: &Swarm, out: &mut dyn Write) -> io::Result<()> {
        oracle::write_lp(&swarm.world, self.range, &|id| swarm.name_of(id), out)
    }
}
