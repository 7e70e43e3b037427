use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Method::{Approx, Exact, Greedy};
use super::Objective::{Sum, Worst};
use super::*;

const NEVER: u64 = 1000;

fn in_range(a: Place, b: Place) -> bool {
    (a[0] - b[0]).hypot(a[1] - b[1]) <= 1.0 + 1e-9
}

/// Each node's hops from one site, at range 1.
fn hops_from(points: &[Place], site: Place) -> Vec<u64> {
    let first = |&point: &Place| if in_range(site, point) { 1 } else { NEVER };
    let mut hops: Vec<u64> = points.iter().map(first).collect();
    for level in 1..points.len() as u64 {
        for a in 0..points.len() {
            for b in 0..points.len() {
                if hops[a] == level && in_range(points[a], points[b]) {
                    hops[b] = hops[b].min(level + 1);
                }
            }
        }
    }
    hops
}

/// The best objective once `count` of the rows join `hops`.
fn best(hops: &[u64], rows: &[Vec<u64>], count: usize, objective: Objective) -> Option<u64> {
    let worst = hops.iter().copied().max().filter(|&worst| worst < NEVER);
    let now = worst.map(|worst| {
        if objective == Sum {
            hops.iter().sum()
        } else {
            worst
        }
    });
    let with = |at: usize| {
        best(
            &merged(hops, &rows[at]),
            &rows[at + 1..],
            count - 1,
            objective,
        )
    };
    (0..rows.len())
        .filter(|_| count > 0)
        .filter_map(with)
        .chain(now)
        .min()
}

fn merged(a: &[u64], b: &[u64]) -> Vec<u64> {
    a.iter().zip(b).map(|(a, b)| *a.min(b)).collect()
}

/// Tries the middle of every pair and the circumcentre of every triple: whatever a disk can hold,
/// its smallest circle has one of those centres. The planner uses neither.
fn optimum(points: &[Place], count: usize, objective: Objective) -> Option<u64> {
    let mut sites = Vec::new();
    for (i, a) in points.iter().enumerate() {
        for (j, b) in points.iter().enumerate().skip(i) {
            sites.push([a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
            for c in &points[j..] {
                let ([bx, by], [cx, cy]) = ([b[0] - a[0], b[1] - a[1]], [c[0] - a[0], c[1] - a[1]]);
                let (bb, cc, area) = (
                    bx * bx + by * by,
                    cx * cx + cy * cy,
                    2.0 * (bx * cy - by * cx),
                );
                sites.push([
                    a[0] + (cy * bb - by * cc) / area,
                    a[1] + (bx * cc - cx * bb) / area,
                ]);
            }
        }
    }
    let heard = |&site: &Place| {
        points
            .iter()
            .map(|&point| in_range(site, point))
            .collect::<Vec<_>>()
    };
    sites.sort_by_cached_key(heard);
    sites.dedup_by_key(|site| heard(site));
    let rows: Vec<_> = sites.iter().map(|&site| hops_from(points, site)).collect();
    best(&vec![NEVER; points.len()], &rows, count, objective)
}

/// Scattered, on a lattice where disks touch and nodes coincide, or along a winding path.
fn nodes() -> impl Strategy<Value = Vec<Place>> {
    let scattered = prop::collection::vec([0.0..4.5, 0.0..3.0], 1..14);
    let steps = |size: f64| (0..6).prop_map(move |steps| f64::from(steps) * size);
    let lattice = prop::collection::vec([steps(1.0), steps(0.5)], 1..14);
    let path = prop::collection::vec((0.6..1.05, -1.2..1.2), 1..22).prop_map(|strides| {
        let walk = |(at, heading): &mut (Place, f64), (length, turn): (f64, f64)| {
            *heading += turn;
            *at = [
                at[0] + length * heading.cos(),
                at[1] + length * heading.sin(),
            ];
            Some(*at)
        };
        strides.into_iter().scan(([0.0; 2], 0.0), walk).collect()
    });
    prop_oneof![scattered, lattice, path]
}

/// Holds all that a placement claims against brute force.
fn assert_true(
    points: &[Place],
    count: usize,
    objective: Objective,
    plan: &Placement,
    optimum: Option<u64>,
) {
    let rows = plan.sites.iter().map(|&site| hops_from(points, site));
    let hops = rows.fold(vec![NEVER; points.len()], |hops, row| merged(&hops, &row));
    let routed = plan
        .routes
        .iter()
        .map(|route| route.map_or(NEVER, |route| route.hops.into()));
    assert_eq!(routed.collect::<Vec<_>>(), hops);
    assert_eq!(plan.objective, best(&hops, &[], 0, objective));
    assert!(
        plan.sites.len() == count || plan.sites.len() < count && hops.iter().all(|&hops| hops == 1)
    );
    assert_eq!(plan.objective.is_some(), optimum.is_some(), "{plan:?}");
    assert_eq!(plan.bound.is_some(), optimum.is_some(), "{plan:?}");
    if let (Some(value), Some(optimum)) = (plan.objective, optimum) {
        assert!(
            plan.bound <= Some(optimum) && optimum <= value && plan.needed <= count,
            "{plan:?}"
        );
        assert!(
            plan.factor
                .is_none_or(|factor| value as f64 <= factor * optimum as f64)
        );
        assert!(plan.method != Approx || value <= optimum + 1);
        assert!(plan.factor != Some(1.0) || plan.bound == Some(value));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(250)
    })]

    #[test]
    fn every_method_keeps_its_factor_and_its_bound(points in nodes(), count in 1..=3usize, sum: bool) {
        let objective = if sum { Sum } else { Worst };
        let optimum = optimum(&points, count, objective);
        let approx = (count == 1 && !sum).then_some(Some(Approx));
        for method in [None, Some(Exact), Some(Greedy)].into_iter().chain(approx) {
            let plan = place(&points, 1.0, count, objective, method).unwrap();
            assert_true(&points, count, objective, &plan, optimum);
        }
    }

    #[test]
    fn the_searches_keep_their_promises_with_no_help_from_a_polished_start(
        points in nodes(), count in 1..=3usize, sum: bool,
    ) {
        let objective = if sum { Sum } else { Worst };
        let network = Network::new(&points, 1.0);
        let parts = Parts::new(&network);
        let search = Search { network: &network, parts: &parts, objective };
        let (least, sites) = (
            optimum(&points, count, objective),
            exact::solve(&network, (count, objective), None, Steps::QUICK).unwrap(),
        );
        prop_assert_eq!(sites.and_then(|sites| search.value(&sites)), least);
        if !sum && parts.len() == 1 {
            let mut sites = Vec::new();
            local::fill(&network, &mut sites, count);
            prop_assert!(search.value(&sites).unwrap() <= 26 * least.unwrap());
        }
        if !sum && count == 1 {
            let found = exact::within_one_hop(&network, Steps::QUICK).unwrap();
            prop_assert_eq!(found.is_some(), least.is_some());
            if let (Some((site, estimate)), Some(least)) = (found, least) {
                prop_assert!(search.value(&[site]).unwrap() <= estimate && estimate <= least + 1);
            }
        }
    }

    #[test]
    fn the_line_method_is_exact_in_any_direction(
        gaps in prop::collection::vec(prop::sample::select(&[0.0, 0.3, 0.7, 1.0, 1.0, 1.0, 1.4, 2.0, 2.1]), 1..18),
        angle in prop_oneof![Just(0.0f64), 0.0..6.3],
        count in 1..=3usize,
    ) {
        let along = |at: usize| gaps[..at].iter().sum::<f64>();
        let points: Vec<_> = (0..gaps.len()).map(|at| [along(at) * angle.cos(), along(at) * angle.sin()]).collect();
        let plan = place(&points, 1.0, count, Worst, None).unwrap();
        prop_assert_eq!(plan.method, Method::Line);
        assert_true(&points, count, Worst, &plan, optimum(&points, count, Worst));
    }
}

