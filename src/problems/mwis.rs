//! The maximum weight independent set.

use std::io::{self, Write};

use swarmlet::oracle::mwis as oracle;
use swarmlet::protocols::mwis::{Classic, Refined};
use swarmlet::{
    Attribute, Baseline, Bound, Effort, Findings, Mark, Objective, Parameters, Part, Problem,
    Result, Role, Swarm, Synchronized, Variant, Verdict, World,
};

const SELECTED: Role = Role::new("selected", Mark::Chosen);
const UNSELECTED: Role = Role::new("unselected", Mark::Ordinary);

/// Select the heaviest set of robots of which no two are in range.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mwis {
    /// The distance within which two robots conflict.
    pub range: f64,
}

impl Mwis {
    pub(crate) fn variants() -> [Variant<Self>; 2] {
        let classic = Variant::new("classic", |mwis: &Self, parameters| {
            Ok(Synchronized::new(
                Classic::new(mwis.range),
                parameters.timing(),
            ))
        });
        let refined = Variant::new("refined", |mwis: &Self, parameters| {
            Ok(Refined::new(mwis.range, parameters.timing()))
        });
        [classic.one_shot(), refined.by_default()]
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
        Ok(Self { range })
    }

    fn check(&self, world: &World, selected: &[bool]) -> Verdict {
        oracle::check(world, selected, self.range)
    }

    fn roles(&self, _: &World, selected: &[bool]) -> Vec<Part> {
        let role = |&selected| if selected { &SELECTED } else { &UNSELECTED };
        selected.iter().map(role).map(Role::alone).collect()
    }

    fn describe(&self, swarm: &Swarm, selected: &[bool]) -> Findings {
        Findings::robots("selected", "selected", swarm, |slot| selected[slot])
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
