use proptest::prelude::*;

use crate::testing::brute_force::optimum;
use crate::testing::{FACILITY, MWIS, references, seeded, tiny_worlds, treasure};

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn mettu_plaxton_costs_one_to_three_times_the_optimum(world in tiny_worlds(9, 1)) {
        let (cost, least) = (FACILITY.baselines(&world)[0].objective, optimum(&world, &FACILITY));
        prop_assert!(least <= cost + 1e-9 && cost <= 3.0 * least + 1e-9);
    }

    #[test]
    fn greedy_finds_something_and_never_beats_the_optimum(world in tiny_worlds(7, 3)) {
        for problem in [MWIS, treasure(false), treasure(true)] {
            let (worth, most) = (problem.baselines(&world)[0].objective, optimum(&world, &problem));
            prop_assert!(worth <= most + 1e-9 && (worth > 0.0) == (most > 0.0));
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn baselines_are_within_a_quarter_of_the_reference_optima() {
    for reference in references::all() {
        let baseline = reference.problem.baselines(&reference.world)[0];
        let ratio = baseline.objective / reference.optimum;
        println!("{:24} {ratio:.3}", reference.name);
        assert!((0.75..=1.25).contains(&ratio), "{}", reference.name);
    }
}
