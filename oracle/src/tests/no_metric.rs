use proptest::prelude::*;
use swarmlet_sim::{Kind, World};

use super::bounds::assert_matches_brute_force;
use crate::facility::{self, Invariant};
use crate::testing::brute_force::{facility_cost, is_independent, subsets};
use crate::testing::{FACILITY, MWIS, Problem, seeded, things, tiny_worlds_of_no_metric};
use crate::{Effort, Reach, components, mwis};

#[test]
fn a_detour_is_no_distance() {
    let world = World::on_table(&things(3, 0), &[(0, 1, 1.0), (0, 2, 100.0), (1, 2, 1.0)]);
    assert_eq!(world.distance_within(0, 2, f64::INFINITY), Some(100.0));
    assert_eq!(world.neighbours(0, 5.0), [1]);
    assert_eq!(components(&world, &[0, 2], 5.0).len(), 2);
}

#[test]
fn robots_whose_straight_line_is_in_range_need_not_conflict_on_the_globe() {
    // Two crowds, 0.99 apart through the globe and 1.555 along it.
    let points: Vec<_> = (0..40)
        .map(|at| [0.495 * f64::from(at % 2 * 2 - 1), 0.0, 0.0])
        .collect();
    let world = World::euclidean(3, &things(40, 0), &points).on_globe();
    assert_eq!(
        mwis::bound::with_link_limit(&world, 1.0, 4, Effort::default()).value,
        2.0
    );
    assert_eq!(
        components(&world, &world.slots_of(Kind::Robot), 1.0).len(),
        2
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bounds_are_true_and_tiny_ones_exact(world in tiny_worlds_of_no_metric(9)) {
        for problem in [FACILITY, Problem::Facility(Reach::Within(1.0)), MWIS] {
            assert_matches_brute_force(&world, &problem);
        }
    }

    #[test]
    fn checks_use_the_distances_themselves(world in tiny_worlds_of_no_metric(6)) {
        for set in subsets(&world.slots_of(Kind::Robot)).skip(1) {
            let flags: Vec<bool> = (0..world.len()).map(|slot| set.contains(&slot)).collect();
            let is_valid = mwis::check(&world, &flags, 1.0).valid;
            prop_assert_eq!(is_valid, is_independent(&world, &set, 1.0));
            let cost = facility::check(&world, &flags, Invariant::Classic, Reach::Unlimited).objective;
            let expected = facility_cost(&world, &set, Reach::Unlimited);
            prop_assert!(cost == expected || (cost - expected).abs() < 1e-9);
        }
    }
}
