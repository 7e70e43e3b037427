//! Treasure collection.

use std::collections::BTreeMap;
use std::io::{self, Write};

use swarmlet::oracle::treasure as oracle;
use swarmlet::protocols::treasure::{Classic, Mesh, Refined};
use swarmlet::words::{counted, number};
use swarmlet::{
    Attribute, Baseline, Bound, Effort, Findings, Id, Kind, Mark, Objective, Parameters, Part,
    Problem, Result, Role, Swarm, Synchronized, Variant, Verdict, World,
};

use super::{CLASSIC_ROBOT, MESH_ROBOT, REFINED_ROBOT};

/// The longest trip of the classic variant, in viewing ranges.
const CLASSIC_TRAVEL: f64 = 5.0;

const ASSIGNED: Role = Role::new("assigned", Mark::Ordinary).partner("goes to");
const IDLE: Role = Role::new("idle", Mark::Idle);
const CLAIMED: Role = Role::new("claimed", Mark::Taken).dependants("Team");
const UNCLAIMED: Role = Role::new("unclaimed", Mark::Waiting);

/// Form teams that lift the most treasures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Treasure {
    /// The longest trip in the solutions that bounds and baselines consider.
    pub range: f64,
    /// The longest trip in a valid solution.
    pub travel: f64,
    /// Whether a treasure needs one robot for each of its skills, and not its weight in strength.
    pub skills: bool,
}

impl Treasure {
    pub(crate) fn variants() -> [Variant<Self>; 3] {
        let classic = Variant::new("classic", |&Self { range, skills, .. }, parameters| {
            Ok(Synchronized::new(
                Classic::new(range, skills),
                parameters.timing(),
            ))
        });
        let refined = Variant::new("refined", |&Self { range, skills, .. }, parameters| {
            Ok(Refined::new(range, skills, parameters.timing()))
        });
        let mesh = Variant::new("mesh", |&Self { range, skills, .. }, parameters| {
            parameters.need_radio_range(range)?;
            Ok(Mesh::new(
                range,
                skills,
                parameters.hardware(),
                parameters.timing(),
            ))
        });
        [
            // What is left of a team sees whether it still suffices.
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

impl Problem for Treasure {
    /// The treasure that the robot goes to.
    type Decision = Option<Id>;

    const NAME: &'static str = "treasure";
    const OBJECTIVE: Objective = Objective::most("lifted");
    const PARAMETERS: &'static [&'static str] = &["range", "skills"];
    const ATTRIBUTES: &'static [Attribute] = &[
        Attribute::robots("strength").only_if("skills", false),
        Attribute::treasures("weight").only_if("skills", false),
        Attribute::robots("skills").only_if("skills", true),
        Attribute::treasures("skills").only_if("skills", true),
    ];
    const TREASURES: bool = true;

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        let range = parameters.range()?;
        let travel = match parameters.variant() {
            "classic" => CLASSIC_TRAVEL * range,
            _ => range,
        };
        let skills = parameters.get_or("skills", false)?;
        Ok(Self {
            range,
            travel,
            skills,
        })
    }

    fn check(&self, world: &World, goals: &[Option<Id>]) -> Verdict {
        oracle::check(world, goals, self.travel, self.skills)
    }

    fn roles(&self, world: &World, goals: &[Option<Id>]) -> Vec<Part> {
        let things = world.profiles();
        let part = |slot: usize| match (things[slot].kind, goals[slot]) {
            (Kind::Treasure, _) => UNCLAIMED.alone(),
            (_, Some(treasure)) => ASSIGNED.with(treasure),
            (_, None) => IDLE.alone(),
        };
        let mut parts: Vec<_> = (0..world.len()).map(part).collect();
        for goal in world
            .present_slots()
            .filter_map(|slot| world.slot_of(goals[slot]?))
        {
            if things[goal].kind == Kind::Treasure {
                parts[goal] = CLAIMED.alone();
            }
        }
        parts
    }

    fn describe(&self, swarm: &Swarm, goals: &[Option<Id>]) -> Findings {
        let robots = swarm.named(|slot| swarm.world.profiles()[slot].kind == Kind::Robot);
        let trips: BTreeMap<_, _> = robots
            .filter_map(|(robot, slot)| Some((robot, swarm.name_of(goals[slot]?))))
            .collect();
        let sentence = format!(
            "{} sent to a treasure",
            counted(trips.len() as u64, "robot")
        );
        let mut findings = Findings::new("assignment", trips, sentence);
        let longest = oracle::longest_trip(&swarm.world, goals);
        findings.longest_trip(longest);
        if self.travel > self.range {
            let (range, longest) = (number(self.range), number(longest));
            let if_beaten = format!(
                "The count is above the bound because the bound allows no trip beyond \
                 protocol.range ({range}),\nwhile this variant sent a robot as far as {longest}."
            );
            findings.limit_bound(format!("trips up to {range}"), if_beaten);
        }
        findings
    }

    fn bound(&self, world: &World, effort: Effort) -> Option<Bound> {
        Some(oracle::bound(world, self.range, self.skills, effort))
    }

    fn baselines(&self, world: &World) -> Vec<Baseline> {
        oracle::baselines(world, self.range, self.skills)
    }

    fn write_lp(&self, swarm: &Swarm, out: &mut dyn Write) -> io::Result<()> {
        oracle::write_lp(
            &swarm.world,
            self.range,
            self.skills,
            &|id| swarm.name_of(id),
            out,
        )
    }
}
