//! What a central planner gets from the textbook greedy method, for comparison.

use rayon::prelude::*;
use swarmlet_sim::{Kind, World};

use crate::bound::conflicts::Conflicts;
use crate::bound::{link_limit, treasure};
use crate::check::check;
use crate::problem::{Decisions, Problem, slots_of};
use crate::space::near::Near;
use crate::space::spacing::spaced_out;

/// A central method's result.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Baseline {
    /// The method.
    pub name: &'static str,
    /// What its solution is worth, as in a [`Verdict`](crate::Verdict).
    pub objective: f64,
}

/// Runs the central methods for a problem. Beacon and the centre have none.
pub fn baselines(world: &World, problem: &Problem) -> Vec<Baseline> {
    let robots = slots_of(world, Kind::Robot);
    let near = Near::new(world, &robots);
    let limit = link_limit(world);
    let worth = |flags: Vec<bool>| check(world, problem, Decisions::Flags(&flags)).objective;
    let (name, objective) = match *problem {
        Problem::Facility { .. } => ("mettu-plaxton", worth(mettu_plaxton(&near, limit))),
        Problem::Mwis { range } => ("greedy", worth(weight_over_degree(&near, range, limit))),
        Problem::Treasure { range, skills, .. } => (
            "lightest-first",
            treasure::lightest_first(&near, range, skills, limit),
        ),
        Problem::Beacon { .. } | Problem::Centre => return Vec::new(),
    };
    vec![Baseline { name, objective }]
}

/// By ascending radius, opens each robot that has no open one within twice its radius.
fn mettu_plaxton(near: &Near<'_>, limit: usize) -> Vec<bool> {
    let profiles = near.world.profiles();
    let clearance = |&slot: &usize| {
        (
            slot,
            2.0 * near.paying_radius(slot, profiles[slot].cost, 4 * limit),
        )
    };
    let mut order: Vec<(usize, f64)> = near.slots.par_iter().map(clearance).collect();
    order.par_sort_by(|a, b| a.1.total_cmp(&b.1));
    spaced_out(near.world, &order)
}

/// By descending weight / (degree + 1), selects each robot that has no selected one in range.
fn weight_over_degree(near: &Near<'_>, range: f64, limit: usize) -> Vec<bool> {
    let Conflicts {
        weights, rivals, ..
    } = Conflicts::new(near, range, limit);
    let merit = |slot: usize| weights[slot] / (rivals[slot].len() + 1) as f64;
    let mut order: Vec<(usize, f64)> = near.slots.iter().map(|&slot| (slot, range)).collect();
    order.par_sort_by(|a, b| merit(b.0).total_cmp(&merit(a.0)));
    spaced_out(near.world, &order)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::brute_force::optimum;
    use crate::testing::{FACILITY, MWIS, references, seeded, tiny_worlds, treasure};

    proptest! {
        #![proptest_config(seeded(100))]

        #[test]
        fn mettu_plaxton_costs_one_to_three_times_the_optimum(world in tiny_worlds(9, 1)) {
            let (cost, least) = (baselines(&world, &FACILITY)[0].objective, optimum(&world, &FACILITY));
            prop_assert!(least <= cost + 1e-9 && cost <= 3.0 * least + 1e-9);
        }

        #[test]
        fn greedy_finds_something_and_never_beats_the_optimum(world in tiny_worlds(7, 3)) {
            for problem in [MWIS, treasure(false), treasure(true)] {
                let (worth, most) = (baselines(&world, &problem)[0].objective, optimum(&world, &problem));
                prop_assert!(worth <= most + 1e-9 && (worth > 0.0) == (most > 0.0));
            }
        }
    }

    #[test]
    #[ignore = "needs ../shared"]
    fn baselines_are_within_a_quarter_of_the_reference_optima() {
        for reference in references::all() {
            let baseline = baselines(&reference.world, &reference.problem)[0];
            let ratio = baseline.objective / reference.optimum;
            println!("{:24} {ratio:.3}", reference.name);
            assert!((0.75..=1.25).contains(&ratio), "{}", reference.name);
        }
    }
}
