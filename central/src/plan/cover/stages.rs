//! Which searches run for the most weight, and in what order.

use super::single::Size;
use super::tree::Tree;
use super::{Answer, Method, Options, TOO_SLOW, candidates, exact, greedy, joint};
use crate::plan::Refusal;

/// The most list entries for which the exact method starts when asked, and when left to choose.
const EXACT_ENTRIES: usize = 100_000_000;
const AUTO_ENTRIES: usize = 10_000_000;

/// Each stage has a share of the steps, and runs only while the gap is open.
pub fn search(tree: &Tree, size: Size, disks: usize, options: &Options) -> Result<Answer, Refusal> {
    let Options {
        method,
        epsilon,
        steps,
        ..
    } = *options;
    let (end, share) = (tree.steps.after(steps), |parts| {
        tree.steps.after(steps / parts)
    });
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
    let mut answer = greedy::place(
        tree,
        size,
        disks,
        greedy_gap,
        share(if is_easy { 1 } else { 2 }),
    );
    if !answer.is_within(0.0) {
        greedy::polish(tree, size, &mut answer, epsilon, share(8));
    }
    if is_exact && !is_easy && !answer.is_within(0.0) {
        let limit = share(if method == Method::Exact { 2 } else { 8 });
        exact::solve(tree, size, disks, &mut answer, 0.0, limit);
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
    let limit = if is_joint || is_listed {
        share(16)
    } else {
        end
    };
    greedy::tighten(tree, size, disks, &mut answer, epsilon, limit);
    let before = answer.weight;
    if is_listed && !answer.is_within(epsilon) {
        exact::solve(tree, size, disks, &mut answer, epsilon, share(2));
    }
    if is_joint && !answer.is_within(epsilon) {
        joint::close_gap(tree, size, disks, &mut answer, epsilon, end);
    }
    if answer.weight > before {
        greedy::polish(tree, size, &mut answer, epsilon, share(8));
    }
    Ok(answer)
}
