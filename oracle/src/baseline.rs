//! What a central planner gets from a textbook method, for comparison.

/// A central method's result.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Baseline {
    /// The method.
    pub name: &'static str,
    /// What its solution is worth, as in a [`Verdict`](crate::Verdict).
    pub objective: f64,
}

impl Baseline {
    /// The result of the method of this name.
    pub const fn new(name: &'static str, objective: f64) -> Self {
        Self { name, objective }
    }
}
