//! A problem that another program describes and judges, and whose robots run in agents.

mod judge;
mod roles;

use std::panic::resume_unwind;
use std::sync::{Arc, Mutex, PoisonError};

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use swarmlet_agents::{Activation, Profile, Protocol, Senses, Turn};
use swarmlet_net::{Program, Relay};
use swarmlet_oracle::{Bound, Effort, Verdict};
use swarmlet_sim::{Error, Result, RunError, Settings, Watch, World};

use super::task::{Ended, Prepared, Solver, Task};
use super::{Algorithm, Attribute, Objective, Parameters, Part, Problem, Traits};
use judge::{Aim, Bounded, Checked, Description, Judge};
use roles::Roles;

/// What takes the place of a [`Problem`]'s constants.
pub(crate) struct Declared {
    pub name: &'static str,
    pub objective: Objective,
    pub parameters: &'static [&'static str],
    pub attributes: &'static [Attribute],
    pub algorithm: Algorithm,
}

pub(crate) struct External {
    judge: Arc<Mutex<Judge>>,
    roles: Arc<Roles>,
    attributes: &'static [Attribute],
    parameters: Map<String, Value>,
    range: f64,
}

/// A program has one such problem at most, and keeps it to its end.
fn keep(text: &str) -> &'static str {
    String::leak(text.into())
}

impl External {
    pub fn start(command: &str) -> Result<Declared> {
        let (judge, description) = Judge::start(command)?;
        let Description {
            name,
            objective,
            aim,
            parameters: mut defaults,
            attributes,
            ..
        } = description;
        let attribute = |(name, default): (&String, &Value)| {
            let attribute = Attribute::robots(keep(name));
            default
                .as_f64()
                .map_or(attribute, |value| attribute.or(value))
        };
        let attributes = &*Vec::from_iter(attributes.iter().map(attribute)).leak();
        defaults.remove("range");
        let parameters = defaults.keys().map(|name| keep(name)).chain(["range"]);
        let parameters = Vec::from_iter(parameters).leak();
        let (judge, roles) = (Arc::new(Mutex::new(judge)), Arc::default());
        let make = move |given: &mut Parameters<'_>| -> Result<Box<dyn Task>> {
            let range = given.range()?;
            let mut parameters = Map::from_iter([("range".into(), range.into())]);
            for (name, default) in &defaults {
                parameters.insert(name.clone(), json!(given.get_or(name, default.clone())?));
            }
            let problem = Self {
                judge: Arc::clone(&judge),
                roles: Arc::clone(&roles),
                attributes,
                parameters,
                range,
            };
            Ok(Box::new(Prepared {
                problem,
                solver: Box::new(Elsewhere { range }),
                promise: |_| (),
            }))
        };
        let traits = Traits {
            name: Program::UNNAMED,
            // A sweep knows it by its command, and not by this program's file.
            is_built_in: true,
            is_elsewhere: true,
            ..Traits::default()
        };
        Ok(Declared {
            name: keep(&name),
            objective: match aim {
                Some(Aim::Least) => Objective::least(keep(&objective)),
                Some(Aim::Most) => Objective::most(keep(&objective)),
                None => Objective::measured(keep(&objective)),
            },
            parameters,
            attributes,
            algorithm: Algorithm {
                traits,
                make: Arc::new(make),
            },
        })
    }

    /// A judge cannot return an error, so a failure unwinds with one.
    fn ask<T: DeserializeOwned>(&self, question: &str, world: &World, decisions: &[Value]) -> T {
        let id = |slot: usize| world.profiles()[slot].id;
        let robot = |slot: usize| {
            let named = |attribute: &Attribute| {
                let value = world.attribute(slot, attribute.name);
                (attribute.name.into(), json!(value))
            };
            let mut near = Vec::new();
            world.visit_within(slot, self.range, |other, gap| near.push((id(other), gap)));
            near.sort_unstable_by_key(|near| near.0);
            let place = world.points().zip(world.dimensions());
            json!({
                "id": id(slot),
                "attributes": Map::from_iter(self.attributes.iter().map(named)),
                "position": place.map(|(points, dimensions)| &points[slot][..dimensions]),
                "near": near,
                "decision": decisions.get(slot),
            })
        };
        let present = world.slots_by_id().filter(|&slot| world.present()[slot]);
        let robots = Vec::from_iter(present.map(robot));
        let question = json!({ question: { "parameters": self.parameters, "robots": robots } });
        let mut judge = self.judge.lock().unwrap_or_else(PoisonError::into_inner);
        let answer = judge.ask(&question);
        answer.unwrap_or_else(|error| resume_unwind(Box::new(error)))
    }
}

impl Problem for External {
    type Decision = Value;

    const NAME: &'static str = "the external problem";
    const OBJECTIVE: Objective = Objective::measured("objective");

    fn new(_: &mut Parameters<'_>) -> Result<Self> {
        Err(Error::failure("an external problem comes from its program"))
    }

    fn check(&self, world: &World, decisions: &[Value]) -> Verdict {
        let checked: Checked = self.ask("check", world, decisions);
        let mut verdict = Verdict::new(checked.objective.unwrap_or(f64::INFINITY));
        for (rule, ids) in checked.violations {
            let slots = ids.into_iter().filter_map(|id| world.slot_of(id));
            verdict.reject(world, rule, &Vec::from_iter(slots));
        }
        verdict
    }

    fn roles(&self, _: &World, decisions: &[Value]) -> Vec<Part> {
        self.roles.of(decisions)
    }

    fn bound(&self, world: &World, _: Effort) -> Option<Bound> {
        let Bounded { bound } = self.ask("bound", world, &[]);
        Some(Bound::new(bound?, false))
    }
}

/// Stands in for the agents' protocol: it has their range, and no decision.
struct Elsewhere {
    range: f64,
}

impl Protocol for Elsewhere {
    type State = ();
    type Message = ();
    type Output = Value;

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn start(&self, _: &Senses<'_>) {}

    fn activate(&self, (): &mut (), _: &Activation<'_, ()>) -> Turn<()> {
        Turn::rest()
    }

    fn output(&self, (): &()) -> Value {
        Value::Null
    }
}

impl Solver<Value> for Elsewhere {
    fn run(self: Box<Self>, _: World, _: &Settings, _: &mut Watch<'_, Value>) -> Ended<Value> {
        let cause = "the problem has no protocol but that of --agent";
        Err(RunError::Unsupported(cause.into()))
    }

    fn range(&self, _: &Profile) -> f64 {
        self.range
    }

    fn relay(self: Box<Self>) -> Result<Relay<Value>> {
        Ok(Relay::new(*self))
    }
}
