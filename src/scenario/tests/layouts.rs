use swarmlet_sim::Id;
use swarmlet_sim::world::squared_distance;

use super::*;

fn robots(keys: &str) -> Scenario {
    Scenario::parse(&format!("robots = {{ {keys} }}")).unwrap()
}

fn points(scenario: &Scenario) -> Vec<Point> {
    things(scenario).into_iter().map(|thing| thing.2).collect()
}

/// Each robot's distance to its nearest neighbour.
fn gaps(keys: &str) -> Vec<f64> {
    let points = points(&robots(keys));
    let gap = |a: usize| {
        let others = (0..points.len()).filter(|&b| b != a);
        others
            .map(|b| squared_distance(&points[a], &points[b]))
            .fold(f64::INFINITY, f64::min)
            .sqrt()
    };
    (0..points.len()).map(gap).collect()
}

#[test]
fn every_layout_stays_within_its_bounds_and_repeats() {
    for layout in ["uniform", "clusters", "lattice", "line", "ring"] {
        for area in [
            "dimensions = 1",
            "density = 3",
            "dimensions = 3",
            "size = [9, 2, 4]",
            "size = 1e30",
        ] {
            for count in [1, 2, 37] {
                if (layout, area) == ("ring", "dimensions = 1") {
                    continue;
                }
                let scenario = robots(&format!("layout = '{layout}', count = {count}, {area}"));
                let ([low, high], points) = (scenario.bounds().unwrap(), points(&scenario));
                let inside = |point: &Point| {
                    (0..3).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]))
                };
                assert!(
                    points.len() == count && points.iter().all(inside),
                    "{layout}, {area}"
                );
                assert_resolved_form_repeats(&scenario);
            }
        }
    }
}

#[test]
fn regular_layouts_are_spaced_by_their_density() {
    for (keys, spacing) in [
        ("layout = 'line'", 1.0),
        ("layout = 'ring', density = 4", 0.25),
        ("layout = 'lattice', density = 4", 0.5),
        ("layout = 'lattice', dimensions = 3", 1.0),
        ("layout = 'lattice', size = [20, 10]", 2.0),
    ] {
        assert!(
            gaps(&format!("count = 50, {keys}"))
                .iter()
                .all(|gap| (gap - spacing).abs() < 1e-12),
            "{keys}"
        );
    }
}

#[test]
fn the_default_area_keeps_the_density_as_the_count_varies() {
    assert_eq!(
        robots("count = 400").bounds().unwrap()[1],
        [20.0, 20.0, 0.0]
    );
    let mean_gap = |keys| gaps(keys).iter().sum::<f64>() / 900.0;
    // A Poisson process of density 1 has a mean gap of 1/2.
    assert!((mean_gap("count = 900") - 0.5).abs() < 0.04);
    assert!(mean_gap("count = 900, layout = 'clusters'") < 0.35);
}

#[test]
fn a_draw_depends_on_the_seed_and_the_robot_alone() {
    let mut scenario =
        robots("count = 5, size = 10, cost.uniform = [1, 2], weight.uniform = [1, 2]");
    let five = things(&scenario);
    assert_ne!(five[0].1.cost, five[0].1.weight);
    scenario.set("robots.count", 9).unwrap();
    assert_eq!(things(&scenario)[..5], five);
    scenario.set("seed", 2).unwrap();
    assert_ne!(things(&scenario)[0].2, five[0].2);
}

#[test]
fn attributes_follow_their_rules() {
    let scenario = robots(
        "count = 101, cost.uniform = [2, 3], strength.integers = [1, 3], weight.ramp = [1, 101], skills = ['a', 'ab']",
    );
    let distinct = |attribute: fn(&Profile) -> f64| {
        let mut values = values(&scenario, attribute);
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    };
    let costs = distinct(|robot| robot.cost);
    assert!((2.0..2.1).contains(&costs[0]) && (2.9..3.0).contains(&costs[100]));
    assert_eq!(distinct(|robot| robot.strength), [1.0, 2.0, 3.0]);
    assert_eq!(distinct(|robot| robot.skills.into()), [1.0, 3.0]);
    assert_eq!(distinct(|robot| robot.demand), [1.0]);
    assert!(
        values(&scenario, |robot| robot.weight
            - f64::from(robot.id.number() + 1))
        .iter()
        .all(|error| error.abs() < 1e-12)
    );
}

#[test]
fn generated_things_are_numbered_from_one() {
    let scenario = Scenario::parse("robots.count = 2\ntreasures.count = 1").unwrap();
    let names = scenario.swarm().unwrap().names;
    assert_eq!([0, 1, 2].map(|id| names.of(Id::new(id))), ["1", "2", "t1"]);
    assert_eq!(names.find("2"), Some(Id::new(1)));
    assert_eq!(
        ["0", "3", "02", "+2", "t1"].map(|name| names.find(name)),
        [None; 5]
    );
}
