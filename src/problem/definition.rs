//! The trait that every problem implements.

use std::collections::BTreeMap;
use std::io::{self, Write};

use swarmlet_agents::Value;
use swarmlet_oracle::{Baseline, Bound, Effort, Verdict};
use swarmlet_sim::{Result, Ruling, World};

use super::attribute::Attribute;
use super::findings::Findings;
use super::parameters::Parameters;
use super::role::Part;
use crate::swarm::Swarm;
use crate::words::counted;

/// What a swarm is asked: its keys in a scenario, its rules, and how its answers are shown.
///
/// A problem is the judge, so it sees the whole [`World`]. It should share no logic with its
/// protocols. Decisions come by slot of the world, and those of absent things mean nothing.
///
/// The [front page](crate) has an example.
pub trait Problem: Sized + Send + Sync + 'static {
    /// What one robot decides: the `Output` of every protocol for this problem.
    type Decision: Value + PartialEq;

    /// The value of `protocol.name` that chooses it.
    const NAME: &'static str;
    /// What [`check`](Self::check) measures.
    const OBJECTIVE: Objective;
    /// Its keys in `[protocol]`.
    const PARAMETERS: &'static [&'static str] = &[];
    /// Its keys in `[robots]` and `[treasures]`.
    const ATTRIBUTES: &'static [Attribute] = &[];
    /// Whether its scenarios have `[treasures]`.
    const TREASURES: bool = false;
    /// Whether its robots steer, and it is judged by what it [observes](Self::observe). Its scenarios
    /// then have no `[mobility]` and no measured links, and an absent treasure keeps its role.
    const DRIVES: bool = false;
    /// The key in `[protocol]` that chooses among its variants.
    const VARIANT_KEY: &'static str = "variant";
    /// Whether `oracle.check_every` is 1 by default, and not 0.
    const CHECKS_EACH_ROUND: bool = true;
    /// What to change when robots have more neighbours than memory holds.
    const RANGE_ADVICE: &'static str = "lower protocol.range";

    /// The problem that a scenario's `[protocol]` section describes.
    ///
    /// # Errors
    /// If a parameter is wrong.
    fn new(parameters: &mut Parameters<'_>) -> Result<Self>;

    /// Whether the decisions keep the rules, and what they are worth.
    fn check(&self, world: &World, decisions: &[Self::Decision]) -> Verdict;

    /// What each slot is in the report and in `robots.csv`.
    fn roles(&self, world: &World, decisions: &[Self::Decision]) -> Vec<Part>;

    /// The result's `solution`, and any figures of its own. By default, each decision by name.
    fn describe(&self, swarm: &Swarm, decisions: &[Self::Decision]) -> Findings {
        let named = swarm.named(|slot| slot < decisions.len());
        let all: BTreeMap<_, _> = named.map(|(name, slot)| (name, &decisions[slot])).collect();
        Findings::new("decisions", &all, counted(all.len() as u64, "decision"))
    }

    /// A value that no valid solution beats. It must be proven, since results say that it is.
    ///
    /// Unless robots [drive](Self::DRIVES), `compare` asks once, so it and the baselines must not depend on the variant.
    fn bound(&self, _world: &World, _effort: Effort) -> Option<Bound> {
        None
    }

    /// What central methods reach, for comparison.
    fn baselines(&self, _world: &World) -> Vec<Baseline> {
        Vec::new()
    }

    /// The instance as an integer program in CPLEX LP format, for `export`.
    ///
    /// # Errors
    /// If writing fails, and [`io::ErrorKind::Unsupported`] if there is no such program.
    fn write_lp(&self, _swarm: &Swarm, _out: &mut dyn Write) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// If robots [drive](Self::DRIVES), sees the world before the first round, as round 0, and then
    /// once they have moved in each. What it notes here, its other methods can use.
    fn observe(&mut self, _round: u32, _world: &World) -> Ruling {
        Ruling::default()
    }

    /// Called before a run with motion or faults, to drop any rule that holds only without them.
    fn relax_for_change(&mut self) {}
}

/// What a solution's worth is called, and which way is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub(crate) name: &'static str,
    pub(crate) aim: Option<Aim>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Least,
    Most,
}

impl Aim {
    /// How the optimum stands to a bound, in words.
    pub fn limit(self) -> &'static str {
        match self {
            Self::Least => "at least",
            Self::Most => "at most",
        }
    }
}

impl Objective {
    /// Less is better, and a bound is a lower one.
    pub const fn least(name: &'static str) -> Self {
        Self {
            name,
            aim: Some(Aim::Least),
        }
    }

    /// More is better, and a bound is an upper one.
    pub const fn most(name: &'static str) -> Self {
        Self {
            name,
            aim: Some(Aim::Most),
        }
    }

    /// A figure to report, where every valid solution is as good as any other.
    pub const fn measured(name: &'static str) -> Self {
        Self { name, aim: None }
    }
}
