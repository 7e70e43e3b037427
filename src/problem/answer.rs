//! Decisions together with their judge, in a form that is of one type for every problem.

use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use swarmlet_oracle::{Baseline, Bound, Effort, Verdict};
use swarmlet_sim::{Kind, Referee, Ruling, World};

use super::definition::Problem;
use super::findings::Findings;
use super::role::{Part, Role};
use crate::swarm::Swarm;

/// What a swarm has decided at one moment. The methods are those of its [`Problem`].
pub(crate) trait Answer: Send + Sync {
    fn check(&self, world: &World) -> Verdict;
    fn roles(&self, world: &World) -> Vec<Part>;
    fn describe(&self, swarm: &Swarm) -> Findings;
    fn bound(&self, world: &World, effort: Effort) -> Option<Bound>;
    fn baselines(&self, world: &World) -> Vec<Baseline>;
    /// A copy that outlives the round.
    fn kept(&self) -> Box<dyn Answer>;
    /// The `Vec` of decisions, if the answer is a kept one.
    fn decisions(&self) -> Option<&dyn Any>;
}

impl dyn Answer {
    /// The decisions of a kept answer, if they are `D`s.
    pub fn decisions_as<D: 'static>(&self) -> Option<&[D]> {
        Some(self.decisions()?.downcast_ref::<Vec<D>>()?)
    }
}

/// A problem that observes a run, while others ask it for verdicts.
pub(super) struct Shared<P>(RwLock<P>);

impl<P> Shared<P> {
    pub fn new(problem: P) -> Arc<Self> {
        Arc::new(Self(RwLock::new(problem)))
    }

    fn read(&self) -> RwLockReadGuard<'_, P> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<P: Problem> Referee for Shared<P> {
    fn observe(&self, round: u32, world: &World) -> Ruling {
        let mut problem = self.0.write().unwrap_or_else(PoisonError::into_inner);
        problem.observe(round, world)
    }
}

impl<P: Problem> fmt::Debug for Shared<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(P::NAME)
    }
}

pub(super) struct Decided<'a, P: Problem> {
    pub problem: Arc<Shared<P>>,
    pub decisions: Cow<'a, [P::Decision]>,
}

impl<P: Problem> Answer for Decided<'_, P> {
    fn check(&self, world: &World) -> Verdict {
        self.problem.read().check(world, &self.decisions)
    }

    fn roles(&self, world: &World) -> Vec<Part> {
        let mut parts = self.problem.read().roles(world, &self.decisions);
        assert_eq!(
            parts.len(),
            world.len(),
            "{} must give each slot a role",
            P::NAME
        );
        for ((part, &present), thing) in parts.iter_mut().zip(world.present()).zip(world.profiles())
        {
            if !(present || P::DRIVES && thing.kind == Kind::Treasure) {
                *part = Role::ABSENT.alone();
            }
        }
        parts
    }

    fn describe(&self, swarm: &Swarm) -> Findings {
        self.problem.read().describe(swarm, &self.decisions)
    }

    fn bound(&self, world: &World, effort: Effort) -> Option<Bound> {
        self.problem.read().bound(world, effort)
    }

    fn baselines(&self, world: &World) -> Vec<Baseline> {
        self.problem.read().baselines(world)
    }

    fn kept(&self) -> Box<dyn Answer> {
        Box::new(Decided {
            problem: self.problem.clone(),
            decisions: self.decisions.to_vec().into(),
        })
    }

    fn decisions(&self) -> Option<&dyn Any> {
        match &self.decisions {
            Cow::Owned(decisions) => Some(decisions),
            Cow::Borrowed(_) => None,
        }
    }
}
