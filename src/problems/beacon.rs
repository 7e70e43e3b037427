//! The beacon workload.

use swarmlet::oracle::beacon as oracle;
use swarmlet::{
    Bound, Effort, Findings, Id, Mark, Objective, Parameters, Part, Problem, Result, Role, Swarm,
    Variant, Verdict, World, protocols,
};

const LEADER: Role = Role::new("leader", Mark::Chosen)
    .dependants("Followers")
    .without_distance();
const FOLLOWER: Role = Role::new("follower", Mark::Ordinary)
    .partner("follows")
    .without_distance();

/// Agree on one id in each connected group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Beacon {
    /// How far a robot is heard.
    pub range: f64,
    /// The world never changes, so each leader must be its group's least id.
    unchanged: bool,
}

impl Beacon {
    pub(crate) fn variants() -> [Variant<Self>; 1] {
        [Variant::new("classic", |beacon: &Self, _| {
            Ok(protocols::beacon::Beacon::new(beacon.range))
        })]
    }
}

impl Problem for Beacon {
    /// The id that the robot follows.
    type Decision = Id;

    const NAME: &'static str = "beacon";
    const OBJECTIVE: Objective = Objective::measured("groups");
    const PARAMETERS: &'static [&'static str] = &["range"];
    /// It is a load, and a check would cost several times the round itself.
    const CHECKS_EACH_ROUND: bool = false;

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        let radio = parameters.hardware().radio_range;
        Ok(Self {
            range: parameters.range()?.min(radio.unwrap_or(f64::INFINITY)),
            unchanged: true,
        })
    }

    fn relax_for_change(&mut self) {
        self.unchanged = false;
    }

    fn check(&self, world: &World, leaders: &[Id]) -> Verdict {
        oracle::check(world, leaders, self.range, self.unchanged)
    }

    fn roles(&self, world: &World, leaders: &[Id]) -> Vec<Part> {
        let robots = world.profiles().iter().zip(leaders);
        robots
            .map(|(robot, &leader)| match leader == robot.id {
                true => LEADER.with(leader),
                false => FOLLOWER.with(leader),
            })
            .collect()
    }

    fn describe(&self, swarm: &Swarm, leaders: &[Id]) -> Findings {
        let leads = |slot: usize| leaders[slot] == swarm.world.profiles()[slot].id;
        Findings::robots("leaders", "leading", swarm, leads)
    }

    fn bound(&self, world: &World, _: Effort) -> Option<Bound> {
        Some(oracle::bound(world, self.range))
    }
}
