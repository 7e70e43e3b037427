//! A protocol for maximal independent sets, with faults that can be switched on.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, RandomState};

use swarmlet::rand::Rng;
use swarmlet::{
    Activation, Attribute, Bound, Effort, Id, Mark, Objective, Parameters, Part, Problem, Profile,
    Protocol, Registry, Result, Role, Scenario, Senses, Stream, Turn, Variant, Verdict, World,
    oracle,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Flaw {
    None,
    NoTieBreak,
    SaysItOnce,
    NeverForgets,
    OpenRange,
    TrustsSequenceNumbers,
    NeverForgives,
    KeepsItsWeight,
    YieldsToAll,
    DividesByDistance,
    HashesAtRandom,
    PrefersTheLight,
    WaitsForEver,
    /// Not a fault: it is busy for longer than a check first waits.
    Slow,
    /// Not a fault: it is quiet for longer than the runtime waits.
    Naps,
}

const ROBOT: Role = Role::new("robot", Mark::Ordinary);

pub struct Maximal(f64);

impl Problem for Maximal {
    type Decision = bool;

    const NAME: &'static str = "maximal";
    const OBJECTIVE: Objective = Objective::most("weight");
    const PARAMETERS: &'static [&'static str] = &["range"];
    const ATTRIBUTES: &'static [Attribute] = &[Attribute::robots("weight")];

    fn new(parameters: &mut Parameters<'_>) -> Result<Self> {
        parameters.range().map(Self)
    }

    fn check(&self, world: &World, chosen: &[bool]) -> Verdict {
        let mut verdict = oracle::mwis::check(world, chosen, self.0);
        for robot in world.present_slots().filter(|&robot| !chosen[robot]) {
            if !world
                .neighbours(robot, self.0)
                .iter()
                .any(|&other| chosen[other])
            {
                verdict.reject(world, "a robot could still be selected", &[robot]);
            }
        }
        verdict
    }

    fn roles(&self, world: &World, _: &[bool]) -> Vec<Part> {
        vec![ROBOT.alone(); world.len()]
    }

    fn bound(&self, world: &World, effort: Effort) -> Option<Bound> {
        Some(oracle::mwis::bound(world, self.0, effort))
    }
}

pub struct Greedy {
    range: f64,
    lease: u32,
    flaw: Flaw,
}

/// Whether it is selected, its weight, and how often it has changed its mind.
type Claim = (bool, f64, u32);

#[derive(Default)]
pub struct Memory {
    claim: Claim,
    heard: BTreeMap<Id, (Claim, u32)>,
    forgotten: BTreeSet<Id>,
    age: u32,
}

impl Greedy {
    fn listen(&self, memory: &mut Memory, now: &Activation<'_, Claim>) {
        let forgets = ![Flaw::NeverForgets, Flaw::SaysItOnce].contains(&self.flaw);
        memory.heard.retain(|&other, (_, age)| {
            *age += now.elapsed;
            let is_gone = forgets && *age > self.lease;
            memory.forgotten.extend(is_gone.then_some(other));
            !is_gone
        });
        for (letter, distance) in now.inbox.with_distances() {
            let mut claim = letter.message;
            match (self.flaw, memory.heard.get(&letter.from)) {
                (Flaw::OpenRange, _) if distance >= self.range => continue,
                (Flaw::NeverForgives, _) if memory.forgotten.contains(&letter.from) => continue,
                (Flaw::TrustsSequenceNumbers, Some(&(old, _))) if claim.2 < old.2 => claim = old,
                (Flaw::DividesByDistance, _) => claim.2 /= (distance * 1e6).ceil() as u32,
                (Flaw::WaitsForEver, _) if distance == 0.0 => loop {
                    std::thread::park();
                },
                _ => {}
            }
            memory.heard.insert(letter.from, (claim, 0));
        }
    }

    fn beats(&self, other: (f64, Id), me: (f64, Id)) -> bool {
        match self.flaw {
            Flaw::NoTieBreak => other.0 > me.0,
            Flaw::YieldsToAll => true,
            Flaw::PrefersTheLight => other < me,
            _ => other > me,
        }
    }
}

impl Protocol for Greedy {
    type State = Memory;
    type Message = Claim;
    type Output = bool;

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn start(&self, senses: &Senses<'_>) -> Memory {
        let weight = match self.flaw {
            Flaw::HashesAtRandom => RandomState::new().hash_one(senses.me().id) as f64,
            _ => senses.me().weight,
        };
        Memory {
            claim: (false, weight, 0),
            ..Memory::default()
        }
    }

    fn activate(&self, memory: &mut Memory, now: &Activation<'_, Claim>) -> Turn<Claim> {
        memory.age += now.elapsed;
        match self.flaw {
            Flaw::Slow if memory.age < 2000 => return Turn::wait(),
            Flaw::Naps if memory.age < 20 => return Turn::rest(),
            _ => self.listen(memory, now),
        }
        let (me, old) = (now.senses.me(), memory.claim);
        let weight = match self.flaw {
            Flaw::KeepsItsWeight => old.1,
            Flaw::HashesAtRandom => old.1,
            _ => me.weight,
        };
        let told = if self.flaw == Flaw::KeepsItsWeight {
            me.weight
        } else {
            weight
        };
        let mut rivals = memory.heard.iter().filter(|(_, (claim, _))| claim.0);
        let is_selected =
            !rivals.any(|(&id, (claim, _))| self.beats((claim.1, id), (weight, me.id)));
        memory.claim = (is_selected, weight, old.2 + u32::from(is_selected != old.0));
        let claim = (is_selected, told, memory.claim.2);
        match self.flaw {
            _ if memory.claim != old => Turn::announce(claim),
            Flaw::SaysItOnce => Turn::rest(),
            _ => Turn::repeat(claim),
        }
    }

    fn output(&self, memory: &Memory) -> bool {
        memory.claim.0
    }

    fn corrupt(&self, _: &Senses<'_>, random: &mut Stream) -> Memory {
        let mut claim = || (random.random(), random.random_range(0.0..100.0), 0);
        Memory {
            claim: claim(),
            heard: [(Id::new(77), (claim(), 0))].into(),
            ..Memory::default()
        }
    }
}

pub fn variant(flaw: Flaw) -> Variant<Maximal> {
    Variant::new("greedy", move |&Maximal(range), parameters| {
        let lease = parameters.timing().lease;
        Ok(Greedy { range, lease, flaw })
    })
}

pub fn registry(flaw: Flaw) -> Registry {
    Registry::new().with([variant(flaw)])
}

/// It has no ties, no faults and a perfect radio, and is too large to be tried itself.
pub const SWARM: &str =
    "robots = { count = 1000, weight = { uniform = [1, 9] } }\nprotocol.name = 'maximal'";

pub fn scenario(flaw: Flaw) -> Scenario {
    registry(flaw).parse(SWARM).unwrap()
}
