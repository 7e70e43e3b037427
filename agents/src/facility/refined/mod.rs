//! Facility location by local search. Closed robots open when that surely pays, and open robots
//! rearrange the facilities around them.

mod district;
mod subproblem;
mod tolerance;

use rand::Rng;

use crate::{Move, Profile, Rules, Search, Senses, Stream, Timing, View, in_range, tie_break};
use district::District;

/// How far a robot senses, in units of its cost divided by its demand.
const RANGE: f64 = 64.0;
/// How far a closed robot listens for orders, in tolerances.
const CLOSED_REACH: f64 = 2.0;
/// How far a robot first listens once it is open, in tolerances.
const FIRST_OPEN_REACH: f64 = 4.0;

/// Facility location that comes close to the optimum. A robot's output says whether it is open.
pub type Refined = Search<FacilityRules>;

impl Refined {
    /// Robots whose timeouts are `timing`.
    pub fn new(timing: Timing) -> Self {
        Self::with_rules(FacilityRules, timing)
    }
}

/// The rules of [`Refined`].
#[derive(Clone, Copy, Debug)]
pub struct FacilityRules;

/// What a robot keeps.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// With no facility within this distance, opening surely pays.
    tolerance: f64,
    /// How far it listens when open.
    open_reach: f64,
    /// Rounds until it opens, if it has no facility near enough.
    countdown: Option<u32>,
}

/// Cheap robots open first, and the others then often need not. The delay grows with the logarithm
/// of the number of cheaper robots that could serve this one.
fn opening_delay(senses: &Senses<'_>, tolerance: f64) -> u32 {
    let rank = |robot: &Profile| (robot.cost, tie_break(robot.id));
    let near = senses.within(tolerance);
    let cheaper = near
        .iter()
        .filter(|other| rank(other.profile) < rank(senses.me()));
    (cheaper.count() as u64 + 1).pow(2).ilog2()
}

/// Rounds up to one of eight steps for each doubling, so that slight motion changes no range.
fn coarse(length: f64) -> f64 {
    const FINE_BITS: u64 = (1 << 49) - 1;
    f64::from_bits((length.to_bits() + FINE_BITS) & !FINE_BITS)
}

/// A reach that holds `factor` times as many robots, or amply all that there are. Looking takes no
/// time, whereas each wider reach costs rounds of listening.
fn reach_for_more_robots(view: &View<'_, bool>, factor: usize) -> f64 {
    let (senses, mut radius) = (&view.senses, view.reach);
    let wanted = factor * senses.within(radius).len().max(1);
    loop {
        radius *= 1.4;
        let seen = senses.within(radius);
        if seen.len() >= wanted {
            return radius;
        }
        if radius >= senses.range() || radius == 0.0 {
            return seen
                .iter()
                .map(|other| 3.0 * other.distance)
                .fold(view.reach, f64::max);
        }
    }
}

impl Memory {
    /// Listens as far as it takes to know the facilities that border on the robot's district.
    fn adjust_reach(&mut self, view: &View<'_, bool>) {
        let wanted = match district::horizon(view) {
            Some(horizon) if (horizon * 0.9..=horizon * 1.6).contains(&view.reach) => view.reach,
            Some(horizon) => horizon,
            None if view.holders().count() < 5 => reach_for_more_robots(view, 4),
            None => reach_for_more_robots(view, 2),
        };
        self.open_reach = coarse(wanted).min(view.senses.range());
    }
}

impl Rules for FacilityRules {
    type Choice = bool;
    type Memory = Memory;
    type Output = bool;

    #[inline]
    fn range(&self, me: &Profile) -> f64 {
        RANGE * me.cost / me.demand
    }

    #[inline]
    fn listening_range(&self, _me: &Profile, memory: &Memory, &open: &bool) -> f64 {
        let for_orders = coarse(CLOSED_REACH * memory.tolerance);
        if open {
            memory.open_reach.max(for_orders)
        } else {
            for_orders
        }
    }

    fn sense(&self, memory: &mut Memory, senses: &Senses<'_>) {
        memory.tolerance = tolerance::measure(senses);
        if memory.open_reach == 0.0 {
            memory.open_reach = coarse(FIRST_OPEN_REACH * memory.tolerance);
        }
    }

    fn repair(&self, memory: &mut Memory, open: &mut bool, view: &View<'_, bool>) -> bool {
        let served = || {
            view.holders()
                .any(|facility| in_range(facility.distance, memory.tolerance))
        };
        if *open || served() {
            memory.countdown = None;
            if *open && view.attuned && view.reach >= memory.open_reach.min(view.senses.range()) {
                memory.adjust_reach(view);
            }
            return false;
        }
        if view.attuned {
            let left = match memory.countdown {
                Some(left) => left.saturating_sub(view.elapsed),
                None => opening_delay(&view.senses, memory.tolerance) * view.patience,
            };
            (memory.countdown, *open) = (Some(left).filter(|&left| left > 0), left == 0);
        }
        !*open
    }

    fn improve(&self, _memory: &Memory, &open: &bool, view: &View<'_, bool>) -> Option<Move<bool>> {
        open.then(|| District::around(view).best_move())?
    }

    #[inline]
    fn output(&self, _memory: &Memory, &open: &bool) -> bool {
        open
    }

    fn arbitrary(&self, _senses: &Senses<'_>, random: &mut Stream) -> bool {
        random.random()
    }
}
