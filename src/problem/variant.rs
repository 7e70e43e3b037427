//! One algorithm for a problem, as it is registered.

use std::sync::Arc;

use swarmlet_agents::Protocol;
use swarmlet_sim::{Central, Result};

use super::attribute::Attribute;
use super::definition::Problem;
use super::findings::Findings;
use super::parameters::Parameters;
use super::task::{Centrally, InRobots, Prepared, Solver, Task};
use crate::Hazard;

type MakeSolver<P> = dyn Fn(&P, &mut Parameters<'_>) -> Result<Box<dyn Solver<<P as Problem>::Decision>>>
    + Send
    + Sync;
type MakeTask = dyn Fn(&mut Parameters<'_>) -> Result<Box<dyn Task>> + Send + Sync;

/// An algorithm for the problem `P`, under the name that `protocol.variant` gives it.
///
/// This adds one to a built-in problem:
///
/// ```
/// use swarmlet::problems::Mwis;
/// use swarmlet::{Engine, Registry, Synchronized, Variant, protocols};
///
/// let cautious = Variant::new("cautious", |mwis: &Mwis, parameters| {
///     let margin = parameters.between("margin", 1.5, 1.0..=2.0)?;
///     let classic = protocols::mwis::Classic::new(margin * mwis.range);
///     Ok(Synchronized::new(classic, parameters.timing()))
/// });
/// let registry = Registry::new().with([cautious.parameters(&["margin"]).one_shot()]);
///
/// let text = "robots.count = 50\nprotocol = { name = 'mwis', variant = 'cautious', margin = 2 }";
/// assert!(registry.parse(text)?.solve(&Engine::batch())?.verdict().valid);
/// # Ok::<(), swarmlet::Error>(())
/// ```
#[must_use]
pub struct Variant<P: Problem> {
    traits: Traits,
    make: Arc<MakeSolver<P>>,
    promise: fn(&mut P),
}

/// What a scenario must know of an algorithm.
#[derive(Clone, Copy, Default)]
pub(crate) struct Traits {
    pub name: &'static str,
    pub is_default: bool,
    pub is_default_under_limits: bool,
    pub needs_full_range: bool,
    pub assumes: Option<&'static str>,
    pub is_built_in: bool,
    pub is_one_shot: bool,
    pub fails_under: Option<&'static [Hazard]>,
    pub is_central: bool,
    /// Whether it only stands in for a protocol that agents bring.
    pub is_elsewhere: bool,
    /// Whether it makes one decision for the whole swarm.
    pub decides_for_all: bool,
    pub parameters: &'static [&'static str],
    pub attributes: &'static [Attribute],
}

/// A [`Variant`] of any problem.
#[derive(Clone)]
pub(crate) struct Algorithm {
    pub traits: Traits,
    pub make: Arc<MakeTask>,
}

impl<P: Problem> Variant<P> {
    /// A protocol that the robots run. `make` is called for each run, and in each agent.
    pub fn new<R: Protocol<Output = P::Decision>>(
        name: &'static str,
        make: impl Fn(&P, &mut Parameters<'_>) -> Result<R> + Send + Sync + 'static,
    ) -> Self {
        Self {
            traits: Traits {
                name,
                ..Traits::default()
            },
            make: Arc::new(move |problem, parameters| {
                Ok(Box::new(InRobots(make(problem, parameters)?)))
            }),
            promise: |_| (),
        }
    }

    /// An algorithm that sees the whole swarm, and sends no message. After the run, `conclude` adds
    /// to the problem's findings.
    pub fn central<C: Central<Output = P::Decision> + 'static>(
        name: &'static str,
        make: impl Fn(&P, &mut Parameters<'_>) -> Result<C> + Send + Sync + 'static,
        conclude: fn(&C, &mut Findings),
    ) -> Self {
        Self {
            traits: Traits {
                name,
                is_central: true,
                decides_for_all: !C::PER_ROBOT,
                ..Traits::default()
            },
            make: Arc::new(move |problem, parameters| {
                let algorithm = make(problem, parameters)?;
                Ok(Box::new(Centrally {
                    algorithm,
                    conclude,
                }))
            }),
            promise: |_| (),
        }
    }

    /// Runs it where a scenario names no variant. The last one so marked counts, or else the first.
    pub fn by_default(mut self) -> Self {
        self.traits.is_default = true;
        self
    }

    /// As [`by_default`](Self::by_default), for scenarios that limit the radio's or the sensors' range.
    pub fn by_default_under_limits(mut self) -> Self {
        self.traits.is_default_under_limits = true;
        self
    }

    /// Says that it must sense and hear all within its [`range`](Protocol::range). A scenario that
    /// allows less is then refused, where otherwise the robots just get less.
    pub fn needs_full_range(mut self) -> Self {
        self.traits.needs_full_range = true;
        self
    }

    /// What it asks of a robot, for `compare` to print after "assumes".
    pub fn assumes(mut self, words: &'static str) -> Self {
        self.traits.assumes = Some(words);
        self
    }

    /// Says that it decides once. Scenarios with motion, noise, corruption or restarts are refused.
    pub fn one_shot(mut self) -> Self {
        self.traits.is_one_shot = true;
        self
    }

    /// Names what it does not survive, so that a [`Check`](crate::Check) leaves that out. By
    /// default that is nothing, and for a [one-shot](Self::one_shot) variant a crash.
    pub fn fails_under(mut self, hazards: &'static [Hazard]) -> Self {
        self.traits.fails_under = Some(hazards);
        self
    }

    /// Its keys in `[protocol]`, beyond the problem's.
    pub fn parameters(mut self, names: &'static [&'static str]) -> Self {
        self.traits.parameters = names;
        self
    }

    /// Its keys in `[robots]` and `[treasures]`, beyond the problem's.
    pub fn attributes(mut self, attributes: &'static [Attribute]) -> Self {
        self.traits.attributes = attributes;
        self
    }

    /// Has the problem judge it by rules of its own. These do not apply to an agent that runs
    /// another program in its place.
    pub fn promises(mut self, change_rules: fn(&mut P)) -> Self {
        self.promise = change_rules;
        self
    }

    pub(crate) fn erase(self) -> Algorithm {
        let Self {
            traits,
            make,
            promise,
        } = self;
        let make: Arc<MakeTask> = Arc::new(move |parameters| {
            let problem = P::new(parameters)?;
            let solver = make(&problem, parameters)?;
            Ok(Box::new(Prepared {
                problem,
                solver,
                promise,
            }))
        });
        Algorithm { traits, make }
    }
}
