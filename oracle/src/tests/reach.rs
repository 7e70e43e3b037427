//! Facility location when a robot serves only those in reach.

use std::sync::Arc;

use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use swarmlet_sim::world::LinkTable;
use swarmlet_sim::{Id, Kind, World, in_range};

use super::bounds::assert_matches_brute_force;
use crate::facility::{self, Invariant};
use crate::testing::brute_force::{facility_cost, optimum, subsets, way};
use crate::testing::{Problem, references, seeded, things, tiny_worlds, uniform};
use crate::{Effort, Reach, mwis};

/// A tiny world with random links, many of them one-way, and a limit on the reach.
fn limited_worlds(robots: usize) -> impl Strategy<Value = (World, Reach)> {
    let ranges = prop::sample::select(vec![0.0, 0.5, 1.0, 1.3, 2.0, f64::INFINITY]);
    let reaches = prop_oneof![1 => Just(Reach::Linked), 2 => ranges.prop_map(Reach::Within)];
    (tiny_worlds(robots, 1), reaches, any::<u64>()).prop_map(|(world, reach, seed)| {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let ids = || (0..world.len() as u32).map(Id::new);
        let pairs = ids().flat_map(|from| ids().map(move |to| (from, to, 0.5)));
        let links = LinkTable::new(world.len(), pairs.filter(|_| rng.random_bool(0.6)));
        (world.with_links(Arc::new(links)), reach)
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bounds_are_true_and_tiny_ones_exact((world, reach) in limited_worlds(9)) {
        assert_matches_brute_force(&world, &Problem::Facility(reach));
    }

    #[test]
    fn the_baseline_never_beats_the_optimum((world, reach) in limited_worlds(8)) {
        let problem = Problem::Facility(reach);
        let cost = problem.baselines(&world)[0].objective;
        prop_assert!(cost.is_finite() && cost >= optimum(&world, &problem) - 1e-9);
        let open = facility::baseline::mettu_plaxton(&world, reach);
        prop_assert!(facility::check(&world, &open, Invariant::NoGain, reach).valid);
    }

    #[test]
    fn every_set_is_judged_as_the_definitions_say((world, reach) in limited_worlds(5)) {
        let robots = world.slots_of(Kind::Robot);
        let least = optimum(&world, &Problem::Facility(reach));
        for set in subsets(&robots) {
            let open: Vec<bool> = (0..world.len()).map(|slot| set.contains(&slot)).collect();
            let servers = facility::servers(&world, &open, reach);
            prop_assert_eq!(&servers, &mwis::heads(&world, &open, reach));
            let mut violators = 0;
            for &slot in &robots {
                let ways = set.iter().filter_map(|&to| way(&world, slot, to, reach));
                let (nearest, robot) = (ways.reduce(f64::min), &world.profiles()[slot]);
                prop_assert_eq!(servers[slot].is_some(), nearest.is_some());
                let is_served = nearest.is_some_and(|way| in_range(way, robot.cost / robot.demand));
                violators += usize::from(!is_served);
            }
            let verdict = facility::check(&world, &open, Invariant::NoGain, reach);
            prop_assert_eq!((verdict.valid, verdict.violators()), (violators == 0, violators));
            prop_assert!(verdict.objective.is_finite() && verdict.objective >= least - 1e-9);
            let cost = facility_cost(&world, &set, reach);
            prop_assert!(cost.is_infinite() || (cost - verdict.objective).abs() < 1e-9);
        }
    }
}

#[test]
fn the_program_leaves_out_service_from_beyond_the_reach() {
    let world = World::on_graph(&things(3, 0), [(0, 1, 0.25), (1, 2, 0.25)]);
    for reach in [Reach::Within(0.25), Reach::Linked] {
        let mut text = Vec::new();
        facility::write_lp(&world, reach, &|id| id.to_string(), &mut text).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(text.contains("serves(0,1)") && !text.contains("serves(0,2)"));
    }
}

#[test]
fn a_short_reach_gets_a_bound_near_the_proven_optimum() {
    let world = uniform(1000, 0, 31.6, 3);
    let unlimited = facility::bound(&world, Reach::Unlimited, Effort::default());
    let [hasty, exact] =
        [40, 1000].map(|passes| facility::bound(&world, Reach::Within(1.2), Effort::new(passes)));
    assert!(exact.exact && exact.value > 1.02 * unlimited.value);
    assert!(hasty.value > 0.99 * exact.value, "{hasty:?} {exact:?}");
}

#[test]
#[ignore = "needs ../shared"]
fn bounds_are_close_to_the_reference_optima_in_range() {
    for reference in references::in_range() {
        let (name, problem) = (&reference.name, &reference.problem);
        let bound = problem.bound(&reference.world, Effort::default());
        let ratio = bound.value / reference.optimum;
        let baseline = problem.baselines(&reference.world)[0].objective / reference.optimum;
        println!("{name:24} {ratio:.5} {bound:?}, baseline {baseline:.3}");
        let least = if bound.exact { 1.0 - 1e-7 } else { 0.99 };
        assert!((least..=1.0 + 1e-7).contains(&ratio), "{name}: {bound:?}");
        assert!(baseline >= 1.0 - 1e-7, "{name}");
    }
}
