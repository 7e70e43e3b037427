use proptest::prelude::*;
use swarmlet_sim::World;

use crate::testing::brute_force::optimum;
use crate::testing::{
    FACILITY, MWIS, Problem, references, seeded, things, tiny_worlds, treasure, uniform,
};
use crate::{Bound, Effort, facility, mwis, treasure};

/// The bound if each thing may have only `limit` links.
fn cramped_bound(world: &World, problem: &Problem, limit: usize) -> Bound {
    let effort = Effort::new(10);
    match *problem {
        Problem::Facility(reach) => facility::bound::with_link_limit(world, reach, limit, effort),
        Problem::Mwis => mwis::bound::with_link_limit(world, 1.0, limit, effort),
        Problem::Treasure { skills } => {
            treasure::bound::with_link_limit(world, 1.0, skills, limit, effort)
        }
    }
}

/// How far a bound lies on the safe side of the optimum, as a part of it.
fn slack(problem: &Problem, bound: Bound, optimum: f64) -> f64 {
    let above = (bound.value - optimum) / optimum.max(1e-3);
    if matches!(problem, Problem::Facility(_)) {
        -above
    } else {
        above
    }
}

pub fn assert_matches_brute_force(world: &World, problem: &Problem) {
    let optimum = optimum(world, problem);
    let full = problem.bound(world, Effort::default());
    assert!(full.exact, "{full:?} against {optimum}");
    let hasty = problem.bound(world, Effort::new(0));
    let cramped = [1, 3].map(|limit| cramped_bound(world, problem, limit));
    for bound in [full, hasty, cramped[0], cramped[1]] {
        let slack = slack(problem, bound, optimum);
        assert!(slack >= 0.0, "{bound:?} against {optimum}");
        assert!(!bound.exact || slack < 1e-9, "{bound:?} against {optimum}");
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn facility_bounds_are_true_and_tiny_ones_exact(world in tiny_worlds(10, 1)) {
        assert_matches_brute_force(&world, &FACILITY);
    }

    #[test]
    fn mwis_bounds_are_true_and_tiny_ones_exact(world in tiny_worlds(13, 1)) {
        assert_matches_brute_force(&world, &MWIS);
    }

    #[test]
    fn treasure_bounds_are_true_and_tiny_ones_exact(world in tiny_worlds(7, 4), skills: bool) {
        assert_matches_brute_force(&world, &treasure(skills));
    }
}

#[test]
fn crowds_whose_links_do_not_fit_get_a_weaker_but_true_bound() {
    for (problem, side, allowed) in [(FACILITY, 1.0, 0.6), (MWIS, 2.0, 1.5)] {
        let world = uniform(600, 0, side, 2);
        let exact = problem.bound(&world, Effort::new(2000));
        let cramped = cramped_bound(&world, &problem, 32);
        assert!(exact.exact && !cramped.exact, "{exact:?} {cramped:?}");
        let slack = slack(&problem, cramped, exact.value);
        assert!((0.0..allowed).contains(&slack), "{exact:?} {cramped:?}");
    }
}

#[test]
fn robots_at_one_place_need_one_facility_and_allow_one_selection() {
    let world = World::euclidean(2, &things(500, 0), &[[3.0, -4.0, 0.0]; 500]);
    for problem in [FACILITY, MWIS] {
        assert_eq!(cramped_bound(&world, &problem, 16).value, 1.0);
    }
}

#[test]
fn the_leaves_of_a_large_star_are_its_heaviest_independent_set() {
    let world = World::on_graph(&things(20_001, 0), (1..=20_000).map(|leaf| (0, leaf, 1.0)));
    let bound = MWIS.bound(&world, Effort::default());
    assert_eq!((bound.value, bound.exact), (20_000.0, true));
}

#[test]
fn generated_swarms_get_bounds_near_their_proven_optima() {
    let swarms = [
        (FACILITY, uniform(1000, 0, 31.6, 3), 0.01),
        (MWIS, uniform(500, 0, 10.0, 3), 0.02),
        (treasure(false), uniform(400, 150, 14.0, 0), 0.1),
    ];
    for (problem, world, allowed) in swarms {
        let exact = problem.bound(&world, Effort::new(1000));
        let hasty = problem.bound(&world, Effort::new(40));
        assert!(exact.exact, "{problem:?}");
        let slack = slack(&problem, hasty, exact.value);
        assert!((-1e-9..allowed).contains(&slack), "{exact:?} {hasty:?}");
    }
}

#[test]
fn the_bound_is_the_same_on_any_number_of_threads() {
    let world = uniform(5000, 2500, 45.0, 1);
    for problem in [FACILITY, MWIS, treasure(false)] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            pool.unwrap()
                .install(|| problem.bound(&world, Effort::new(20)))
        });
        assert_eq!(one, three);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn bounds_are_close_to_the_reference_optima() {
    for reference in references::all() {
        let (name, problem) = (&reference.name, &reference.problem);
        let bound = problem.bound(&reference.world, Effort::default());
        let slack = slack(problem, bound, reference.optimum);
        println!("{name:24} {:7.3}% {bound:?}", 100.0 * slack);
        let allowed = match problem {
            _ if bound.exact => 1e-7,
            Problem::Facility(_) => 0.01,
            Problem::Mwis => 0.02,
            _ => 0.1,
        };
        assert!((-1e-7..=allowed).contains(&slack), "{name}: {bound:?}");
        assert!(bound.exact || !name.ends_with("small"), "{name}");
    }
}
