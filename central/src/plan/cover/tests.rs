use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

struct Input {
    points: Vec<Place>,
    weights: Vec<f64>,
    radius: f64,
}

impl Input {
    fn unweighted(points: Vec<Place>, radius: f64) -> Self {
        let weights = vec![1.0; points.len()];
        Self {
            points,
            weights,
            radius,
        }
    }

    /// Odd seeds give a lattice, full of touching and coinciding points.
    fn small(seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        let snap = |at: f64| if seed % 2 == 1 { at.floor() } else { at };
        let count = rng.random_range(1..=14);
        let points = (0..count)
            .map(|_| [(); 2].map(|()| snap(rng.random_range(-2.0..3.0))))
            .collect();
        let weights = (0..count)
            .map(|_| snap(rng.random_range(0.0..4.0)))
            .collect();
        let radius = [0.5, 0.5f64.sqrt(), 1.0, 1.25, 2.0][rng.random_range(0..5)];
        Self {
            points,
            weights,
            radius,
        }
    }

    fn options(&self, method: Method, epsilon: f64) -> Options {
        Options {
            method,
            epsilon,
            ..Options::new(self.radius)
        }
    }

    fn most(&self, disks: usize, options: &Options) -> Cover {
        let cover = most(&self.points, &self.weights, disks, options).unwrap();
        assert!(cover.sites.len() <= disks);
        assert!((cover.weight - self.weight_at(&cover.sites)).abs() < 1e-9);
        cover
    }

    fn holds(&self, site: &Place, point: &Place) -> bool {
        (site[0] - point[0]).hypot(site[1] - point[1]) <= range_limit(self.radius)
    }

    fn weight_at(&self, sites: &[Place]) -> f64 {
        let is_held = |point| sites.iter().any(|site| self.holds(site, point));
        let pairs = self.points.iter().zip(&self.weights);
        pairs
            .filter(|(point, _)| is_held(point))
            .map(|(_, weight)| weight)
            .sum()
    }

    /// The centres of the smallest circles around one, two and three points: not the search's corners.
    fn circles(&self) -> Vec<Place> {
        let mut centres = Vec::new();
        for a in &self.points {
            for b in &self.points {
                centres.push([a[0].midpoint(b[0]), a[1].midpoint(b[1])]);
                for c in &self.points {
                    let [bx, by, cx, cy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
                    let (bb, cc, area) = (
                        bx * bx + by * by,
                        cx * cx + cy * cy,
                        2.0 * (bx * cy - by * cx),
                    );
                    if area > 0.0 {
                        centres.push([
                            a[0] + (cy * bb - by * cc) / area,
                            a[1] + (bx * cc - cx * bb) / area,
                        ]);
                    }
                }
            }
        }
        centres
    }

    fn optimum(&self, disks: usize) -> f64 {
        let all = 0..self.points.len();
        let set = |site| {
            all.clone()
                .filter(|&i| self.holds(&site, &self.points[i]))
                .map(|i| 1u32 << i)
                .sum()
        };
        let mut sets: Vec<u32> = self.circles().into_iter().map(set).collect();
        sets.sort_unstable();
        sets.dedup();
        let mut unions = vec![0];
        for _ in 0..disks {
            unions = unions
                .iter()
                .flat_map(|union| sets.iter().map(move |set| union | set))
                .collect();
            unions.sort_unstable();
            unions.dedup();
        }
        let weight = |union: u32| {
            all.clone()
                .filter(|i| union >> i & 1 == 1)
                .map(|i| self.weights[i])
                .sum()
        };
        unions.into_iter().map(weight).fold(0.0, f64::max)
    }
}

fn lattice(side: u32, spacing: f64, offset: f64) -> Vec<Place> {
    let place = |i: u32| [i % side, i / side].map(|at| offset + f64::from(at) * spacing);
    (0..side * side).map(place).collect()
}

/// Points in the unit square, or in bells of standard deviation 0.05 whose centres are in it.
fn scatter(count: usize, bells: usize, seed: u64) -> Vec<Place> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let centres: Vec<Place> = (0..bells).map(|_| rng.random()).collect();
    let place = |i: usize| {
        let [u, v]: Place = rng.random();
        let Some(centre) = centres.get(i % bells.max(1)) else {
            return [u, v];
        };
        let (distance, angle) = (
            0.05 * (-2.0 * (1.0 - u).ln()).sqrt(),
            std::f64::consts::TAU * v,
        );
        [
            centre[0] + distance * angle.cos(),
            centre[1] + distance * angle.sin(),
        ]
    };
    (0..count).map(place).collect()
}

