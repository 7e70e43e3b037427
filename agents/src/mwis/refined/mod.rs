//! A heavy independent set by local search. Robots join where they fit, and a selected robot gives
//! up its place when it finds a heavier arrangement around it.

mod exact;
mod patch;

use rand::Rng;

use crate::{Id, Move, Profile, Rules, Search, Senses, Stream, Timing, View, in_range, tie_break};
use patch::Patch;

/// How far a move reaches, and so how far an unselected robot listens, in conflict ranges.
const MOVE_REACH: f64 = 3.0;
/// A selected robot must know the rivals of every robot that it moves.
const RANGE: f64 = MOVE_REACH + 1.0;

/// An independent set that comes close to the heaviest. A robot's output says whether it is selected.
pub type Refined = Search<MwisRules>;

impl Refined {
    /// Robots that conflict within `range` of each other, and whose timeouts are `timing`. They
    /// sense four times as far.
    pub fn new(range: f64, timing: Timing) -> Self {
        Self::with_rules(MwisRules { range }, timing)
    }
}

/// The rules of [`Refined`].
#[derive(Clone, Copy, Debug)]
pub struct MwisRules {
    range: f64,
}

/// What a robot keeps.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    /// Rounds until it joins, if it has no selected rival.
    countdown: Option<u32>,
}

fn outranks(one: &Profile, other: &Profile) -> bool {
    let rank = |robot: &Profile| (robot.weight, tie_break(robot.id));
    rank(one) > rank(other)
}

fn newcomers(step: &Move<bool>) -> impl Iterator<Item = Id> {
    step.changes()
        .iter()
        .filter_map(|&(id, selected)| selected.then_some(id))
}

impl MwisRules {
    /// Heavy robots with few rivals join first.
    fn joining_delay(&self, senses: &Senses<'_>) -> u32 {
        let rivals = senses.within(self.range);
        let better = rivals
            .iter()
            .filter(|rival| outranks(rival.profile, senses.me()));
        (better.count() as u64 + 1).pow(2).ilog2()
    }

    fn selected_rivals(&self, view: &View<'_, bool>) -> impl Iterator<Item = Id> {
        view.holders()
            .filter_map(|other| in_range(other.distance, self.range).then_some(other.id))
    }
}

impl Rules for MwisRules {
    type Choice = bool;
    type Memory = Memory;
    type Output = bool;

    #[inline]
    fn range(&self, _me: &Profile) -> f64 {
        RANGE * self.range
    }

    #[inline]
    fn listening_range(&self, _me: &Profile, _memory: &Memory, &selected: &bool) -> f64 {
        self.range * if selected { RANGE } else { MOVE_REACH }
    }

    fn repair(&self, memory: &mut Memory, selected: &mut bool, view: &View<'_, bool>) -> bool {
        let (senses, mut rivals) = (&view.senses, self.selected_rivals(view));
        let countdown = memory.countdown.take();
        if *selected {
            let mut rivals = rivals.filter_map(|id| senses.find(id));
            *selected = !rivals.any(|rival| outranks(rival.profile, senses.me()));
            return false;
        }
        if rivals.next().is_some() {
            return false;
        }
        if view.attuned {
            let left = countdown.map_or_else(
                || self.joining_delay(senses).saturating_mul(view.patience),
                |left| left.saturating_sub(view.elapsed),
            );
            *selected = left == 0;
            memory.countdown = (left > 0).then_some(left);
        }
        !*selected
    }

    fn improve(&self, _: &Memory, &selected: &bool, view: &View<'_, bool>) -> Option<Move<bool>> {
        let undisputed = selected && self.selected_rivals(view).next().is_none();
        undisputed.then(|| Patch::around(view, self.range).best_move())?
    }

    fn conflict(&self, mine: &Move<bool>, theirs: &Move<bool>, senses: &Senses<'_>) -> bool {
        let are_rivals = |a, b| {
            senses
                .distance_between(a, b)
                .is_some_and(|gap| in_range(gap, self.range))
        };
        mine.overlaps(theirs)
            || newcomers(theirs).any(|a| newcomers(mine).any(|b| are_rivals(a, b)))
    }

    #[inline]
    fn output(&self, _memory: &Memory, &selected: &bool) -> bool {
        selected
    }

    fn arbitrary(&self, _senses: &Senses<'_>, random: &mut Stream) -> bool {
        random.random()
    }
}