fn uniform(nodes: usize, side: f64, seed: u64) -> Vec<Place> {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    (0..nodes)
        .map(|_| [(); 2].map(|()| random.random_range(0.0..side)))
        .collect()
}

#[test]
fn greedy_bounds_stay_below_the_exact_optimum_of_larger_networks() {
    for (seed, objective) in (0..6).zip([Worst, Sum].into_iter().cycle()) {
        let (points, count) = (uniform(250, 9.0, seed), 1 + seed as usize / 3);
        let [exact, greedy] = [Exact, Greedy]
            .map(|method| place(&points, 1.0, count, objective, Some(method)).unwrap());
        assert!(greedy.bound <= exact.objective && exact.objective <= greedy.objective);
        assert!(exact.objective.is_some() && exact.objective == exact.bound);
    }
}

#[test]
fn a_cell_of_one_point_is_found_at_any_scale_and_offset() {
    for (range, offset) in [
        (1.0, 0.0),
        (0.1, -7.3),
        (0.3, 5e6),
        (1e-20, 0.0),
        (1e20, 1e22),
    ] {
        let rim = [[1.0, 0.0], [-0.6, 0.8], [-0.6, -0.8]];
        let points = rim.map(|point: Place| point.map(|value| offset + value * range));
        for method in [Exact, Approx, Greedy] {
            let plan = place(&points, range, 1, Worst, Some(method)).unwrap();
            assert_eq!(plan.objective, Some(1), "{range} {offset} {method:?}");
            assert!(
                plan.sites[0]
                    .iter()
                    .all(|value| (value - offset).abs() < 1e-6 * range)
            );
        }
    }
}

#[test]
fn too_few_gateways_go_to_the_most_nodes() {
    let points = [[0.0, 0.0], [9.0, 0.0], [9.5, 0.0], [9.0, 0.5], [0.0, 9.0]];
    let plan = place(&points, 1.0, 1, Worst, None).unwrap();
    let reached: Vec<bool> = plan.routes.iter().map(Option::is_some).collect();
    assert_eq!(reached, [false, true, true, true, false]);
    assert_eq!((plan.objective, plan.bound, plan.needed), (None, None, 3));
}

#[test]
#[ignore = "takes a minute"]
fn a_hundred_thousand_nodes_are_planned_whether_sparse_or_dense() {
    let points = uniform(100_000, 316.0, 1);
    for (range, count, objective) in [
        (2.5, 1, Worst),
        (2.5, 10, Worst),
        (2.5, 1000, Worst),
        (2.5, 10, Sum),
        (60.0, 3, Worst),
        (1.5, 300, Worst),
    ] {
        let started = std::time::Instant::now();
        let plan = place(&points, range, count, objective, Some(Greedy)).unwrap();
        let (value, bound) = (plan.objective.unwrap(), plan.bound.unwrap());
        println!(
            "range {range}, {count} gateways, {} parts, {objective:?}: {value} against {bound} in {:?}",
            plan.parts,
            started.elapsed()
        );
        assert!(bound <= value && value <= 3 * bound);
    }
}