#[test]
fn the_exact_method_equals_brute_force() {
    for seed in 0..300 {
        let (input, disks) = (Input::small(seed), 1 + seed as usize / 2 % 6);
        let cover = input.most(disks, &input.options(Method::Exact, 0.05));
        assert!(
            (cover.weight - input.optimum(disks)).abs() < 1e-9,
            "seed {seed}"
        );
        assert_eq!(cover.bound, cover.weight);
    }
}

#[test]
fn the_approximation_is_within_epsilon_and_its_bound_is_true() {
    for seed in 0..300 {
        let (input, disks) = (Input::small(seed), 1 + seed as usize / 2 % 3);
        let epsilon = [0.01, 0.05, 0.1, 0.3, 0.6][seed as usize % 5];
        let cover = input.most(disks, &input.options(Method::Approx, epsilon));
        assert!(cover.bound >= input.optimum(disks) - 1e-9, "seed {seed}");
        assert!(cover.within_epsilon, "seed {seed}");
        assert!(
            cover.weight >= (1.0 - epsilon) * cover.bound - 1e-9,
            "seed {seed}"
        );
    }
}

/// Greedy placement usually finds the optimum of a small input, which would hide a wrong pruning.
#[test]
fn each_search_finds_the_optimum_from_nothing() {
    for seed in 0..200 {
        let (input, disks) = (Input::small(seed), 2 + seed as usize / 2 % 2);
        let (steps, optimum) = (Steps::default(), input.optimum(disks));
        let tree = Tree::new(input.points.iter().copied().zip(input.weights), &steps);
        if optimum == 0.0 {
            continue;
        }
        let size = size_for(&tree, input.radius).unwrap();
        let nothing = || Answer {
            centres: Vec::new(),
            weight: 0.0,
            bound: 1e6,
        };
        let (mut listed, mut joint, mut priced) = (nothing(), nothing(), nothing());
        let instance = Instance {
            tree: &tree,
            size,
            disks,
        };
        let goal = |epsilon, most| Goal {
            epsilon,
            limit: steps.after(most),
        };
        exact::solve(instance, &mut listed, goal(0.0, 1 << 30));
        assert!((listed.weight - optimum).abs() < 1e-9, "seed {seed}");
        joint::close_gap(instance, &mut joint, goal(0.01, 1 << 30));
        assert!(
            joint.is_within(0.01) && joint.bound.max(joint.weight) >= optimum - 1e-9,
            "seed {seed}"
        );
        greedy::tighten(instance, &mut priced, goal(0.1, 1 << 20));
        assert!((optimum - 1e-9..1e6).contains(&priced.bound), "seed {seed}");
    }
}

#[test]
fn the_two_methods_agree_on_larger_inputs() {
    for seed in 0..6 {
        let input = Input::unweighted(scatter(120, seed as usize % 3, seed), 0.06);
        let optimum = input.most(3, &input.options(Method::Exact, 0.05)).weight;
        let cover = input.most(3, &input.options(Method::Approx, 0.05));
        assert!((0.95 * optimum..=optimum).contains(&cover.weight) && cover.bound >= optimum);
    }
}

#[test]
fn a_dozen_disks_on_a_small_input_are_proven_optimal() {
    let input = Input::unweighted(scatter(150, 4, 2), 0.04);
    let cover = input.most(12, &Options::new(input.radius));
    assert_eq!(cover.weight, cover.bound);
}

