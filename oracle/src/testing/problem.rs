//! The problems that have baselines, so that one test can try each. Every range is 1.

use std::io::{self, Write};

use swarmlet_sim::{Id, World};

use crate::{Baseline, Bound, Effort, Reach, facility, mwis, treasure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Problem {
    Facility(Reach),
    Mwis,
    Treasure { skills: bool },
}

pub const FACILITY: Problem = Problem::Facility(Reach::Unlimited);
pub const MWIS: Problem = Problem::Mwis;

pub const fn treasure(skills: bool) -> Problem {
    Problem::Treasure { skills }
}

impl Problem {
    pub fn bound(self, world: &World, effort: Effort) -> Bound {
        match self {
            Self::Facility(reach) => facility::bound(world, reach, effort),
            Self::Mwis => mwis::bound(world, 1.0, effort),
            Self::Treasure { skills } => treasure::bound(world, 1.0, skills, effort),
        }
    }

    pub fn baselines(self, world: &World) -> Vec<Baseline> {
        match self {
            Self::Facility(reach) => facility::baselines(world, reach),
            Self::Mwis => mwis::baselines(world, 1.0),
            Self::Treasure { skills } => treasure::baselines(world, 1.0, skills),
        }
    }

    pub fn write_lp(
        self,
        world: &World,
        name: &dyn Fn(Id) -> String,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        match self {
            Self::Facility(reach) => facility::write_lp(world, reach, name, out),
            Self::Mwis => mwis::write_lp(world, 1.0, name, out),
            Self::Treasure { skills } => treasure::write_lp(world, 1.0, skills, name, out),
        }
    }
}
