//! Times the bound on generated swarms, and prints it beside the central baseline.
//!
//! `cargo bench -p swarmlet-oracle --bench bound -- PROBLEM LAYOUT DENSITY ROBOTS...`

use std::time::Instant;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use swarmlet_oracle::{Effort, facility, mwis, treasure};
use swarmlet_sim::{Id, Kind, Point, Profile, World};

const USAGE: &str = "facility|mwis|treasure uniform|clustered|stacked DENSITY ROBOTS...";

/// `density` is robots per unit area over the whole square; each of a hundred crowds, or stacks of
/// robots at one place, is far denser.
fn swarm(robots: usize, treasures: usize, layout: &str, density: f64) -> World {
    let rng = &mut Pcg64Mcg::seed_from_u64(1);
    let side = (robots as f64 / density).sqrt();
    let anywhere =
        |rng: &mut Pcg64Mcg| [side * rng.random::<f64>(), side * rng.random::<f64>(), 0.0];
    let centres: Vec<Point> = (0..100).map(|_| anywhere(rng)).collect();
    let (mut profiles, mut points) = (Vec::new(), Vec::new());
    for at in 0..robots + treasures {
        let (kind, heaviest) = if at < robots {
            (Kind::Robot, 100)
        } else {
            (Kind::Treasure, 10)
        };
        let mut thing = Profile::new(Id::new(at as u32), kind);
        thing.cost = rng.random_range(1.5..4.5);
        thing.weight = f64::from(rng.random_range(1..=heaviest));
        thing.strength = f64::from(rng.random_range(1..=5));
        profiles.push(thing);
        let [x, y, _] = centres[at % centres.len()];
        let mut scatter = || side / 40.0 * (rng.random::<f64>() - rng.random::<f64>());
        points.push(match layout {
            "uniform" => anywhere(rng),
            "clustered" => [x + scatter(), y + scatter(), 0.0],
            "stacked" => [x, y, 0.0],
            _ => panic!("{USAGE}"),
        });
    }
    World::euclidean(2, &profiles, &points)
}

fn measure(name: &str, layout: &str, density: f64, counts: &[usize]) {
    let (range, skills, effort) = (1.0, false, Effort::default());
    let mut first_time = None;
    for &robots in counts {
        let treasures = if name == "treasure" { robots / 2 } else { 0 };
        let world = swarm(robots, treasures, layout, density);
        let start = Instant::now();
        let bound = match name {
            "facility" => facility::bound(&world, facility::Reach::Unlimited, effort),
            "mwis" => mwis::bound(&world, range, effort),
            "treasure" => treasure::bound(&world, range, skills, effort),
            _ => panic!("{USAGE}"),
        };
        let time = start.elapsed().as_secs_f64();
        let baseline = match name {
            "facility" => facility::baselines(&world, facility::Reach::Unlimited)[0],
            "mwis" => mwis::baselines(&world, range)[0],
            _ => treasure::baselines(&world, range, skills)[0],
        };
        println!(
            "{name} {layout} {robots}: {time:.2} s ({:.1} × the first), bound {:.1}{}, {} {:.3} × that",
            time / *first_time.get_or_insert(time),
            bound.value,
            if bound.exact { " (exact)" } else { "" },
            baseline.name,
            baseline.objective / bound.value,
        );
    }
}

fn main() {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    if let [name, layout, density, counts @ ..] = &words[..] {
        let counts: Vec<usize> = counts
            .iter()
            .map(|count| count.parse().expect(USAGE))
            .collect();
        return measure(name, layout, density.parse().expect(USAGE), &counts);
    }
    assert!(words.is_empty(), "{USAGE}");
    for (name, density) in [("facility", 1.0), ("mwis", 3.0), ("treasure", 2.0)] {
        measure(name, "uniform", density, &[100_000, 1_000_000]);
    }
}