#[test]
fn a_search_that_runs_out_of_steps_claims_only_what_is_true() {
    let mut unproven = 0;
    for seed in 0..200 {
        let (input, disks) = (Input::small(seed), 1 + seed as usize / 2 % 3);
        let options = Options {
            steps: seed * seed * 5,
            ..input.options(Method::Auto, 0.01)
        };
        let cover = input.most(disks, &options);
        assert!(cover.bound >= input.optimum(disks) - 1e-9, "seed {seed}");
        assert_eq!(
            cover.within_epsilon,
            cover.weight >= 0.99 * cover.bound,
            "seed {seed}"
        );
        unproven += usize::from(!cover.within_epsilon);
    }
    assert!(unproven > 0);
}

#[test]
fn disks_are_closed_on_lattices_at_any_offset() {
    for (spacing, offset) in [(0.1, 0.0), (1.0, -7.0), (1.0, 1e9), (2.0, -1e15)] {
        for (radius, each) in [
            (0.499_999, 1.0),
            (0.5, 2.0),
            (0.5f64.sqrt(), 4.0),
            (1.0, 5.0),
        ] {
            let input = Input::unweighted(lattice(12, spacing, offset), radius * spacing);
            for method in [Method::Exact, Method::Approx] {
                let cover = input.most(3, &input.options(method, 0.05));
                assert_eq!(
                    (cover.weight, cover.bound),
                    (3.0 * each, 3.0 * each),
                    "{offset} {radius}"
                );
            }
        }
    }
}

#[test]
fn only_the_disks_that_are_needed_are_placed() {
    let input = Input::unweighted(vec![[0.0, 0.0], [0.0, 0.0], [2.0, 0.0], [1e12, 5.0]], 1.0);
    let cover = input.most(usize::MAX, &input.options(Method::Exact, 0.05));
    assert_eq!(
        (cover.sites, cover.weight),
        (vec![[1.0, 0.0], [1e12, 5.0]], 4.0)
    );
}

#[test]
fn no_sampled_site_is_lighter_than_the_least_disks_bound() {
    for seed in 0..200 {
        let input = Input::small(seed);
        let region = [[-1.0, -0.5], [1.0, -0.5 + (seed % 3) as f64]];
        let sample =
            |[x, y]: Place| input.weight_at(&[[x * 2.0 - 1.0, y * (seed % 3) as f64 - 0.5]]);
        let sampled = lattice(65, 1.0 / 64.0, 0.0)
            .into_iter()
            .map(sample)
            .fold(f64::MAX, f64::min);
        for (method, factor) in [
            (Method::Exact, 1.0),
            (Method::Auto, 1.0),
            (Method::Approx, 1.3),
        ] {
            let cover = least(
                &input.points,
                &input.weights,
                region,
                &input.options(method, 0.3),
            )
            .unwrap();
            assert_eq!(
                Rectangle::around(region).nearest(cover.sites[0]),
                cover.sites[0]
            );
            assert!(
                (cover.weight - input.weight_at(&cover.sites)).abs() < 1e-9,
                "seed {seed}"
            );
            assert!(cover.bound <= sampled + 1e-9, "seed {seed}");
            assert!(cover.weight <= factor * cover.bound + 1e-9, "seed {seed}");
        }
    }
}

#[test]
fn a_large_exact_search_is_refused() {
    let input = Input::unweighted(scatter(5000, 0, 1), 0.2);
    let options = input.options(Method::Exact, 0.05);
    assert_eq!(
        most(&input.points, &input.weights, 3, &options),
        Err(TOO_SLOW)
    );
}

#[test]
#[ignore = "takes about a minute"]
fn three_disks_on_100_000_points_are_proven_within_the_default_steps() {
    let cases = [
        (1, 0.023),
        (0, 0.178),
        (0, 0.0056),
        (10, 0.002),
        (10, 0.1),
        (1, 0.05),
    ];
    for (bells, radius) in cases {
        let input = Input::unweighted(scatter(100_000, bells, 1), radius);
        let cover = input.most(3, &Options::new(radius));
        println!(
            "{bells} bells, radius {radius}: {} of at most {}",
            cover.weight, cover.bound
        );
        assert!(cover.within_epsilon, "{bells} bells, radius {radius}");
    }
}
