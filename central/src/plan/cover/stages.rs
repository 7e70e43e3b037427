//! Which searches run for the most weight, and in what order.

use super::{Answer, Goal, Instance, Method, Options, TOO_SLOW, candidates, exact, greedy, joint};
use crate::plan::Refusal;

/// The most list entries for which the exact method starts when asked, and when left to choose.
const EXACT_ENTRIES: usize = 100_000_000;
const AUTO_ENTRIES: usize = 10_000_000;

/// Each stage has a share of the steps, and runs only while the gap is open.
pub fn search(instance: Instance, options: &Options) -> Result<Answer, Refusal> {
    let Instance { tree, size, disks } = instance;
    let Options {
        method,
        epsilon,
        steps,
        ..
    } = *options;
    let share = |epsilon, parts: u64| Goal {
        epsilon,
        limit: tree.steps.after(steps / parts),
    };
    let whole = share(epsilon, 1);
    let is_small =
        |entries| disks <= exact::MOST_DISKS && candidates::is_small(tree, size, entries);
    let is_easy = disks == 1 || disks >= tree.points().len();
    let is_exact = match method {
        Method::Exact if is_easy || is_small(EXACT_ENTRIES) => true,
        Method::Exact => return Err(TOO_SLOW),
        Method::Auto => is_small(AUTO_ENTRIES),
        Method::Approx => false,
    };
    let greedy_gap = if is_exact { 0.0 } else { epsilon / 4.0 };
    let mut answer = greedy::place(instance, share(greedy_gap, if is_easy { 1 } else { 2 }));
    if !answer.is_within(0.0) {
        greedy::polish(instance, &mut answer, share(epsilon, 8));
    }
    if is_exact && !is_easy && !answer.is_within(0.0) {
        let parts = if method == Method::Exact { 2 } else { 8 };
        exact::solve(instance, &mut answer, share(0.0, parts));
    }
    if method == Method::Exact || answer.is_within(epsilon) {
        return Ok(answer);
    }
    let is_joint = disks <= joint::MOST_DISKS;
    let is_listed = is_small(if is_joint {
        AUTO_ENTRIES
    } else {
        EXACT_ENTRIES
    });
    let goal = if is_joint || is_listed {
        share(epsilon, 16)
    } else {
        whole
    };
    greedy::tighten(instance, &mut answer, goal);
    let before = answer.weight;
    if is_listed && !answer.is_within(epsilon) {
        exact::solve(instance, &mut answer, share(epsilon, 2));
    }
    if is_joint && !answer.is_within(epsilon) {
        joint::close_gap(instance, &mut answer, whole);
    }
    if answer.weight > before {
        greedy::polish(instance, &mut answer, share(epsilon, 8));
    }
    Ok(answer)
}
