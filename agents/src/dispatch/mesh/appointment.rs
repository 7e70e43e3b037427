//! Meetings that need no negotiation, for a treasure whose team never comes together by itself.
//!
//! Whoever knows a treasure's id and age knows when they are: one in each doubling of its age, at a
//! moment that its id draws. The gaps grow beyond any drive, so in the end each treasure has a
//! meeting that clashes with no other, and that every robot can reach. One that none can lift costs
//! a robot one trip for each doubling.

use crate::{Id, Key};

/// The age from which a treasure has meetings.
pub(super) const FIRST_AGE: u32 = 256;

/// Whether a robot that is `away` rounds from a treasure should be driving there or waiting there.
/// `slack` covers what robots disagree on its age.
pub(super) fn is_due(treasure: Id, age: u32, away: f64, slack: u32) -> bool {
    const MOMENTS: Key = Key::new(0, "appointment");
    let (arrival, slack) = (f64::from(age) + away, f64::from(slack));
    let doubling = (arrival as u64 / u64::from(FIRST_AGE)).max(1).ilog2();
    (doubling.saturating_sub(1)..=doubling + 1).any(|number| {
        let draw = MOMENTS
            .with(treasure.number().into())
            .with(number.into())
            .unit();
        let meeting = f64::from(FIRST_AGE) * f64::from(number).exp2() * (1.0 + draw);
        let is_in_time =
            (meeting - slack..=meeting + slack * f64::from(1 + number)).contains(&arrival);
        is_in_time && away <= meeting / 2.0
    })
}
