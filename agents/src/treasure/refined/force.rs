//! One measure for strengths and for skills.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, Sub};

use crate::Profile;
use crate::treasure::team::strength_needed;

/// What robots bring, or a treasure needs. A team lifts a treasure if it has enough of each part.
///
/// With skills, the parts count the robots with a, with b, and with either. Otherwise the first is
/// strength.
#[derive(Clone, Copy, Debug, Default)]
pub struct Force([f64; 3]);

impl Force {
    pub fn of(robot: &Profile, skills: bool) -> Self {
        if skills {
            Self([1, 2, 3].map(|set| f64::from(robot.skills & set != 0)))
        } else {
            Self([robot.strength, 0.0, 0.0])
        }
    }

    pub fn needed_by(treasure: &Profile, skills: bool) -> Self {
        if skills {
            let [a, b] = [1, 2].map(|skill| f64::from(treasure.skills & skill != 0));
            Self([a, b, a + b])
        } else {
            Self([strength_needed(treasure), 0.0, 0.0])
        }
    }

    /// The largest part, or 0. Of a need less a team's force, it is what the team lacks.
    #[inline]
    pub fn size(self) -> f64 {
        self.0.into_iter().fold(0.0, f64::max)
    }

    #[inline]
    pub fn meets(self, need: Self) -> bool {
        self.0
            .iter()
            .zip(need.0)
            .all(|(&part, needed)| part >= needed)
    }

    /// By how much this force brings a team nearer to what it `lacks`.
    #[inline]
    pub fn help(self, lacks: Self) -> f64 {
        lacks.size() - (lacks - self).size()
    }
}

impl Add for Force {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] + other.0[part]))
    }
}

impl Sub for Force {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|part| self.0[part] - other.0[part]))
    }
}

impl Sum for Force {
    fn sum<I: Iterator<Item = Self>>(forces: I) -> Self {
        forces.fold(Self::default(), Add::add)
    }
}
